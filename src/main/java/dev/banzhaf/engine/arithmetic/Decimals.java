package dev.banzhaf.engine.arithmetic;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;

/** Turns binary intervals of at most 1 into decimal ones, rounding outward. */
public final class Decimals {
  /** The most digits published. */
  public static final int FULL = 20;

  /**
   * Enough for an {@link Interval}: this grid is finer than the gap between two {@link Real}s, so a
   * narrower one never prints wider, whichever power of ten scales it.
   */
  public static final int COARSE = 14;

  /** The precision of the powers of five, far beyond the 67 bits of {@link #FULL} digits. */
  private static final int BITS = 192;

  private static final double LOG10_2 = 0.301_029_995_663_981_2;
  private static final Dyadic FIVE = Dyadic.exactly(BigInteger.valueOf(5), 0);
  private static final Dyadic[] SMALL_POWERS = new Dyadic[80];

  static {
    for (int i = 0; i < SMALL_POWERS.length; i++) {
      SMALL_POWERS[i] = fiveTo(i);
    }
  }

  private final Map<Integer, Dyadic> powers = new HashMap<>();

  public record Ends(BigDecimal lower, BigDecimal upper) {}

  public Ends of(Dyadic interval, int digits) {
    if (interval.isExact()) {
      return ofPoint(interval, digits);
    }
    return new Ends(
        ofPoint(interval.lower(), digits).lower, ofPoint(interval.upper(), digits).upper);
  }

  private Ends ofPoint(Dyadic point, int digits) {
    if (point.lo().signum() == 0) {
      return new Ends(BigDecimal.ZERO, BigDecimal.ZERO);
    }
    long top = point.exponent() + point.lo().bitLength();
    // A multiple of 2^-e has no more than e decimal places.
    int places =
        (int) Math.min(digits + (long) Math.floor(-top * LOG10_2), Math.max(0, -point.exponent()));
    boolean small = places < SMALL_POWERS.length;
    Dyadic power = small ? SMALL_POWERS[places] : powers.computeIfAbsent(places, Decimals::fiveTo);
    Dyadic scaled = point.trim(BITS).times(power, Dyadic.EXACT);
    BigInteger floor = scaled.loAt(-places);
    BigInteger ceiling = scaled.hiAt(-places);
    BigDecimal lower = decimal(floor, places);
    return new Ends(lower, ceiling.equals(floor) ? lower : decimal(ceiling, places));
  }

  private static BigDecimal decimal(BigInteger digits, int places) {
    return digits.bitLength() < Long.SIZE
        ? BigDecimal.valueOf(digits.longValue(), places)
        : new BigDecimal(digits, places);
  }

  private static Dyadic fiveTo(int exponent) {
    Dyadic power = Dyadic.ONE;
    for (int bit = Integer.highestOneBit(exponent); bit > 0; bit >>= 1) {
      power = power.times(power, BITS);
      if ((exponent & bit) != 0) {
        power = power.times(FIVE, BITS);
      }
    }
    return power;
  }
}
