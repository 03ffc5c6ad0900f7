package dev.banzhaf.engine.arithmetic;

import static dev.banzhaf.engine.arithmetic.Fraction.lower;
import static dev.banzhaf.engine.arithmetic.Fraction.upper;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DyadicTest {
  private static final int CASES = 5_000;
  private static final List<Integer> PRECISIONS = List.of(8, 48, 62, 128, Dyadic.EXACT);

  private final Random random = new Random(2);

  @Test
  void arithmeticHoldsBothEndsAndLosesOnlyItsLastBits() {
    for (int i = 0; i < CASES; i++) {
      Dyadic a = any();
      Dyadic b = any();
      int bits = PRECISIONS.get(i % PRECISIONS.size());
      Fraction product = upper(a).times(upper(b));
      Fraction sum = upper(a).plus(upper(b));
      assertEnds(a.times(b, bits), lower(a).times(lower(b)), product, unit(product, bits));
      assertEnds(a.plus(b, bits), lower(a).plus(lower(b)), sum, unit(sum, bits));
      assertEnds(a.trim(bits), lower(a), upper(a), unit(upper(a), bits));
      if (upper(a).compareTo(lower(b)) >= 0) {
        assertEnds(
            a.minus(b, bits), lower(a).minus(upper(b)), upper(a).minus(lower(b)), unit(sum, bits));
      }
    }
  }

  @Test
  void comparesByLowerEnds() {
    for (int i = 0; i < CASES; i++) {
      Dyadic a = any();
      Dyadic b = i % 4 == 0 ? Dyadic.exactly(a.lo().shiftLeft(7), a.exponent() - 7) : any();
      assertThat(Integer.signum(Dyadic.compare(a, b))).isEqualTo(lower(a).compareTo(lower(b)));
    }
  }

  @Test
  void convertsToARangeOutwardAndBackUnchanged() {
    for (int i = 0; i < CASES; i++) {
      Dyadic a = any();
      Interval range = a.toInterval();
      lower(a).assertWithin(range, "the lower end");
      upper(a).assertWithin(range, "the upper end");
      assertThat(Dyadic.of(range).toInterval()).isEqualTo(range);
    }
  }

  @Test
  void twoBoundsMeetInWhatBothAllow() {
    Dyadic a = new Dyadic(BigInteger.valueOf(2), BigInteger.valueOf(6), -3);
    Dyadic b = new Dyadic(BigInteger.valueOf(9), BigInteger.valueOf(15), -4);
    for (Dyadic both : List.of(a.meet(b), b.meet(a))) {
      assertThat(lower(both)).isEqualByComparingTo(lower(b));
      assertThat(upper(both)).isEqualByComparingTo(upper(a));
    }
    assertThat(a.meet(Dyadic.of(Interval.HALF.lo())).isExact()).isTrue();
    assertThatThrownBy(() -> b.meet(Dyadic.of(Interval.HALF.lo())))
        .hasMessageContaining("contradict");
  }

  private Dyadic any() {
    if (random.nextInt(10) == 0) {
      return random.nextBoolean() ? Dyadic.ZERO : Dyadic.ONE;
    }
    BigInteger lo = new BigInteger(random.nextInt(200), random);
    BigInteger width = new BigInteger(random.nextBoolean() ? 0 : random.nextInt(40), random);
    return new Dyadic(lo, lo.add(width), -random.nextInt(400));
  }

  /** What rounding may cost a result of this size. */
  private static Fraction unit(Fraction size, int bits) {
    return size.times(
        bits == Dyadic.EXACT ? lower(Dyadic.ZERO) : Fraction.of(BigInteger.ONE, 3L - bits));
  }

  private static void assertEnds(Dyadic result, Fraction least, Fraction most, Fraction error) {
    assertThat(lower(result)).isBetween(least.minus(error), least);
    assertThat(upper(result)).isBetween(most, most.plus(error));
  }
}
