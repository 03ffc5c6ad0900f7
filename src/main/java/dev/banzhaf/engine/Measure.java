package dev.banzhaf.engine;

/** What a fact's <i>power</i> is. */
public enum Measure {
  /**
   * The expected change in the result when the fact is added, with each other fact present at its
   * chance. Engineers call this Birnbaum importance.
   */
  BANZHAF,

  /**
   * The fact's Shapley value. The values add up to the result, less the result with only the
   * exogenous facts. With chances below 1, its expected Shapley value among the facts that are
   * present, which is 0 when it is absent.
   */
  SHAPLEY;

  /** The chance of a fact for which none is given: 1/2 under Banzhaf, and 1 under Shapley. */
  public double defaultChance() {
    return this == BANZHAF ? 0.5 : 1;
  }
}
