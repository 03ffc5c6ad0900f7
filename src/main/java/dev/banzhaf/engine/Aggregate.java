package dev.banzhaf.engine;

/**
 * What number an answer is, given the facts that are present. That number is its <i>result</i>. All
 * but {@link #ANY} are made from the weights of the terms that hold, and are 0 when none does.
 */
public enum Aggregate {
  /** 1 if a clause holds, and else 0: a plain lineage. */
  ANY,
  /** The sum of the weights. A count is a sum of ones. */
  SUM,
  /** The least weight. */
  MIN,
  /** The greatest weight. */
  MAX
}
