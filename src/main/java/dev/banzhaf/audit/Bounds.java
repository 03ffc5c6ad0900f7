package dev.banzhaf.audit;

import java.math.BigDecimal;
import java.math.MathContext;

/** An interval around a power, as an update claims it or as the true values give it. */
record Bounds(BigDecimal lower, BigDecimal upper) {
  boolean meets(Bounds other) {
    return lower.compareTo(other.upper) <= 0 && other.lower.compareTo(upper) <= 0;
  }

  boolean within(Bounds other) {
    return lower.compareTo(other.lower) >= 0 && upper.compareTo(other.upper) <= 0;
  }

  /** Bounds on the power without its sign. */
  Bounds magnitude() {
    return new Bounds(lower.max(upper.negate()).max(BigDecimal.ZERO), upper.max(lower.negate()));
  }

  /** Rounded, since the ends of a claim may be a billion digits apart. */
  BigDecimal width() {
    return upper.subtract(lower, MathContext.DECIMAL128);
  }
}
