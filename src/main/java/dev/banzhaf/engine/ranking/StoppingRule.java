package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Real;

/**
 * A policy as the engine tests it.
 *
 * @param byOrder whether it asks for an order (IchiBan), and else for tight intervals (AdaBan)
 * @param exact whether it asks for exact values (ExaBan)
 * @param k how many facts a list has until it is settled
 * @param listed how many it has then
 * @param factor from {@link #factorFor}
 * @param listsValues whether the lineage is small enough for exact values to be listed
 */
public record StoppingRule(
    boolean byOrder, boolean exact, int k, int listed, long factor, boolean listsValues) {
  /**
   * How far one power may exceed another: (1 + epsilon) / (1 - epsilon) as a {@link Real}, and a
   * little less, so that rounding to decimals cannot undo a proof.
   */
  public static long factorFor(double epsilon) {
    double safe = Math.max(0, Math.nextDown(epsilon));
    return Real.of(Math.max(1, (1 + safe) / (1 - safe) * (1 - 0x1p-40)), 0, false);
  }

  /** That of an interval that is just tight. */
  public double logWidth() {
    return Real.log2(factor);
  }

  public boolean needsValues() {
    return exact && listsValues;
  }

  public boolean isMetBy(Verdict verdict) {
    if (byOrder) {
      return verdict.ordered();
    }
    return needsValues() ? verdict.exact() : verdict.tight();
  }
}
