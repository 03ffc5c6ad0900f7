package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;

/**
 * A policy as the engine tests it.
 *
 * @param byOrder whether it asks for an order (IchiBan), and else for tight intervals (AdaBan)
 * @param exact whether it asks for exact values (ExaBan)
 * @param k how many facts a list has until it is settled
 * @param listed how many it has then
 * @param factor from {@link #factorFor}
 * @param listsValues whether the lineage is small enough for exact values to be listed
 * @param even whether every fact has the chance 1/2. If not, no value is known, and a difference
 *     below the {@link #noise} counts as none
 */
public record StoppingRule(
    boolean byOrder,
    boolean exact,
    int k,
    int listed,
    long factor,
    boolean listsValues,
    boolean even) {
  /** The least epsilon where no value is known. This part of the greatest power is noise. */
  public static final double RESOLUTION = 1e-9;

  /** A little less, so that rounding to decimals cannot undo a proof. */
  private static final long NOISE_PART = Real.of(0.999 * RESOLUTION, 0, false);

  /** A rule that only steers the work on cores, towards intervals within this factor. */
  public static StoppingRule towards(long factor) {
    return new StoppingRule(false, false, 1, 1, factor, false, true);
  }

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

  /** The greatest difference that does not count, given a lower bound on the greatest power. */
  long noise(long greatest) {
    return even ? Real.ZERO : Real.times(greatest, NOISE_PART, false);
  }

  /** The n for {@link Leaf#snap}, in a lineage with this tree and this many counted facts. */
  public int snapFacts(Node root, int facts) {
    return even ? facts : root.bits() + 1;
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
