package dev.banzhaf.engine.arithmetic;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * An interval of decimals, on either side of 0. Weights are decimals, so their parts stay exact.
 */
public record Signed(BigDecimal lower, BigDecimal upper) {
  public static final Signed ZERO = exactly(BigDecimal.ZERO);

  /**
   * Twice the digits of a weight. Sums are rounded only beyond this, so that adding 1E-300000 to 1
   * does not write out all the digits between.
   */
  private static final int DIGITS = 400;

  public static final MathContext DOWN = new MathContext(DIGITS, RoundingMode.FLOOR);
  public static final MathContext UP = new MathContext(DIGITS, RoundingMode.CEILING);

  public static Signed exactly(BigDecimal value) {
    return new Signed(value, value);
  }

  public boolean isExact() {
    return lower.compareTo(upper) == 0;
  }

  /** Never rounded. */
  public Signed times(BigDecimal factor) {
    BigDecimal first = lower.multiply(factor);
    BigDecimal second = isExact() ? first : upper.multiply(factor);
    return factor.signum() < 0 ? new Signed(second, first) : new Signed(first, second);
  }

  /** Rounds outward. */
  public Signed plus(Signed other) {
    return other.lower.signum() == 0 && other.upper.signum() == 0
        ? this
        : new Signed(lower.add(other.lower, DOWN), upper.add(other.upper, UP));
  }

  public Signed negate() {
    return new Signed(upper.negate(), lower.negate());
  }

  /** What two bounds on one number prove together. */
  public Signed meet(Signed other) {
    return new Signed(lower.max(other.lower), upper.min(other.upper));
  }

  /** Bounds on the absolute value. */
  public Signed magnitude() {
    if (lower.signum() >= 0) {
      return this;
    }
    return upper.signum() <= 0 ? negate() : new Signed(BigDecimal.ZERO, upper.max(lower.negate()));
  }
}
