package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.work.Agenda;

/**
 * What one task on a weighted sum works with.
 *
 * @param ruleBits from {@link SumRule#ruleBits}
 */
public record SumContext(
    Agenda agenda, long budget, long maxBytes, int ruleBits, SumTuning tuning) {
  /** A first look may solve tables of about this many cells for each clause. */
  private static final long FIRST_UNITS = 256;

  boolean isFull(WeightedSum sum) {
    return sum.isFull(maxBytes);
  }

  TaskContext forTree() {
    return new TaskContext(agenda, budget, maxBytes, tuning.tree());
  }

  /**
   * Leaves a core with its first bounds if solving it is dear, as it may turn out not to matter.
   */
  TaskContext forFirstLook(int clauses) {
    long little = Math.min(budget, FIRST_UNITS * (clauses + 64L));
    return new TaskContext(agenda, little, maxBytes, tuning.tree());
  }
}
