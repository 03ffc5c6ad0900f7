package dev.banzhaf.audit;

import dev.banzhaf.answer.Weights;
import java.math.BigDecimal;
import java.math.MathContext;

/**
 * How wide a tight interval may be, and how far out of order two facts.
 *
 * @param epsilon the relative error
 * @param negligible a width that is tight wherever it lies
 */
record Tolerance(double epsilon, BigDecimal negligible) {
  static final Tolerance NONE = new Tolerance(0, BigDecimal.ZERO);

  /**
   * Unless an answer is plain: its least epsilon, and what part of its greatest magnitude is
   * negligible.
   */
  private static final double FLOOR = 1e-9;

  /** An exact update may leave its upper bound this many times its lower, from rounding alone. */
  private static final BigDecimal FIFTEEN_DIGITS = new BigDecimal("1.00000000000001");

  /**
   * The least that an answer is allowed that is not plain.
   *
   * @param greatest bounds on its greatest magnitude
   */
  static Tolerance least(Bounds greatest, boolean aggregate) {
    // Where all may be 0 the greatest weight serves instead, which an update does not tell.
    BigDecimal weight =
        aggregate ? BigDecimal.TEN.scaleByPowerOfTen(Weights.MAX_EXPONENT) : BigDecimal.ONE;
    BigDecimal size = greatest.lower().signum() > 0 ? greatest.upper() : weight;
    return new Tolerance(FLOOR, size.multiply(BigDecimal.valueOf(FLOOR)).multiply(FIFTEEN_DIGITS));
  }

  Tolerance atLeast(double other) {
    return new Tolerance(Math.max(epsilon, other), negligible);
  }

  /** With a little more, for rounding. */
  Tolerance plus(double more) {
    return new Tolerance(epsilon + more, negligible);
  }

  boolean tight(Bounds bounds) {
    Bounds size = bounds.magnitude();
    return !exceeds(size.upper(), size.lower().multiply(FIFTEEN_DIGITS))
        || bounds.width().compareTo(negligible) < 0;
  }

  /** Whether a fact of this magnitude must be listed before one of that. */
  boolean outranks(BigDecimal large, BigDecimal small) {
    // Two negligible intervals that touch may be either way round.
    BigDecimal gap = large.subtract(small, MathContext.DECIMAL128);
    return exceeds(large, small) && gap.compareTo(negligible.add(negligible)) > 0;
  }

  /** Whether large - small is more than epsilon times large + small. */
  private boolean exceeds(BigDecimal large, BigDecimal small) {
    BigDecimal error = BigDecimal.valueOf(epsilon);
    return large
            .multiply(BigDecimal.ONE.subtract(error))
            .compareTo(small.multiply(BigDecimal.ONE.add(error)))
        > 0;
  }
}
