package dev.banzhaf.engine;

import static dev.banzhaf.engine.Shapes.anyOf;
import static dev.banzhaf.engine.Shapes.parse;
import static dev.banzhaf.engine.Shapes.product;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.CoreBounds;
import dev.banzhaf.engine.bounds.FirstBounds;
import dev.banzhaf.engine.bounds.Incidence;
import dev.banzhaf.engine.dtree.Invariants;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The worked examples of Abramovich et al., and lineages on which plain doubles go wrong. */
class ExamplesTest {
  /** The paper's text says 2 for R. T with either S, or with both, makes three sets. */
  @Test
  void theFourFactLineage() {
    assertThat(exact(parse("R S4 T | R S5 T")))
        .extracting(FactBounds::fact, FactBounds::rank, ExamplesTest::value)
        .containsExactly(tuple("R", 1, 3), tuple("T", 1, 3), tuple("S4", 3, 1), tuple("S5", 3, 1));
  }

  @Test
  void theExampleOfBoundsHasElevenModels() {
    List<List<String>> lineage = parse("x y | x z | u");
    assertThat(exact(lineage))
        .extracting(FactBounds::fact, FactBounds::rank, ExamplesTest::value)
        .containsExactly(tuple("u", 1, 5), tuple("x", 2, 3), tuple("y", 3, 1), tuple("z", 3, 1));
    IncrementalSolver tree = Solving.tree(lineage);
    Solving.settle(tree, Policy.DEFAULT);
    assertThat(Invariants.treeOf(tree).root())
        .extracting(root -> root.holds())
        .isEqualTo(Interval.of(11.0 / 16, 11.0 / 16));
  }

  @Test
  void firstBoundsOnThatExampleAreNoWorseThanThePapers() {
    Node[] inputs = {
      new Leaf(0, "x", Chance.HALF),
      new Leaf(1, "u", Chance.HALF),
      new Leaf(2, "y", Chance.HALF),
      new Leaf(3, "z", Chance.HALF)
    };
    CoreFormula formula =
        new CoreFormula(
            inputs, 2, new int[][] {{0}, {0}, {1}}, new int[] {2, 3, CoreFormula.NO_INPUT});
    List<CoreBounds> found = new ArrayList<>();
    Agenda.finish(
        agenda -> FirstBounds.of(formula, new Incidence(formula, agenda), agenda, found::add));
    assertThat(16 * Real.toDouble(found.get(0).holds().lo(), false)).isBetween(5.0, 11.0);
    assertThat(16 * Real.toDouble(found.get(0).holds().hi(), true)).isBetween(11.0, 13.0);
  }

  @Test
  void theDatabaseOfTheAppendix() {
    List<List<String>> lineage = product(parse("R1"), product(anyOf("S1:", 3), anyOf("T1:", 3)));
    lineage.addAll(product(parse("R2"), product(anyOf("S2:", 2), anyOf("T2:", 8))));
    assertThat(exact(lineage))
        .hasSize(18)
        .extracting(FactBounds::fact, ExamplesTest::value)
        .startsWith(tuple("R1", 62_867), tuple("R2", 60_435));
  }

  @Test
  void interchangeableFactsBelowTheSmallestDoubleAreProvenEqual() {
    Map<String, BigInteger> values = new HashMap<>();
    anyOf("x", 1_100).forEach(clause -> values.put(clause.get(0), BigInteger.ONE));
    for (Policy policy : Solving.POLICIES) {
      Ranking ranking = Solving.refereed(anyOf("x", 1_100), values, policy, Effort.DEFAULT);
      assertThat(ranking.certain()).isTrue();
      assertThat(ranking.facts()).extracting(FactBounds::rank).containsOnly(1);
      assertThat(ranking.facts().get(0).lower())
          .isPositive()
          .isLessThan(new BigDecimal(Double.MIN_VALUE));
    }
  }

  /** Each fact of a triangle with a tail is replaced in turn, by an OR and by an AND. */
  @ParameterizedTest
  @ValueSource(strings = {"a", "p", "t"})
  void elevenHundredFactsServeAsOneInputOfACore(String replaced) {
    List<List<String>> core = parse("a b p | b c q | a c | c t");
    List<List<String>> many = anyOf("x", 1_100);
    List<List<String>> all = List.of(many.stream().map(clause -> clause.get(0)).toList());
    BigInteger most = BigInteger.ONE.shiftLeft(1_100).subtract(BigInteger.ONE);
    checkReplaced(core, replaced, many, BigInteger.ONE, most);
    checkReplaced(core, replaced, all, most, BigInteger.ONE);
  }

