package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.AggregateOracle.Weighted;
import dev.banzhaf.engine.Ranking.Progress;
import dev.banzhaf.engine.storage.WatchedPages;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Shapley values of a minimum or maximum whose sweep takes several tasks. */
class SweptAggregateTest {
  private static final MathContext DIGITS = new MathContext(50);
  private static final int HUBS = 3;
  private static final Effort SHORT = Solving.budget(1_500_000);

  /** Each term is one clause of a hub and a row. */
  private static List<Weighted> underHubs(int rows) {
    Random random = new Random(rows);
    List<Weighted> terms = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      List<String> clause = List.of("hub" + random.nextInt(HUBS), "row" + row);
      BigDecimal weight = BigDecimal.valueOf(1 + random.nextInt(99_999), 2);
      terms.add(new Weighted("row" + row, weight, List.of(clause)));
    }
    return terms;
  }

  private static AggregateSolver solver(Aggregate aggregate, List<Weighted> terms) {
    AggregateSolver solver = new AggregateSolver(aggregate);
    solver.measure(Measurement.of(Measure.SHAPLEY));
    solver.terms().add(terms);
    return solver;
  }

  /**
   * With u = 1 - t, a hub with a rows fails with the chance u + u^a - u^(a+1). So each level's
   * powers are short polynomials, which are integrated term by term.
   */
  private static Map<String, BigDecimal> closedForm(Aggregate aggregate, List<Weighted> terms) {
    Comparator<Weighted> rising = Comparator.comparing(Weighted::weight);
    List<Weighted> last =
        terms.stream().sorted(aggregate == Aggregate.MAX ? rising : rising.reversed()).toList();
    int[] rows = new int[HUBS];
    terms.forEach(term -> rows[hubOf(term)]++);
    Map<String, BigDecimal> values = new HashMap<>();
    Map<Integer, BigDecimal> ofRows = new HashMap<>();
    BigDecimal below = BigDecimal.ZERO;
    for (Weighted term : last) {
      BigDecimal step = term.weight().subtract(below);
      for (int hub = 0; hub < HUBS; hub++) {
        int a = rows[hub];
        if (a > 0) {
          BigDecimal own = integral(0, rows, hub, 0).subtract(integral(a, rows, hub, 0));
          BigDecimal row = integral(a - 1, rows, hub, 0).subtract(integral(a, rows, hub, 0));
          values.merge("hub" + hub, step.multiply(own), BigDecimal::add);
          ofRows.merge(hub, step.multiply(row), BigDecimal::add);
        }
      }
      values.put(term.id(), ofRows.get(hubOf(term)));
      rows[hubOf(term)]--;
      below = term.weight();
    }
    return values;
  }

  /** Of u^power times the chance that the hubs from one number on fail, but for one. */
  private static BigDecimal integral(int power, int[] rows, int but, int from) {
    if (from == HUBS) {
      return BigDecimal.ONE.divide(BigDecimal.valueOf(power + 1L), DIGITS);
    }
    return from == but
        ? integral(power, rows, but, from + 1)
        : integral(power + 1, rows, but, from + 1)
            .add(integral(power + rows[from], rows, but, from + 1))
            .subtract(integral(power + rows[from] + 1, rows, but, from + 1));
  }

  private static int hubOf(Weighted term) {
    return term.clauses().iterator().next().iterator().next().charAt(3) - '0';
  }

  private static void assertHolds(Ranking ranking, Map<String, BigDecimal> truth) {
    for (FactBounds fact : ranking.facts()) {
      assertThat(truth.get(fact.fact())).as(fact.fact()).isBetween(fact.lower(), fact.upper());
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MIN", "MAX"})
  void everyRoundNarrowsAroundTheTruthAndALoadChangesNoByte(Aggregate aggregate) {
    List<Weighted> terms = underHubs(900);
    Map<String, BigDecimal> truth = closedForm(aggregate, terms);
    Solver solver = solver(aggregate, terms);
    Solver twin = solver(aggregate, terms);
    WatchedPages pages = new WatchedPages();
    WatchedPages twinPages = new WatchedPages();
    Map<String, FactBounds> seen = new HashMap<>();
    Set<BigDecimal> leads = new HashSet<>();
    Ranking ranking;
    int rounds = 0;
    do {
      ranking = solver.refine(Solving.EXACT, SHORT);
      assertThat(twin.refine(Solving.EXACT, SHORT)).isEqualTo(ranking);
      assertHolds(ranking, truth);
      for (FactBounds fact : ranking.facts()) {
        FactBounds before = seen.getOrDefault(fact.fact(), fact);
        assertThat(fact.lower()).isGreaterThanOrEqualTo(before.lower());
        assertThat(fact.upper()).isLessThanOrEqualTo(before.upper());
        seen.put(fact.fact(), fact);
      }
      leads.add(ranking.facts().get(0).upper().subtract(ranking.facts().get(0).lower()));
      byte[] root = twin.save(twinPages);
      assertThat(root).isEqualTo(solver.save(pages));
      twin = Solver.load(root, twinPages);
    } while (ranking.progress() == Progress.REFINING && ++rounds < 100);
    assertThat(ranking.progress()).isEqualTo(Progress.SETTLED);
    assertThat(ranking.facts()).hasSameSizeAs(truth.keySet());
    assertThat(leads).as("widths between tasks").hasSizeGreaterThan(2);
  }

  @Test
  void anEditDropsTheSumsOfASweepUnderWay() {
    List<Weighted> terms = underHubs(900);
    AggregateSolver solver = solver(Aggregate.MAX, terms.subList(0, 890));
    assertThat(solver.refine(Solving.EXACT, Effort.DEFAULT).progress())
        .isEqualTo(Progress.REFINING);
    solver.terms().add(terms.subList(890, 900));
    Ranking ranking = solver.solve(Solving.EXACT, 10);
    assertThat(ranking.progress()).isEqualTo(Progress.SETTLED);
    assertHolds(ranking, closedForm(Aggregate.MAX, terms));
  }

  @Test
  void aCapThatEndsASweepKeepsWhatItProved() {
    List<Weighted> terms = underHubs(900);
    AggregateSolver solver = solver(Aggregate.MAX, terms);
    Ranking before = solver.refine(Solving.EXACT, Effort.DEFAULT);
    Ranking capped = solver.refine(Solving.EXACT, new Effort(10_000_000, 1, 0));
    assertThat(capped.progress()).isEqualTo(Progress.CAPPED);
    assertThat(capped.facts()).isEqualTo(before.facts());
    assertThat(capped.facts().get(0).lower()).isPositive();
  }
}
