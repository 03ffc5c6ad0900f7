package dev.banzhaf.engine.arithmetic;

import java.math.BigInteger;

/**
 * The interval from {@code lo * 2^exponent} to {@code hi * 2^exponent}, at any precision. Every
 * chance in a d-tree is such a number, so with {@link #EXACT} precision nothing is ever rounded.
 */
public record Dyadic(BigInteger lo, BigInteger hi, long exponent) {
  /** As a number of bits to keep: all of them. */
  public static final int EXACT = Integer.MAX_VALUE;

  /** About the heap of one, before its digits. */
  public static final long OBJECT_BYTES = 96;

  public static final Dyadic ZERO = exactly(BigInteger.ZERO, 0);
  public static final Dyadic ONE = exactly(BigInteger.ONE, 0);

  public static Dyadic exactly(BigInteger mantissa, long exponent) {
    return new Dyadic(mantissa, mantissa, exponent);
  }

  public static Dyadic of(long real) {
    if (real == Real.ZERO) {
      return ZERO;
    }
    long mantissa = Real.mantissa(real);
    int zeros = Long.numberOfTrailingZeros(mantissa);
    long exponent = (long) Real.exponent(real) - Real.FRACTION_BITS + zeros;
    return exactly(BigInteger.valueOf(mantissa >>> zeros), exponent);
  }

  /** From one finite double that is not negative to another, times {@code 2^scale}. */
  public static Dyadic of(double lo, double hi, long scale) {
    return between(of(lo, scale), of(hi, scale));
  }

  /** In lowest terms. */
  static Dyadic of(double value, long scale) {
    int exponent = Math.getExponent(value) - 52;
    long whole = (long) Math.scalb(value, -exponent);
    int zeros = Long.numberOfTrailingZeros(whole);
    return whole == 0
        ? ZERO
        : exactly(BigInteger.valueOf(whole >>> zeros), scale + exponent + zeros);
  }

  public static Dyadic of(Interval reals) {
    return between(of(reals.lo()), of(reals.hi()));
  }

  /** From the lower end of one interval to the upper end of another. */
  static Dyadic between(Dyadic lower, Dyadic upper) {
    long exponent = Math.min(lower.exponent, upper.exponent);
    return new Dyadic(lower.loAt(exponent), upper.hiAt(exponent), exponent);
  }

  public boolean isExact() {
    return lo.equals(hi);
  }

  public Dyadic lower() {
    return exactly(lo, exponent);
  }

  public Dyadic upper() {
    return exactly(hi, exponent);
  }

  public Dyadic times(Dyadic other, int bits) {
    if (hi.signum() == 0 || other.isOne()) {
      return this;
    }
    if (other.hi.signum() == 0 || isOne()) {
      return other;
    }
    BigInteger low = lo.multiply(other.lo);
    BigInteger high = isExact() && other.isExact() ? low : hi.multiply(other.hi);
    return new Dyadic(low, high, exponent + other.exponent).trim(bits);
  }

  public Dyadic plus(Dyadic other, int bits) {
    if (hi.signum() == 0 || other.hi.signum() == 0) {
      return hi.signum() == 0 ? other : this;
    }
    long at = commonExponent(other, bits);
    BigInteger low = loAt(at).add(other.loAt(at));
    boolean exact = bits == EXACT && isExact() && other.isExact();
    return new Dyadic(low, exact ? low : hiAt(at).add(other.hiAt(at)), at).trim(bits);
  }

  /** The difference, where it is known not to be negative. */
  Dyadic minus(Dyadic other, int bits) {
    if (hi.signum() == 0 || other.hi.signum() == 0) {
      return this;
    }
    long at = commonExponent(other, bits);
    BigInteger low = loAt(at).subtract(other.hiAt(at)).max(BigInteger.ZERO);
    boolean exact = bits == EXACT && isExact() && other.isExact();
    return new Dyadic(low, exact ? low : hiAt(at).subtract(other.loAt(at)), at).trim(bits);
  }

  /** What two bounds on one number prove together. Bounds that exclude each other are a bug. */
  public Dyadic meet(Dyadic other) {
    Dyadic lower = compare(lower(), other.lower()) >= 0 ? this : other;
    Dyadic upper = compare(upper(), other.upper()) <= 0 ? this : other;
    if (compare(lower.lower(), upper.upper()) > 0) {
      throw new IllegalStateException("bounds contradict each other: " + this + " and " + other);
    }
    return isExact() ? this : between(lower, upper);
  }

  /** Compares the lower ends. */
  public static int compare(Dyadic a, Dyadic b) {
    if (a.lo.signum() == 0 || b.lo.signum() == 0) {
      return a.lo.signum() - b.lo.signum();
    }
    int bySize = Long.compare(a.exponent + a.lo.bitLength(), b.exponent + b.lo.bitLength());
    long at = Math.min(a.exponent, b.exponent);
    return bySize != 0 ? bySize : a.loAt(at).compareTo(b.loAt(at));
  }

  /** Keeps at most {@code bits} bits, rounding outward. */
  public Dyadic trim(int bits) {
    int excess = hi.bitLength() - bits;
    long at = exponent + excess;
    return excess <= 0 ? this : new Dyadic(loAt(at), hiAt(at), at);
  }

  public Interval toInterval() {
    Dyadic low = lower().trim(52);
    Dyadic high = upper().trim(52);
    return new Interval(
        Real.of(low.lo.doubleValue(), low.exponent, false),
        Real.of(high.hi.doubleValue(), high.exponent, true));
  }

  /** The lower end in units of {@code 2^at}, rounded down. */
  public BigInteger loAt(long at) {
    return lo.shiftLeft(Math.toIntExact(exponent - at));
  }

  /** The upper end in units of {@code 2^at}, rounded up. */
  BigInteger hiAt(long at) {
    int shift = Math.toIntExact(exponent - at);
    BigInteger floor = hi.shiftLeft(shift);
    boolean inexact = shift < 0 && hi.signum() != 0 && hi.getLowestSetBit() < -shift;
    return inexact ? floor.add(BigInteger.ONE) : floor;
  }

  /**
   * The units of work in an operation with this result. Most products here have one short factor;
   * the square term covers those that do not.
   */
  public int cost() {
    long words = hi.bitLength() >> 6;
    return (int) Math.min(1 << 24, 12 + 2 * words + words * Math.min(words, 256) / 32);
  }

  /** About its heap. An exact one has one number for both ends. */
  public long bytes() {
    return OBJECT_BYTES + hi.bitLength() / (isExact() ? 8 : 4);
  }

  private boolean isOne() {
    return exponent == 0 && lo.equals(BigInteger.ONE) && isExact();
  }

  /** Low enough to lose nothing that the precision would keep. */
  private long commonExponent(Dyadic other, int bits) {
    long top = Math.max(exponent + hi.bitLength(), other.exponent + other.hi.bitLength());
    return Math.max(Math.min(exponent, other.exponent), top - bits - 2);
  }
}
