package dev.banzhaf.engine.arithmetic;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DecimalsTest {
  private final Random random = new Random(3);
  private final Decimals decimals = new Decimals();

  @Test
  void roundsOutwardToTwentyDigitsAtAnyExponent() {
    for (int i = 0; i < 3_000; i++) {
      int bits = 1 + random.nextInt(400);
      BigInteger mantissa = new BigInteger(bits, random).setBit(0);
      Dyadic point = Dyadic.exactly(mantissa, -bits - random.nextInt(i % 10 == 0 ? 5_000 : 300));
      Decimals.Ends ends = decimals.of(point, Decimals.FULL);
      assertThat(Fraction.lower(point))
          .isBetween(Fraction.of(ends.lower()), Fraction.of(ends.upper()));
      assertThat(ends.lower().precision()).isLessThanOrEqualTo(20);
      assertThat(ends.upper().stripTrailingZeros().precision()).isLessThanOrEqualTo(20);
      assertThat(ends.upper().subtract(ends.lower()))
          .isLessThanOrEqualTo(ends.lower().movePointLeft(18));
    }
  }

  @Test
  void aShortNumberIsWrittenExactly() {
    Decimals.Ends ends = decimals.of(Dyadic.exactly(BigInteger.valueOf(3), -3), Decimals.FULL);
    assertThat(ends).isEqualTo(new Decimals.Ends(new BigDecimal("0.375"), new BigDecimal("0.375")));
    assertThat(decimals.of(Dyadic.ZERO, Decimals.FULL).upper()).isZero();
  }

  @Test
  void aNarrowerIntervalNeverPrintsWider() {
    for (int i = 0; i < 5_000; i++) {
      long real = RealTest.any(random, -1 - random.nextInt(i % 10 == 0 ? 100_000 : 200));
      Decimals.Ends below = decimals.of(Dyadic.of(real), Decimals.COARSE);
      Decimals.Ends above = decimals.of(Dyadic.of(real + 1), Decimals.COARSE);
      assertThat(below.upper()).isLessThanOrEqualTo(above.lower());
      Decimals.Ends precise = decimals.of(Dyadic.of(new Interval(real, real + 1)), Decimals.FULL);
      assertThat(precise.lower()).isGreaterThanOrEqualTo(below.lower());
      assertThat(precise.upper()).isLessThanOrEqualTo(above.upper());
    }
  }
}
