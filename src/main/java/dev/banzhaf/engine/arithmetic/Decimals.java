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

  /** The greatest power of five that fits a long. */
  private static final int LONG_POWERS = 27;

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

  /** One end of an {@link Interval}, in {@link #COARSE} digits. */
  public BigDecimal of(long real, boolean up) {
    int exponent = Real.exponent(real);
    int places = COARSE + (int) Math.floor(-(exponent + 1) * LOG10_2);
    if (real == Real.ZERO || places > LONG_POWERS) {
      Ends ends = ofPoint(Dyadic.of(real), COARSE);
      return up ? ends.upper : ends.lower;
    }
    // The same in 128 bits, which is ten times as fast.
    long mantissa = Real.mantissa(real);
    long power = SMALL_POWERS[places].lo().longValue();
    int shift = Real.FRACTION_BITS - exponent - places;
    long floor = Math.multiplyHigh(mantissa, power) << -shift | mantissa * power >>> shift;
    boolean inexact = mantissa * power << -shift != 0;
    return BigDecimal.valueOf(up && inexact ? floor + 1 : floor, places);
  }

  /** All the digits of an exact number, which are as many as its bits. */
  public static BigDecimal exactly(Dyadic point) {
    int places = Math.toIntExact(Math.max(0, -point.exponent()));
    BigInteger power =
        places < SMALL_POWERS.length ? SMALL_POWERS[places].lo() : FIVE.lo().pow(places);
    return decimal(point.loAt(-places).multiply(power), places);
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
