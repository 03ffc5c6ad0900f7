package dev.banzhaf.engine.arithmetic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import java.util.function.BinaryOperator;
import org.junit.jupiter.api.Test;

/** Each result must be the nearest on its side. That makes it sound, and monotone too. */
class RealTest {
  private static final int CASES = 10_000;

  private final Random random = new Random(1);

  private interface Operation {
    long apply(long a, long b, boolean up);
  }

  /** Often with few bits set or few clear, where carries and ties happen. */
  static long any(Random random, int exponent) {
    long unit = 1L << Real.FRACTION_BITS;
    long fraction =
        switch (random.nextInt(4)) {
          case 0 -> random.nextInt(3);
          case 1 -> unit - 1 - random.nextInt(3);
          case 2 -> (long) random.nextInt(16) << Real.FRACTION_BITS - 4;
          default -> random.nextLong(unit);
        };
    return Real.ONE + exponent * unit + fraction;
  }

  @Test
  void aProductIsTheNearestOnEachSide() {
    check(Real::times, Fraction::times);
  }

  @Test
  void aSumIsTheNearestOnEachSide() {
    check(Real::plus, Fraction::plus);
  }

  @Test
  void aDifferenceIsTheNearestOnEachSide() {
    check(Real::minus, Fraction::minus);
  }

  @Test
  void aQuotientIsTheNearestOnEachSide() {
    check(Real::over, Fraction::over);
    assertThatThrownBy(() -> Real.over(Real.ONE, Real.ZERO, true))
        .isInstanceOf(ArithmeticException.class);
  }

  @Test
  void aDoubleComesInAsTheNearestOnEachSide() {
    for (int i = 0; i < CASES; i++) {
      double value = Math.scalb(1 + random.nextDouble(), random.nextInt(200) - 100);
      int scale = random.nextInt(3_000) - 2_000;
      assertNearest(
          Real.of(value, scale, false),
          exact(value).times(Fraction.of(BigInteger.ONE, scale)),
          Real.of(value, scale, true));
    }
    exact(Double.MIN_VALUE)
        .assertWithin(Interval.of(Double.MIN_VALUE, Double.MIN_VALUE), "subnormal");
  }

  @Test
  void doublesGoOutOnTheRightSideBeyondTheirRange() {
    for (int exponent = -1_100; exponent <= 1_100; exponent++) {
      long a = any(random, exponent);
      long b = any(random, random.nextInt(3) - 1);
      assertBetween(Real.toDouble(a, false), Fraction.ofReal(a), Real.toDouble(a, true));
      assertBetween(
          Real.overAsDouble(a, b, false),
          Fraction.ofReal(a).over(Fraction.ofReal(b)),
          Real.overAsDouble(a, b, true));
    }
  }

  @Test
  void snappingFindsTheNearestMultiples() {
    for (int i = 0; i < CASES; i++) {
      long a = any(random, -random.nextInt(70));
      int bits = random.nextInt(62);
      Fraction scaled = Fraction.ofReal(a).times(Fraction.of(BigInteger.ONE, bits));
      BigInteger[] whole = scaled.above().divideAndRemainder(scaled.below());
      BigInteger ceiling = whole[0].add(BigInteger.valueOf(whole[1].signum()));
      assertThat(Fraction.ofReal(Real.snap(a, bits, false)))
          .isEqualByComparingTo(Fraction.of(whole[0], -bits));
      assertThat(Fraction.ofReal(Real.snap(a, bits, true)))
          .isEqualByComparingTo(Fraction.of(ceiling, -bits));
    }
  }

  @Test
  void anUnderflowKeepsItsUpperBoundAboveZero() {
    long tiny = Real.twoTo(-10_000_000);
    assertThat(Real.times(tiny, tiny, false)).isEqualTo(Real.ZERO);
    assertThat(Real.times(tiny, tiny, true)).isPositive().isLessThan(tiny);
  }

  @Test
  void boundsThatExcludeEachOtherAreNeverPublished() {
    assertThat(Interval.CHANCE.meet(Interval.HALF)).isEqualTo(Interval.HALF);
    assertThatThrownBy(() -> Interval.ONE.meet(Interval.HALF)).hasMessageContaining("contradict");
  }

  private void check(Operation rounded, BinaryOperator<Fraction> exact) {
    for (int i = 0; i < CASES; i++) {
      int exponent = random.nextInt(1_300) - 1_200;
      int gap = random.nextBoolean() ? random.nextInt(3) - 1 : random.nextInt(160) - 80;
      long a = i % 100 == 0 ? Real.ZERO : any(random, exponent);
      long b = any(random, exponent + gap);
      assertNearest(
          rounded.apply(a, b, false),
          exact.apply(Fraction.ofReal(a), Fraction.ofReal(b)),
          rounded.apply(a, b, true));
    }
  }

  private static void assertNearest(long down, Fraction truth, long up) {
    truth.assertWithin(new Interval(down, up), "the exact result");
    boolean fits =
        truth.compareTo(Fraction.ofReal(down)) == 0 || truth.compareTo(Fraction.ofReal(up)) == 0;
    assertThat(up - down).isEqualTo(fits ? 0 : 1);
  }

  private static void assertBetween(double down, Fraction truth, double up) {
    assertThat(truth).isGreaterThanOrEqualTo(exact(down));
    assertThat(up == Double.POSITIVE_INFINITY || truth.compareTo(exact(up)) <= 0).isTrue();
  }

  private static Fraction exact(double value) {
    return Fraction.of(new BigDecimal(value));
  }
}
