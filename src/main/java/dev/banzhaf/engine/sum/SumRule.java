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
  public SumRule {
    epsilon = Math.max(StoppingRule.RESOLUTION, epsilon);
  }
}
