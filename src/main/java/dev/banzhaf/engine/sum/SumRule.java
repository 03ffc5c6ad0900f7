package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.ranking.StoppingRule;

/**
 * A policy as a weighted sum tests it.
 *
 * @param byOrder whether it asks only for an order, and else for tight intervals too
 * @param k how many facts a list has until it is settled
 * @param listed how many it has then
 */
public record SumRule(boolean byOrder, int k, int listed, double epsilon) {
  /** A coarser rule would save few points. */
  private static final int LEAST_RULE_BITS = 7;

  public SumRule {
    epsilon = Math.max(StoppingRule.RESOLUTION, epsilon);
  }

  /** A quadrature rule with an error of 2^-this takes an eighth of epsilon at most. */
  public int ruleBits() {
    return Math.max(LEAST_RULE_BITS, 3 - Math.getExponent(epsilon));
  }
}
