package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.EliminationOrder;

/**
 * The work that a core waits for, and how that is chosen. The order is part of the stored format.
 */
public enum Turn {
  NONE,
  /** Finding an elimination order. */
  ORDER,
  /** Solving every branch. */
  SOLVE,
  /** Solving the branches that are due, then bounding the rest. */
  SEARCH,
  /** Probing the wanted targets. */
  PROBE;

  /** A core is nearly solved when its cells are under this many times the work so far. */
  private static final double NEARLY_SOLVED = 16;

  /** With more cells than this, the search is unlikely ever to end. */
  private static final double ENDLESS_CELLS = 0x1p44;

  /** The units that a search gets to show its worth even so. */
  private static final long TRIAL_UNITS = 1 << 26;

  /** A narrow core is solved outright. Any other waits until the goal asks something of it. */
  public static Turn first(CoreFormula formula, EliminationOrder order, TaskContext context) {
    Tuning tuning = context.tuning();
    double byBudget = tuning.narrowCellsPerBudget() * (double) context.budget();
    double forRows = tuning.narrowCellsPerRow() * formula.rowCount();
    return order.cells() <= Math.max(tuning.narrowCells(), byBudget) + forRows ? SOLVE : NONE;
  }

  /** Probes go first. Then the method that is behind its part of the work has the turn. */
  public static Turn next(Search search, Probes probes, EliminationOrder order) {
    double part = searchPart(search, probes, order.cells());
    return probes.work() > 0 && search.work() <= part * probes.work() ? SEARCH : PROBE;
  }

  /**
   * The units that the search gets for each of the probes'. It starts slowly and then overtakes
   * them, unless its branches are far too many. Neither method's part is ever 0.
   */
  private static double searchPart(Search search, Probes probes, double cells) {
    if (cells < NEARLY_SOLVED * (search.work() + probes.work())) {
      return 32; // finishing ends all work on the core
    }
    if (search.logWidth() < probes.logWidth()) {
      return 8; // it has overtaken
    }
    if (cells < ENDLESS_CELLS) {
      return 3; // it is behind, but can end
    }
    if (search.work() < TRIAL_UNITS) {
      return 0.5;
    }
    return search.logWidth() < Refinement.NO_BOUND
        ? 0.25
        : 1.0 / 32; // it proves little, or nothing
  }
}
