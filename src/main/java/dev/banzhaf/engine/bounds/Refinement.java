package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.elimination.CoreFormula;

/**
 * The work so far on an unsolved core, by two methods that take {@link Turn}s.
 *
 * <p>Both narrow <em>targets</em>. A target is an input's gain, numbered as the input is, or the
 * core's Q, numbered {@link #failsTarget}.
 *
 * @param wanted the targets whose bounds keep the goal unsettled
 */
@SuppressWarnings("ArrayRecordComponent")
public record Refinement(Search search, Probes probes, int[] wanted) {
  /** In a mean of log widths, an interval this loose says nothing, and counts as no looser. */
  public static final double NO_BOUND = 4;

  public static Refinement start(CoreFormula formula) {
    return new Refinement(Search.start(formula), Probes.start(formula), new int[0]);
  }

  /** The target after those of the inputs. */
  public static int failsTarget(CoreFormula formula) {
    return formula.inputCount();
  }

  public Refinement with(Search next) {
    return new Refinement(next, probes, wanted);
  }

  /** About its heap. */
  public long bytes() {
    return 80L * search.branches().size() + 200L * probes.levels().length;
  }
}
