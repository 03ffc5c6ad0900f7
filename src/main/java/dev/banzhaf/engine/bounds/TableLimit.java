package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.elimination.ContractionPlan;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.DyadicTables;
import dev.banzhaf.engine.elimination.TreeDecomposition;

/**
 * How large the tables of one branch may be, in cells as {@link TreeDecomposition} estimates them.
 *
 * @param usual a branch up to this is not worth expanding further
 * @param most what the cap on a tree leaves room for, where expansions do not help
 */
public record TableLimit(double usual, double most) {
  /** Dyadic tables are slow, so they get this many times fewer cells. */
  public static final int DYADIC_SLOWDOWN = 32;

  /** A plan has about this many cells for each that was estimated. */
  private static final int PLAN_CELLS = 3;

  /** A cell and its adjoint. */
  private static final int DOUBLE_BYTES = 16;

  /** The same as objects, before their digits. */
  private static final int DYADIC_BYTES = 128;

  public static TableLimit ofDoubles(CoreFormula formula, TaskContext context) {
    return of(formula, context, context.tuning().branchCells(), DOUBLE_BYTES);
  }

  public static TableLimit ofDyadics(CoreFormula formula, TaskContext context, int bits) {
    double cells = context.tuning().branchCells() / DYADIC_SLOWDOWN;
    return of(formula, context, cells, DYADIC_BYTES + bits / 4.0);
  }

  /** For tables whose numbers are beyond the range of doubles. */
  public static TableLimit ofRoughDyadics(CoreFormula formula, TaskContext context) {
    return ofDyadics(formula, context, DyadicTables.ROUGH.bits());
  }

  private static TableLimit of(
      CoreFormula formula, TaskContext context, double cells, double cellBytes) {
    double room = (double) context.maxTreeBytes() / (PLAN_CELLS * cellBytes);
    double most = Math.min(1 << (ContractionPlan.MAX_ARITY - 1), room);
    double forRows = context.tuning().branchCellsPerRow() * formula.rowCount();
    return new TableLimit(Math.min(most, cells + forRows), most);
  }

  /** A bag that joins many wide rows makes a plan far larger than its estimate. */
  public boolean admits(ContractionPlan plan, TreeDecomposition bags) {
    double cells = (double) plan.cells() - 2.0 * bags.formula().variables();
    return cells <= PLAN_CELLS * Math.min(most, Math.max(2 * usual, bags.cells()));
  }
}
