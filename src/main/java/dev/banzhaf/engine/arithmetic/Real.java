package dev.banzhaf.engine.arithmetic;

import java.math.BigDecimal;

/**
 * Arithmetic on non-negative reals packed in a {@code long}: 25 bits of exponent, then 38 of
 * fraction. Packed values compare as the reals do.
 *
 * <p>Every operation gives the nearest value on the side asked for, so it is exact where it can be,
 * and monotone in its arguments. Monotony is why narrower inputs never give a wider result. The
 * exponent reaches 2^-16,000,000, below the power of any fact of chance 1/2 in a lineage of the
 * allowed size. A smaller number rounds down to 0.
 */
public final class Real {
  public static final int FRACTION_BITS = 38;

  /** The leading 1 of a mantissa, which is not stored. */
  private static final long HIDDEN = 1L << FRACTION_BITS;

  private static final long FRACTION = HIDDEN - 1;
  private static final int BIAS = 1 << 24;

  /** The bits of a double's fraction that do not fit. */
  private static final int DROPPED = 52 - FRACTION_BITS;

  private static final double LOG2_10 = 3.321_928_094_887_362;

  public static final long ZERO = 0;
  public static final long ONE = (long) BIAS << FRACTION_BITS;
  static final long HALF = ONE - HIDDEN;

  private Real() {}

  /** The value is {@code mantissa * 2^(exponent - FRACTION_BITS)}. */
  static long mantissa(long a) {
    return (a & FRACTION) | HIDDEN;
  }

  public static int exponent(long a) {
    return (int) (a >>> FRACTION_BITS) - BIAS;
  }

  public static long twoTo(long exponent) {
    return pack(exponent, HIDDEN, false, false);
  }

  /** {@code value * 2^scale}, for a finite value that is not negative. */
  public static long of(double value, long scale, boolean up) {
    if (value < Double.MIN_NORMAL) {
      return up && value > 0 ? twoTo(Double.MIN_EXPONENT + scale) : ZERO;
    }
    long bits = Double.doubleToRawLongBits(value);
    boolean inexact = (bits & (1L << DROPPED) - 1) != 0;
    return pack(Math.getExponent(value) + scale, bits >>> DROPPED, inexact, up);
  }

  /** Within a tenth of a decimal's magnitude, at any exponent. For heuristics only. */
  public static long near(BigDecimal value) {
    BigDecimal plain = value.abs().stripTrailingZeros(); // so that equal numbers give the same
    int excess = Math.max(0, plain.unscaledValue().bitLength() - Long.SIZE);
    double twos = excess - plain.scale() * LOG2_10;
    double whole = Math.floor(twos);
    double digits = plain.unscaledValue().shiftRight(excess).doubleValue();
    return of(digits * (1 + twos - whole), (long) whole, true);
  }

  public static double toDouble(long a, boolean up) {
    return a == ZERO ? 0 : scaled((double) mantissa(a) / HIDDEN, exponent(a), up);
  }

  /**
   * For heuristics only. A parabola stands in for {@code Math.log}, whose last bits Java lets vary.
   */
  public static double log2(long a) {
    double x = (double) (a & FRACTION) / HIDDEN;
    return exponent(a) + x + 0.3466 * x * (1 - x);
  }

  public static long times(long a, long b, boolean up) {
    if (a == ZERO || b == ZERO) {
      return ZERO;
    }
    long x = mantissa(a) << 24;
    long y = mantissa(b) << 2;
    long high = Math.multiplyHigh(x, y);
    long carry = high >>> (FRACTION_BITS + 1);
    boolean inexact = (x * y | (high & carry)) != 0;
    return pack(carry + exponent(a) + exponent(b), high >>> carry, inexact, up);
  }

  public static long plus(long a, long b, boolean up) {
    long large = Math.max(a, b);
    long small = Math.min(a, b);
    if (small == ZERO) {
      return large;
    }
    int gap = Math.min(exponent(large) - exponent(small), 63);
    long y = mantissa(small) >>> gap;
    long sum = mantissa(large) + y;
    long carry = sum >>> (FRACTION_BITS + 1);
    boolean inexact = y << gap != mantissa(small) || (sum & carry) != 0;
    return pack(carry + exponent(large), sum >>> carry, inexact, up);
  }

  /** {@code a - b}, or 0 when that is negative. */
  public static long minus(long a, long b, boolean up) {
    if (b == ZERO || a <= b) {
      return b == ZERO ? a : ZERO;
    }
    int gap = Math.min(exponent(a) - exponent(b), 63);
    long y = mantissa(b) << 23;
    boolean lost = y >>> gap << gap != y;
    long floor = (mantissa(a) << 23) - (y >>> gap) - (lost ? 1 : 0);
    int zeros = Long.numberOfLeadingZeros(floor);
    long top = floor << zeros;
    boolean inexact = lost || top << (FRACTION_BITS + 1) != 0;
    return pack(exponent(a) + 2L - zeros, top >>> (63 - FRACTION_BITS), inexact, up);
  }

  public static long over(long a, long b, boolean up) {
    return a == ZERO ? ZERO : of(quotient(a, b, up), (long) exponent(a) - exponent(b), up);
  }

  /** {@code a / b} to a double's full precision, and infinite if only b is 0. */
  public static double overAsDouble(long a, long b, boolean up) {
    if (a == ZERO || b == ZERO) {
      return a == ZERO ? 0 : Double.POSITIVE_INFINITY;
    }
    return scaled(quotient(a, b, up), exponent(a) - exponent(b), up);
  }

  /** The nearest multiple of {@code 2^-bits}. */
  static long snap(long a, int bits, boolean up) {
    int spare = FRACTION_BITS - bits - exponent(a);
    if (a == ZERO || spare <= 0) {
      return a;
    }
    if (spare > FRACTION_BITS) {
      return up ? twoTo(-bits) : ZERO;
    }
    long mask = (1L << spare) - 1;
    return (up ? a + mask : a) & ~mask;
  }

  private static double quotient(long a, long b, boolean up) {
    if (b == ZERO) {
      throw new ArithmeticException("division by zero");
    }
    double x = (double) mantissa(a);
    double y = (double) mantissa(b);
    double nearest = x / y;
    double excess = Math.fma(nearest, y, -x);
    if (up) {
      return excess < 0 ? Math.nextUp(nearest) : nearest;
    }
    return excess > 0 ? Math.nextDown(nearest) : nearest;
  }

  private static double scaled(double nearOne, int exponent, boolean up) {
    if (exponent < -1020) {
      return up ? 0x1p-1019 : 0;
    }
    if (exponent > 1020) {
      return up ? Double.POSITIVE_INFINITY : 0x1p1019;
    }
    return nearOne * Double.longBitsToDouble((exponent + 1023L) << 52);
  }

  /**
   * Rounds a mantissa that was cut down to {@code floor}. Adding 1 to the packed value carries into
   * the exponent when it must.
   */
  private static long pack(long exponent, long floor, boolean inexact, boolean up) {
    if (exponent <= -BIAS) {
      return up ? HIDDEN : ZERO;
    }
    if (exponent >= BIAS - 1 && !up) {
      return twoTo(BIAS - 2);
    } else if (exponent >= BIAS - 1) {
      throw new ArithmeticException("overflow: 2^" + exponent);
    }
    return ((exponent + BIAS) << FRACTION_BITS | (floor & FRACTION)) + (inexact && up ? 1 : 0);
  }
}