  /** With a hub present, no row holds with a chance of (3/4)^spokes: here below 2^-1200. */
  @Test
  void hubsWhoseTablesLeaveTheRangeOfDoubles() {
    int spokes = 3_000;
    List<List<String>> lineage = new ArrayList<>();
    for (int i = 0; i < spokes; i++) {
      lineage.addAll(parse("g m%1$d a%1$d | h m%1$d b%1$d".formatted(i)));
    }
    // Of a spoke's 8 subsets, it fails in 8 with no hub, in 6 with one and in 5 with both.
    BigInteger none = BigInteger.valueOf(8).pow(spokes);
    BigInteger one = BigInteger.valueOf(6).pow(spokes - 1);
    BigInteger both = BigInteger.valueOf(5).pow(spokes - 1);
    BigInteger hub = none.subtract(both.multiply(BigInteger.valueOf(5)));
    Map<String, BigInteger> values = new HashMap<>(Map.of("g", hub, "h", hub));
    for (int i = 0; i < spokes; i++) {
      values.put("m" + i, one.shiftLeft(2).add(both.multiply(BigInteger.valueOf(3))));
      values.put("a" + i, one.shiftLeft(1).add(both));
      values.put("b" + i, one.shiftLeft(1).add(both));
    }
    for (Policy policy : List.of(Policy.DEFAULT, new Policy(Goal.APPROX, 10, 0.01))) {
      Solving.refereed(lineage, values, policy, Effort.DEFAULT);
    }
  }

  @Test
  void aPowerJustBelowOneKeepsToTwentyDigits() {
    List<String> rare = anyOf("y", 100).stream().map(clause -> clause.get(0)).toList();
    FactBounds x = exact(List.of(List.of("x"), rare)).get(0);
    assertThat(x.upper()).isEqualByComparingTo(BigDecimal.ONE);
    assertThat(x.upper().precision()).isLessThanOrEqualTo(20);
  }

  @Test
  void aSmallAnswerIsTightAfterOneRoundUnderEveryGoal() {
    Random random = new Random(5);
    for (int i = 0; i < 100; i++) {
      List<List<String>> lineage = Shapes.any(random);
      Map<String, BigInteger> values = Oracle.values(lineage, Set.of());
      for (Policy policy : Solving.POLICIES) {
        Ranking ranking = Solving.tree(lineage).refine(policy, Effort.DEFAULT);
        new Referee(values, policy, Effort.DEFAULT).check(ranking);
        assertThat(ranking.progress()).isEqualTo(Ranking.Progress.SETTLED);
        assertThat(ranking.facts())
            .allMatch(fact -> Referee.isTight(fact, BigDecimal.valueOf(policy.epsilon())));
      }
    }
  }

  /** Each fact of the part decides it in one set, and it fails and holds in so many. */
  private static void checkReplaced(
      List<List<String>> core,
      String replaced,
      List<List<String>> part,
      BigInteger fails,
      BigInteger holds) {
    List<List<String>> lineage = new ArrayList<>();
    List<List<String>> without = new ArrayList<>();
    for (List<String> clause : core) {
      List<String> rest = clause.stream().filter(fact -> !fact.equals(replaced)).toList();
      lineage.addAll(rest.equals(clause) ? List.of(clause) : product(List.of(rest), part));
      without.add(rest);
    }
    Map<String, BigInteger> plain = Oracle.values(core, Set.of());
    Map<String, BigInteger> values = new HashMap<>();
    Oracle.values(without, Set.of())
        .forEach(
            (fact, present) -> {
              BigInteger absent = plain.get(fact).subtract(present);
              values.put(fact, present.multiply(holds).add(absent.multiply(fails)));
            });
    part.forEach(clause -> clause.forEach(fact -> values.put(fact, plain.get(replaced))));
    for (Policy policy : Solving.POLICIES) {
      Solving.refereed(lineage, values, policy, Effort.DEFAULT);
    }
  }

  private static List<FactBounds> exact(List<List<String>> lineage) {
    Map<String, BigInteger> values = Oracle.values(lineage, Set.of());
    return Solving.refereed(lineage, values, Solving.EXACT, Effort.DEFAULT).facts();
  }

  private static int value(FactBounds fact) {
    return fact.value() == null ? -1 : fact.value().intValueExact();
  }
}
