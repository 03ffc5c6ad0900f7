package dev.banzhaf.engine;

/**
 * How large a leaf's tables may be, in cells as {@link TreeDecomposition} estimates them.
 *
 * @param usual a leaf up to this is not worth cutting down further
 * @param most what the cap on a tree leaves room for, where expansions do not help
 */
record TableLimit(double usual, double most) {
  /** A plan has about this many cells for each that was estimated. */
  private static final int PLAN_CELLS = 3;

  /** A cell and its adjoint. */
  private static final int DOUBLE_BYTES = 16;

  static TableLimit ofDoubles(CoreFormula formula, CoreInitializer work) {
    return of(formula, work, work.tuning.leafCells(), DOUBLE_BYTES);
  }

  static TableLimit ofDyadics(CoreFormula formula, CoreInitializer work, int bits) {
    return of(formula, work, work.tuning.leafCells() / 32, 128 + bits / 4.0);
  }

  private static TableLimit of(
      CoreFormula formula, CoreInitializer work, double cells, double cellBytes) {
    double room = (double) work.effort.maxTreeBytes() / (PLAN_CELLS * cellBytes);
    double most = Math.min(1 << (ContractionPlan.MAX_BITS - 1), room);
    double perRow = work.tuning.isForced() ? 1 : 64;
    return new TableLimit(Math.min(most, cells + perRow * formula.rows.length), most);
  }

  /** A bag that joins many wide rows makes a plan far larger than its estimate. */
  boolean admits(ContractionPlan plan, TreeDecomposition bags) {
    double cells = (double) plan.cells - 2.0 * plan.formula.shared;
    return cells <= PLAN_CELLS * Math.min(most, Math.max(2 * usual, bags.cells));
  }
}
