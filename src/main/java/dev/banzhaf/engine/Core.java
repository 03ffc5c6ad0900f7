package dev.banzhaf.engine;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A part of the lineage that neither merging nor independence breaks up: connected rows over
 * inputs, which are subtrees with no core of their own. It is the d-tree's open leaf until tables,
 * under Shannon expansions if need be, have solved it.
 */
final class Core extends Node {
  /** The work that it waits for. The order is part of the stored format. */
  enum Turn {
    NONE,
    /** Finding an elimination order. */
    LAY_OUT,
    /** Solving every branch. */
    SOLVE,
    /** Solving the branches that are due, then bounding the rest. */
    SEARCH,
    /** Tightening the wanted inputs' ratios. */
    PROBE
  }

  final CoreFormula formula;

  EliminationOrder layout;
  CoreBounds bounds;
  Turn turn;

  /** Present from the first turn at an unsolved core, until it is solved. */
  @Nullable Refinement refinement;

  /** Present once rounding has kept a goal unsettled. */
  @Nullable PreciseSolution sharpening;

  /** Derived from the formula, so neither stored nor paid for again after a load. */
  @Nullable Incidence incidence;

  private final int inputFacts;

  Core(CoreFormula formula, int inputFacts, EliminationOrder layout, CoreBounds bounds, Turn turn) {
    this.formula = formula;
    this.inputFacts = inputFacts;
    this.layout = layout;
    this.bounds = bounds;
    this.turn = turn;
    recount();
  }

  boolean isPlaceholder() {
    return bounds.gains.length == 0;
  }

  Incidence incidence() {
    if (incidence == null) {
      Agenda.finish(agenda -> incidence = new Incidence(formula, agenda));
    }
    return Objects.requireNonNull(incidence);
  }

  /**
   * How loose its chance of failing is, as hi / lo. That chance is a factor of every power below it
   * and beside it in an OR, so this much of their width says nothing about their order.
   */
  long slack() {
    return bounds.solved ? Real.ONE : Real.over(fails.hi(), fails.lo(), false);
  }

  @Override
  Node[] children() {
    return formula.inputs;
  }

  @Override
  void recount() {
    int inputs = formula.inputs.length;
    holds = bounds.holds;
    fails = bounds.fails;
    total = fails.times(bounds.total);
    best = Real.times(fails.hi(), bounds.peak(), true);
    leader = formula.inputs[bounds.leadingInput].leader;
    factCount = inputFacts;
    long bytes = 56L * inputs + 40L * formula.rows.length;
    bytes += refinement == null ? 0 : refinement.bytes();
    bytes += sharpening == null ? 0 : sharpening.bytes();
    census =
        new CoreSummary(
            1,
            bounds.solved ? 0 : 1,
            turn == Turn.NONE ? 0 : 1,
            sharpening == null ? 0 : sharpening.finishedBits(),
            inputs,
            layout.cells(),
            bytes);
  }
}
