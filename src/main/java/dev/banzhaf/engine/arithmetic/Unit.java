package dev.banzhaf.engine.arithmetic;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a sum of decimals has for a power of 1.
 *
 * <p>Shapley values have denominators such as 3 and 7, which neither decimals nor binary numbers
 * can hold. So they are counted in parts of a common multiple, and divided only when they are
 * listed. Where a power must stay at most 1, it is kept times {@link #part}: that multiple, halved
 * until it is below 1.
 */
public final class Unit {
  public static final Unit ONE = new Unit(BigInteger.ONE, 0);

  /** {@link #SHAPLEY} makes every denominator up to this exact. */
  private static final int MAX_DENOMINATOR = 64;

  public static final Unit SHAPLEY = odd(commonMultiple(MAX_DENOMINATOR));

  /** Twice those of that unit. */
  private static final int DIGITS = 52;

  private static final List<Signed> QUOTIENTS =
      IntStream.rangeClosed(1, MAX_DENOMINATOR).mapToObj(Unit::quotient).toList();

  private final BigDecimal whole;
  private final BigDecimal doubling;
  private final Dyadic part;

  private Unit(BigInteger whole, int halvings) {
    this.whole = new BigDecimal(whole);
    doubling = new BigDecimal(BigInteger.ONE.shiftLeft(halvings));
    part = Dyadic.exactly(whole, -halvings);
  }

  /** 1 / n in the unit {@link #SHAPLEY}. */
  public static Signed shapleyOver(int n) {
    return n <= MAX_DENOMINATOR ? QUOTIENTS.get(n - 1) : quotient(n);
  }

  private static Signed quotient(int n) {
    BigDecimal count = BigDecimal.valueOf(n);
    return new Signed(
        SHAPLEY.whole.divide(count, new MathContext(DIGITS, RoundingMode.FLOOR)),
        SHAPLEY.whole.divide(count, new MathContext(DIGITS, RoundingMode.CEILING)));
  }

  /** The least multiple of the numbers from 1 to this one. */
  public static BigInteger commonMultiple(int last) {
    BigInteger multiple = BigInteger.ONE;
    for (int number = 2; number <= last; number++) {
      BigInteger next = BigInteger.valueOf(number);
      multiple = multiple.multiply(next.divide(multiple.mod(next).gcd(next)));
    }
    return multiple;
  }

  private static Unit odd(BigInteger multiple) {
    BigInteger odd = multiple.shiftRight(multiple.getLowestSetBit());
    return new Unit(odd, odd.bitLength());
  }

  public BigDecimal whole() {
    return whole;
  }

  public Dyadic part() {
    return part;
  }

  /** From bounds on a power times {@link #part}, those on it times {@link #whole}. */
  public Signed of(BigDecimal lower, BigDecimal upper) {
    return isOne()
        ? new Signed(lower, upper)
        : new Signed(lower.multiply(doubling), upper.multiply(doubling).min(whole));
  }

  /** The same for one that is known. */
  public Signed of(Dyadic point) {
    Dyadic doubled = Dyadic.exactly(point.lo(), point.exponent() - part.exponent());
    return Signed.exactly(Decimals.exactly(doubled));
  }

  public boolean isOne() {
    return part.exponent() == 0;
  }
}
