package dev.banzhaf.engine;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Powers under any measure and chances, by plain recursion in exact decimals. The chance that a
 * lineage fails is a polynomial in a factor t on every chance. Under Banzhaf t is 1, and under
 * Shapley the polynomial is integrated term by term.
 */
final class MeasureOracle {
  /** Every denominator of an integral divides this. */
  private static final BigDecimal MULTIPLE = new BigDecimal(factorial(120));

  /** So many more that no bound of 20 digits lies between a quotient and its rounding. */
  private static final int QUOTIENT_PLACES = 300;

  private static final BigDecimal[] ZERO = {};
  private static final BigDecimal[] ONE = {BigDecimal.ONE};

  private final boolean shapley;
  private final double usual;
  private final Map<String, Double> chances;
  private final Map<Set<Set<String>>, BigDecimal[]> failing = new HashMap<>();

  MeasureOracle(Measurement measurement, Map<String, Double> chances) {
    shapley = measurement.measure() == Measure.SHAPLEY;
    usual = measurement.chance();
    this.chances = chances;
  }

  Map<String, BigDecimal> powers(AggregateOracle aggregate) {
    Map<String, BigDecimal> powers =
        aggregate.byLineages(clauses -> multiplesIn(clauses, aggregate.exogenous()));
    int places =
        QUOTIENT_PLACES + powers.values().stream().mapToInt(BigDecimal::scale).reduce(0, Math::max);
    powers.replaceAll(
        (fact, multiple) -> multiple.divide(MULTIPLE, places, RoundingMode.HALF_EVEN));
    return powers;
  }

  private Map<String, BigDecimal> multiplesIn(
      Collection<? extends Collection<String>> lineage, Set<String> exogenous) {
    Set<Set<String>> clauses = new HashSet<>();
    lineage.forEach(clause -> clauses.add(Oracle.without(clause, exogenous)));
    Map<String, BigDecimal> multiples = new TreeMap<>();
    for (String fact : Oracle.facts(clauses)) {
      BigDecimal[] power =
          minus(
              fails(Oracle.given(clauses, fact, false)), fails(Oracle.given(clauses, fact, true)));
      BigDecimal sum = BigDecimal.ZERO;
      for (int degree = 0; degree < power.length; degree++) {
        sum =
            sum.add(
                power[degree].multiply(
                    MULTIPLE.divide(BigDecimal.valueOf(degree + 1), RoundingMode.UNNECESSARY)));
      }
      multiples.put(fact, shapley ? sum.multiply(chance(fact)) : sum);
    }
    return multiples;
  }

  private BigDecimal[] fails(Set<Set<String>> clauses) {
    if (clauses.contains(Set.of())) {
      return ZERO;
    }
    BigDecimal[] product = ONE;
    for (Set<Set<String>> part : Oracle.parts(clauses)) {
      BigDecimal[] own = failing.get(part);
      if (own == null) {
        String pivot = Oracle.busiest(part);
        BigDecimal[] absent = fails(Oracle.given(part, pivot, false));
        BigDecimal[] present =
            shapley
                ? new BigDecimal[] {BigDecimal.ZERO, chance(pivot)}
                : new BigDecimal[] {chance(pivot)};
        own = minus(absent, times(present, minus(absent, fails(Oracle.given(part, pivot, true)))));
        failing.put(part, own);
      }
      product = times(product, own);
    }
    return product;
  }

  private BigDecimal chance(String fact) {
    return new BigDecimal(chances.getOrDefault(fact, usual));
  }

  private static BigDecimal[] minus(BigDecimal[] a, BigDecimal[] b) {
    BigDecimal[] difference = new BigDecimal[Math.max(a.length, b.length)];
    Arrays.setAll(difference, i -> at(a, i).subtract(at(b, i)));
    return difference;
  }

  private static BigDecimal[] times(BigDecimal[] a, BigDecimal[] b) {
    BigDecimal[] product = new BigDecimal[Math.max(0, a.length + b.length - 1)];
    Arrays.fill(product, BigDecimal.ZERO);
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < b.length; j++) {
        product[i + j] = product[i + j].add(a[i].multiply(b[j]));
      }
    }
    return product;
  }

  private static BigDecimal at(BigDecimal[] polynomial, int degree) {
    return degree < polynomial.length ? polynomial[degree] : BigDecimal.ZERO;
  }

  private static BigInteger factorial(int n) {
    return n == 0 ? BigInteger.ONE : factorial(n - 1).multiply(BigInteger.valueOf(n));
  }
}
