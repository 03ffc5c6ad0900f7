package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Precision;

/**
 * The sizes at which the engine changes its method. They steer the work, and no bound depends on
 * them. So tests can set them far down, and reach the code for wide cores with small lineages.
 *
 * @param branchCells the table cells of one Shannon branch; a larger one is expanded further
 * @param branchCellsPerRow and this many more for each row, which no expansion would save
 * @param narrowCells a core up to this is solved outright, whatever the goal
 * @param narrowCellsPerBudget or up to this many for each unit of a round's budget
 * @param narrowCellsPerRow and this many more for each row
 * @param tinyRows a core of so few rows is solved as it is built, whatever the budget
 * @param turnUnits the least work of a turn of probes, between two looks at the goal
 * @param firstProbeLevel the shallowest probe of a gain that is worth making
 * @param firstBranchLevel the level of the first probe of an open branch's mass
 * @param firstBits the first precision above doubles
 * @param quickExactFacts up to this many facts, exact integers are that first step instead. A fact
 *     counts as the bits of its chance
 * @param residueCostFactor scales the estimated cost of residue tables, where dyadic ones would do
 */
public record Tuning(
    double branchCells,
    double branchCellsPerRow,
    double narrowCells,
    double narrowCellsPerBudget,
    double narrowCellsPerRow,
    int tinyRows,
    long turnUnits,
    int firstProbeLevel,
    int firstBranchLevel,
    int firstBits,
    int quickExactFacts,
    double residueCostFactor) {
  public static final Tuning DEFAULT =
      new Tuning(
          0x1p21, // 16 MiB of doubles, and a fraction of a default round
          64, // rows cost their cells in any branch, so a long, thin core is not split
          0x1p22, // two branches' worth, where splitting would save little
          1, // a cell is about a unit, so one round can solve it
          64, // as for a branch
          8, // such tables cost less than the bounds that would stand in for them
          1 << 21, // about one branch, so that probes and the search take like turns
          5, // level 0 is the first bounds, so start well past it
          7, // a mass multiplies many ratios, so each must be closer
          128, // over twice a double's bits
          4_096, // an exact value is then 512 bytes at most
          1); // the estimate as it stands

  /** Each step up has this many times the bits. */
  private static final int PRECISION_GROWTH = 4;

  /**
   * The next precision for a tree whose exact numbers have this many bits. No step is taken that
   * comes to half of those.
   *
   * @param first the step from doubles, unless exact numbers are short
   */
  public Precision after(Precision precision, Precision first, int exactBits) {
    boolean isFirst = precision.equals(Precision.DOUBLES);
    long bits = isFirst ? first.bits() : (long) precision.bits() * PRECISION_GROWTH;
    boolean exact = exactBits <= quickExactFacts || (!isFirst && bits >= exactBits / 2);
    return exact ? Precision.EXACT : new Precision((int) bits);
  }
}
