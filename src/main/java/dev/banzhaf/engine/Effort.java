package dev.banzhaf.engine;

import dev.banzhaf.internal.Internal;

/**
 * What one round may spend.
 *
 * @param budget units of work: about one fact of one clause visited, or one table cell, each
 * @param maxTreeBytes the cap on the d-tree's own memory, the lineage aside
 * @param maxExactFacts above this many facts, {@link Goal#EXACT} settles on intervals that are 15
 *     digits tight, and leaves the values out
 */
@Internal
public record Effort(long budget, long maxTreeBytes, int maxExactFacts) {
  public static final long MIN_BUDGET = 100;
  public static final Effort DEFAULT = new Effort(10_000_000, 256L << 20, 10_000);

  public Effort {
    if (budget < MIN_BUDGET) {
      throw new IllegalArgumentException(
          "the budget must be at least " + MIN_BUDGET + ", not " + budget);
    }
    if (maxTreeBytes < 1) {
      throw new IllegalArgumentException("the cap on a tree must be positive, not " + maxTreeBytes);
    }
    if (maxExactFacts < 0) {
      throw new IllegalArgumentException(
          "the most facts with exact values cannot be negative: " + maxExactFacts);
    }
  }

  Effort withBudget(long units) {
    return new Effort(units, maxTreeBytes, maxExactFacts);
  }
}
