package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AmountsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          1.2345E3;                 1.2345E3;                 +1,234.5
          -3.75E-1;                 -3.75E-1;                 -0.375
          0;                        0;                        0
          1.2E6;                    1.2E6;                    +1,200,000
          8.3123456E4;              8.3123457E4;              +83,123.46
          3.0862499999999E2;        3.0862500000001E2;        +308.63
          9.9999999999E2;           1E3;                      +1,000
          1.23456E-5;               1.23456E-5;               +0.00001235
          -1.23456E-4000;           -1.23456E-4000;           -1.235E-4000
          1.23456E1000;             1.23456E1000;             +1.235E1000
          1.23456789011E10;         1.23456789023E10;         +12,345,678,901.1 to +12,345,678,902.3
          -1.2345678E3;             -1.0001E0;                -1,234.57 to -1
          -1.00001E-1;              2.5E3;                    -0.1001 to +2,500
          -3E-572;                  2.3E-900000000;           -3E-572 to +2.3E-900000000
          -1E-17;                   0;                        -1E-17 to 0
          """)
  void aChangeIsAnOrdinarySignedDecimal(BigDecimal lower, BigDecimal upper, String shown) {
    assertThat(Amounts.change(lower, upper)).isEqualTo(shown);
  }

  @Test
  void anIntervalAsShownHoldsTheTrueOne() {
    Random random = new Random(5);
    int intervals = 0;
    for (int i = 0; i < 2_000; i++) {
      int scale = random.nextInt(60) - 20;
      BigDecimal lower = BigDecimal.valueOf(random.nextLong() >> random.nextInt(60), scale);
      BigDecimal upper =
          lower.add(new BigDecimal(new BigInteger(random.nextInt(64), random), scale));
      String[] ends = Amounts.change(lower, upper).replace(",", "").split(" to ", -1);
      if (ends.length == 2) {
        intervals++;
        assertThat(new BigDecimal(ends[0])).isLessThanOrEqualTo(lower);
        assertThat(new BigDecimal(ends[1])).isGreaterThanOrEqualTo(upper);
      } else {
        BigDecimal error = new BigDecimal(ends[0]).subtract(lower).abs();
        assertThat(error).isLessThanOrEqualTo(lower.abs().movePointLeft(3));
      }
    }
    assertThat(intervals).isBetween(200, 1_800);
  }

  @Test
  void aResultKeepsEveryDigitUnlessTheyAreTooMany() {
    assertThat(Amounts.result("-12345678901234567890.12345"))
        .isEqualTo("-12,345,678,901,234,567,890.12345");
    assertThat(Amounts.result("1000")).isEqualTo("1,000");
    assertThat(Amounts.result("7".repeat(400))).isEqualTo("about 7.778E399");
    assertThat(Amounts.result("25" + "0".repeat(400))).isEqualTo("2.5E401");
  }
}
