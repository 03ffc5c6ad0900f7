package dev.banzhaf.engine.arithmetic;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;

/** An exact quotient, to hold rounded numbers against. */
public record Fraction(BigInteger above, BigInteger below) implements Comparable<Fraction> {
  public static Fraction of(BigInteger mantissa, long exponent) {
    int shift = Math.toIntExact(exponent);
    return new Fraction(
        mantissa.shiftLeft(Math.max(0, shift)), BigInteger.ONE.shiftLeft(Math.max(0, -shift)));
  }

  static Fraction of(BigDecimal value) {
    BigDecimal plain = value.setScale(Math.max(0, value.scale()));
    return new Fraction(plain.unscaledValue(), BigInteger.TEN.pow(plain.scale()));
  }

  static Fraction ofReal(long real) {
    return real == Real.ZERO
        ? of(BigInteger.ZERO, 0)
        : of(
            BigInteger.valueOf(Real.mantissa(real)),
            (long) Real.exponent(real) - Real.FRACTION_BITS);
  }

  public static Fraction lower(Dyadic interval) {
    return of(interval.lo(), interval.exponent());
  }

  static Fraction upper(Dyadic interval) {
    return of(interval.hi(), interval.exponent());
  }

  Fraction times(Fraction other) {
    return new Fraction(above.multiply(other.above), below.multiply(other.below));
  }

  public Fraction over(Fraction other) {
    return times(new Fraction(other.below, other.above));
  }

  Fraction plus(Fraction other) {
    return new Fraction(
        above.multiply(other.below).add(other.above.multiply(below)), below.multiply(other.below));
  }

  /** The difference, or 0 when that is negative. */
  public Fraction minus(Fraction other) {
    Fraction signed = plus(new Fraction(other.above.negate(), other.below));
    return new Fraction(signed.above.max(BigInteger.ZERO), signed.below);
  }

  public void assertWithin(Interval range, String what) {
    assertThat(this).as(what).isBetween(ofReal(range.lo()), ofReal(range.hi()));
  }

  public void assertWithin(Dyadic interval, String what) {
    assertThat(this).as(what).isBetween(lower(interval), upper(interval));
  }

  @Override
  public int compareTo(Fraction other) {
    return above.multiply(other.below).compareTo(other.above.multiply(below));
  }
}
