package dev.banzhaf.engine.arithmetic;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import org.junit.jupiter.api.Test;

class QuadratureTest {
  private static final MathContext DIGITS = new MathContext(40);

  @Test
  void everyTermOfASmallRuleIsWithinItsErrorInExactArithmetic() {
    for (int facts : new int[] {1, 2, 3, 4, 5, 6, 7, 9, 14, 17, 28, 33, 56}) {
      for (int bits : new int[] {1, 4, 10, 20, Quadrature.FINE}) {
        Quadrature rule = Quadrature.of(facts, bits);
        for (int n : new int[] {facts, (facts + 1) / 2}) {
          for (int k = 0; k < n; k++) {
            assertWithin(rule, miss(rule, n, k, MathContext.UNLIMITED));
          }
        }
      }
    }
  }

  @Test
  void theErrorIsThatOfTheWorstTerm() {
    Quadrature rule = Quadrature.of(160, 12);
    double worst = 0;
    for (int k = 0; k < 160; k++) {
      worst = Math.max(worst, miss(rule, 160, k, DIGITS).doubleValue());
    }
    assertEquals(worst, rule.error(), 1e-12);
  }

  @Test
  void largeRulesHoldAtTheEndsAndInTheMiddle() {
    Quadrature coarse = Quadrature.of(5_120, 10);
    for (int k : new int[] {0, 1, 77, 1_000, 2_559, 2_560, 5_119}) {
      assertWithin(coarse, miss(coarse, 5_120, k, DIGITS));
    }
    int n = 1 << 21;
    Quadrature fine = Quadrature.of(n, Quadrature.FINE);
    assertTrue(fine.error() < 3e-10, "error " + fine.error());
    for (int k : new int[] {0, 1, 2, n - 4}) {
      assertWithin(fine, miss(fine, n, k, DIGITS));
    }
  }

  @Test
  void nodesAreFewAndRiseAndHaveExactComplements() {
    for (int n = 1; n < 20_000; n += Math.max(1, Integer.highestOneBit(n) / 4)) {
      for (int bits : new int[] {3, 10, 24, Quadrature.FINE}) {
        Quadrature rule = Quadrature.of(n, bits);
        assertTrue(
            rule.error() <= Math.scalb(1.0, -bits) + n * 1e-15, n + " facts: " + rule.error());
        assertTrue(rule.size() <= n / 2 + 1);
        assertTrue(rule.size() <= 1 + Math.sqrt(n * (bits + 1.5) * Math.log(2) / 2));
        double last = 0;
        for (int j = 0; j < rule.size(); j++) {
          double t = rule.point(j);
          assertTrue(last < t && t < 1 && rule.weight(j) > 0);
          assertEquals(Math.rint(t * 0x1p53), t * 0x1p53);
          last = t;
        }
      }
    }
  }

  @Test
  void nearCountsShareARule() {
    assertSame(Quadrature.of(1_025, 10), Quadrature.of(1_280, 10));
    assertEquals(1, Quadrature.of(0, 10).size());
    assertThrows(IllegalArgumentException.class, () -> Quadrature.of(Integer.MAX_VALUE, 10));
  }

  private static void assertWithin(Quadrature rule, BigDecimal miss) {
    assertTrue(miss.compareTo(new BigDecimal(rule.error())) <= 0, miss + " > " + rule.error());
  }

  /** How far the rule's sum for t^k (1-t)^(n-1-k), over the integral, is from 1. */
  private static BigDecimal miss(Quadrature rule, int n, int k, MathContext digits) {
    BigDecimal sum = BigDecimal.ZERO;
    for (int j = 0; j < rule.size(); j++) {
      BigDecimal t = new BigDecimal(rule.point(j));
      BigDecimal term =
          t.pow(k, digits).multiply(BigDecimal.ONE.subtract(t).pow(n - 1 - k, digits));
      sum = sum.add(term.multiply(new BigDecimal(rule.weight(j))), digits);
    }
    BigInteger inverse = BigInteger.valueOf(n);
    for (int i = 1; i <= Math.min(k, n - 1 - k); i++) {
      inverse = inverse.multiply(BigInteger.valueOf(n - i)).divide(BigInteger.valueOf(i));
    }
    return sum.multiply(new BigDecimal(inverse)).subtract(BigDecimal.ONE).abs();
  }
}
