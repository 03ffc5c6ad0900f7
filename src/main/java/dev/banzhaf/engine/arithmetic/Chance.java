package dev.banzhaf.engine.arithmetic;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * A fact's chance of being present. Its complement is rounded apart from it, since either may be
 * tiny.
 *
 * @param exact in lowest terms, so that equal chances are equal
 */
public record Chance(Dyadic exact, Interval holds, Interval fails) {
  public static final Chance HALF = twoTo(-1);
  private static final Chance NEVER = new Chance(Dyadic.ZERO, Interval.ZERO, Interval.ONE);
  private static final Chance SURE = twoTo(0);

  /** Why this number is no chance, or null. */
  public static @Nullable String fault(double chance) {
    return chance >= 0 && chance <= 1 ? null : "a chance must be from 0 to 1, not " + chance;
  }

  /** The number as it is kept, or an {@link IllegalArgumentException}. */
  public static double checked(double chance) {
    String fault = fault(chance);
    if (fault != null) {
      throw new IllegalArgumentException(fault);
    }
    return Math.abs(chance); // -0.0 would print and compare as another chance
  }

  public static Chance of(double chance) {
    if (chance == 0 || chance == 1) {
      return chance == 0 ? NEVER : SURE;
    }
    double normal = chance * 0x1p64; // a Real takes no subnormal number
    Interval holds = new Interval(Real.of(normal, -64, false), Real.of(normal, -64, true));
    // From 1/2 up, a double's complement is a double too.
    Interval fails =
        chance >= 0.5 ? Interval.of(1 - chance, 1 - chance) : Interval.ONE.minus(holds);
    return new Chance(Dyadic.of(chance, 0), holds, fails);
  }

  /** For an exponent of at most 0. */
  public static Chance twoTo(int exponent) {
    Interval holds = Interval.exactly(Real.twoTo(exponent));
    return new Chance(Dyadic.exactly(BigInteger.ONE, exponent), holds, Interval.ONE.minus(holds));
  }

  /** That two independent events both happen. */
  public Chance times(Chance other) {
    if (isSure() || other.isSure()) {
      return isSure() ? other : this;
    }
    return new Chance(
        exact.times(other.exact, Dyadic.EXACT),
        holds.times(other.holds),
        fails.plus(holds.times(other.fails)).meet(Interval.CHANCE));
  }

  /** Of one that was made from a double. */
  public double value() {
    return Math.scalb(exact.lo().doubleValue(), (int) exact.exponent());
  }

  /** It is a multiple of 2^-this. */
  public int bits() {
    return (int) -exact.exponent();
  }

  public Dyadic exactComplement() {
    return Dyadic.ONE.minus(exact, Dyadic.EXACT);
  }

  /** The same as a record's own, but quick for the chance that most facts share. */
  @Override
  public boolean equals(Object other) {
    return this == other || (other instanceof Chance chance && exact.equals(chance.exact));
  }

  @Override
  public int hashCode() {
    return exact.hashCode();
  }

  private boolean isSure() {
    return fails.isZero();
  }
}
