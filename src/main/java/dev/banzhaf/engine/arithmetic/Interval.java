package dev.banzhaf.engine.arithmetic;

/** An interval of {@link Real}s. Every operation rounds outward. */
public record Interval(long lo, long hi) {
  public static final Interval ZERO = exactly(Real.ZERO);
  public static final Interval HALF = exactly(Real.HALF);
  public static final Interval ONE = exactly(Real.ONE);

  /** All that is known of any chance: from 0 to 1. */
  public static final Interval CHANCE = new Interval(Real.ZERO, Real.ONE);

  /** The most that {@link #logWidth} gives, as for an interval that starts at 0. */
  public static final double WIDEST = 64;

  public static Interval exactly(long real) {
    return new Interval(real, real);
  }

  public static Interval of(double lo, double hi) {
    return new Interval(Real.of(lo, 0, false), Real.of(hi, 0, true));
  }

  public boolean isExact() {
    return lo == hi;
  }

  public boolean isZero() {
    return hi == Real.ZERO;
  }

  /** At least hi - lo. */
  public long width() {
    return Real.minus(hi, lo, true);
  }

  public Interval times(Interval other) {
    return new Interval(Real.times(lo, other.lo, false), Real.times(hi, other.hi, true));
  }

  public Interval plus(Interval other) {
    return new Interval(Real.plus(lo, other.lo, false), Real.plus(hi, other.hi, true));
  }

  /** The difference, where it is known not to be negative. */
  public Interval minus(Interval other) {
    return new Interval(Real.minus(lo, other.hi, false), Real.minus(hi, other.lo, true));
  }

  public Interval over(Interval other) {
    return new Interval(Real.over(lo, other.hi, false), Real.over(hi, other.lo, true));
  }

  /** What two bounds on one number prove together. Bounds that exclude each other are a bug. */
  public Interval meet(Interval other) {
    Interval both = new Interval(Math.max(lo, other.lo), Math.min(hi, other.hi));
    if (both.lo > both.hi) {
      throw new IllegalStateException("bounds contradict each other: " + this + " and " + other);
    }
    return both;
  }

  /** Narrows to the multiples of {@code 2^-bits}, for a number known to be one. */
  public Interval snap(int bits) {
    return new Interval(Real.snap(lo, bits, true), Real.snap(hi, bits, false));
  }

  /** How loose it is: about log2(hi / lo), at most {@link #WIDEST}. For heuristics only. */
  public double logWidth() {
    if (lo == Real.ZERO || Real.exponent(hi) - Real.exponent(lo) > WIDEST) {
      return hi == Real.ZERO ? 0 : WIDEST;
    }
    return Math.min(WIDEST, Real.log2(Real.over(hi, lo, true)));
  }

  @Override
  public String toString() {
    return "[2^" + Real.log2(lo) + ", 2^" + Real.log2(hi) + "]";
  }
}
