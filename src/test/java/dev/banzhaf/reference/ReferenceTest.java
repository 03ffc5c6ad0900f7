package dev.banzhaf.reference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.engine.FactBounds;
import dev.banzhaf.engine.Shapes;
import dev.banzhaf.reference.Reference.Range;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Holds the reference methods against the definitions, one subset of the facts at a time. */
class ReferenceTest {
  @Test
  void shapleyValuesAreThoseOfTheDefinition() {
    for (int seed = 0; seed < 300; seed++) {
      List<List<String>> clauses = lineage(new Random(seed));
      List<String> facts = facts(clauses);
      Reference exact = ExactShapley.of(clauses, 1_000_000);
      Reference sampled = SampledShapley.of(clauses, 2_000);
      int n = facts.size();
      for (String fact : facts) {
        long orders =
            decided(clauses, fact)
                .map(Integer::bitCount)
                .mapToLong(size -> factorial(size) * factorial(n - 1 - size))
                .sum();
        Range truth = Range.of(BigInteger.valueOf(orders), BigInteger.valueOf(factorial(n)));
        Range found = exact.powers().get(fact);
        assertThat(found.lower()).as("%s in %s", fact, clauses).isEqualByComparingTo(truth.lower());
        assertThat(found.upper()).isEqualByComparingTo(truth.upper());
        Range guess = sampled.powers().get(fact);
        assertThat(truth.lower()).isBetween(guess.lower(), guess.upper());
      }
    }
  }

  @Test
  void powersAtChancesAreThoseOfTheDefinition() {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      List<List<String>> clauses = lineage(random);
      List<String> facts = facts(clauses);
      Map<String, Double> chances = new HashMap<>();
      facts.forEach(fact -> chances.put(fact, random.nextInt(9) / 8.0));
      Reference found = ChancePowers.of(Circuit.of(clauses, 1_000_000), chances);
      for (String fact : facts) {
        double truth = 0; // exact, as these are eighths
        for (int set : decided(clauses, fact).toArray()) {
          double weight = 1;
          for (String other : facts) {
            double chance = chances.get(other);
            weight *= other.equals(fact) ? 1 : has(facts, set, other) ? chance : 1 - chance;
          }
          truth += weight;
        }
        Range range = found.powers().get(fact);
        assertThat(new BigDecimal(truth)).as("%s", clauses).isBetween(range.lower(), range.upper());
        assertThat(range.upper().subtract(range.lower())).isLessThan(new BigDecimal("1E-30"));
      }
    }
  }

  @Test
  void theFormulaOfAHierarchyGivesItsExactValues() {
    List<List<String>> clauses = Shapes.hierarchical(100);
    Reference exact = ExactShapley.of(clauses, 10_000_000);
    assertThat(HierarchicalShapley.of(clauses).powers())
        .hasSameSizeAs(exact.powers())
        .allSatisfy(
            (fact, range) ->
                assertThat(exact.powers().get(fact).lower())
                    .isBetween(range.lower(), range.upper()));
  }

  @Test
  void givesUpAtItsCap() {
    assertThatThrownBy(() -> ExactShapley.of(Shapes.grid(20), 100_000))
        .isInstanceOf(TooHardException.class);
  }

  @Test
  void namesAWrongIntervalOrderOrSum() {
    Reference truth = ExactShapley.of(List.of(List.of("x", "y"), List.of("x", "z")), 1_000);
    FactBounds x = listed("x", "0.66", "0.67");
    FactBounds y = listed("y", "0.16", "0.17");
    assertThat(truth.intervalFaults(List.of(x, y))).isEmpty();
    assertThat(truth.intervalFaults(List.of(x, listed("y", "0.16", "0.1666")))).hasSize(1);
    assertThat(truth.orderFaults(List.of(x, y), 0)).isEmpty();
    assertThat(truth.orderFaults(List.of(y), 0.01)).hasSize(1);
    assertThat(Reference.wholeListFaults(List.of(x, y, y), 0.05)).isEmpty();
    assertThat(Reference.wholeListFaults(List.of(x, y, y), 0.01)).hasSize(2);
    assertThat(Reference.wholeListFaults(List.of(x, y), 0.05)).hasSize(1);
  }

  private static FactBounds listed(String fact, String lower, String upper) {
    return new FactBounds(fact, 1, new BigDecimal(lower), new BigDecimal(upper), 0, 1, null);
  }

  private static List<List<String>> lineage(Random random) {
    int facts = 1 + random.nextInt(10);
    List<List<String>> clauses = new ArrayList<>();
    for (int left = 1 + random.nextInt(10); left > 0; left--) {
      clauses.add(random.ints(1 + random.nextInt(4), 0, facts).mapToObj(f -> "f" + f).toList());
    }
    return clauses;
  }

  private static List<String> facts(List<List<String>> clauses) {
    return clauses.stream().flatMap(List::stream).distinct().toList();
  }

  /** The sets in which no clause holds until this fact is added. */
  private static IntStream decided(List<List<String>> clauses, String fact) {
    List<String> facts = facts(clauses);
    int bit = 1 << facts.indexOf(fact);
    return IntStream.range(0, 1 << facts.size())
        .filter(set -> !holds(clauses, facts, set) && holds(clauses, facts, set | bit));
  }

  private static boolean holds(List<List<String>> clauses, List<String> facts, int set) {
    return clauses.stream().anyMatch(c -> c.stream().allMatch(fact -> has(facts, set, fact)));
  }

  private static boolean has(List<String> facts, int set, String fact) {
    return (set >> facts.indexOf(fact) & 1) == 1;
  }

  private static long factorial(int n) {
    return LongStream.rangeClosed(1, n).reduce(1, (a, b) -> a * b);
  }
}
