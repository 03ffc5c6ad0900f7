package dev.banzhaf.engine.sum;

/**
 * A policy as a weighted sum tests it.
 *
 * @param byOrder whether it asks only for an order, and else for tight intervals too
 * @param k how many facts a list has until it is settled
 * @param listed how many it has then
 */
public record SumRule(boolean byOrder, int k, int listed, double epsilon) {
  /** The least epsilon. This part of the greatest magnitude is also too small to matter. */
  public static final double RESOLUTION = 1e-9;

  public SumRule {
    epsilon = Math.max(RESOLUTION, epsilon);
  }
}
