package dev.banzhaf.engine.arithmetic;

/**
 * An interval of doubles that are not negative. Every operation pads outward. It has 14 more bits
 * than an {@link Interval}, for long sums, and far less range.
 */
public record DoubleInterval(double lo, double hi) {
  public static final DoubleInterval ZERO = exactly(0);

  /** One rounding's relative error, and a part that covers the higher orders of up to 2^48. */
  private static final double ROUNDING = 0x1.1p-53;

  /** More than 2^100 underflows could add up to. */
  private static final double TINY = 0x1p-900;

  public static DoubleInterval exactly(double value) {
    return new DoubleInterval(value, value);
  }

  /**
   * Around a sum of products of numbers from 0 to 1, no term of which was rounded more often than
   * this.
   */
  public static DoubleInterval around(double sum, long roundings) {
    double error = (roundings + 2) * ROUNDING * sum + TINY;
    return new DoubleInterval(Math.max(0, sum - error), sum + error);
  }

  public DoubleInterval plus(DoubleInterval other) {
    return padded(lo + other.lo, hi + other.hi);
  }

  /** The difference, where it is known not to be negative. */
  public DoubleInterval minus(DoubleInterval other) {
    return padded(lo - other.hi, hi - other.lo);
  }

  public DoubleInterval times(DoubleInterval other) {
    return padded(lo * other.lo, hi * other.hi);
  }

  /** For a divisor above 0. */
  public DoubleInterval over(DoubleInterval other) {
    return padded(lo / other.hi, hi / other.lo);
  }

  /** From 0 to the same upper end. */
  public DoubleInterval orLess() {
    return new DoubleInterval(0, hi);
  }

  private static DoubleInterval padded(double lo, double hi) {
    return new DoubleInterval(lo > 0 ? Math.nextDown(lo) : 0, Math.nextUp(hi));
  }
}
