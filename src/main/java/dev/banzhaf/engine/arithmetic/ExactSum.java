package dev.banzhaf.engine.arithmetic;

import java.math.BigDecimal;
import java.math.MathContext;
import org.jspecify.annotations.Nullable;

/**
 * A running total that never rounds. So taking out what was once put in leaves no trace, and the
 * order of the parts does not matter.
 *
 * <p>Powers can be as small as 1E-300000, and their exact sum with 1 would be that long. So parts
 * are kept apart by their order of magnitude, in <em>bands</em>. Nearly every total has just one.
 */
public final class ExactSum {
  public static final ExactSum ZERO = new ExactSum(Integer.MAX_VALUE, BigDecimal.ZERO, null);

  /** One band takes everything from 1E-64 to 1E64. */
  private static final int BAND_DIGITS = 128;

  private final int band;
  private final BigDecimal value;

  /** The bands of greater parts. */
  private final @Nullable ExactSum above;

  private ExactSum(int band, BigDecimal value, @Nullable ExactSum above) {
    this.band = band;
    this.value = value;
    this.above = above;
  }

  public ExactSum plus(BigDecimal part) {
    if (part.signum() == 0) {
      return this;
    }
    int own = Math.floorDiv(part.precision() - part.scale() + BAND_DIGITS / 2, BAND_DIGITS);
    ExactSum below = ZERO; // turned over
    ExactSum rest = this;
    for (; rest.band < own; rest = rest.above()) {
      below = new ExactSum(rest.band, rest.value, below);
    }
    BigDecimal sum = rest.band == own ? rest.value.add(part) : part;
    rest = rest.band == own ? rest.above() : rest;
    rest = sum.signum() == 0 ? rest : new ExactSum(own, sum, rest);
    for (; !below.isZero(); below = below.above()) {
      rest = new ExactSum(below.band, below.value, rest);
    }
    return rest;
  }

  /** The total, rounded this way if it has several bands. */
  public BigDecimal rounded(MathContext rounding) {
    BigDecimal total = value;
    for (ExactSum next = above(); !next.isZero(); next = next.above()) {
      total = total.add(next.value, rounding);
    }
    return total;
  }

  private boolean isZero() {
    return above == null;
  }

  private ExactSum above() {
    return above == null ? this : above;
  }
}
