package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.storage.WatchedPages;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RealLineageTest {
  /** With {@code -Dwidth=23}, all that have known values. */
  private static final int WIDTH = Integer.getInteger("width", 15);

  @TestFactory
  Stream<DynamicTest> settlesUnderEveryGoalWithEveryRoundTrue() throws IOException {
    List<String> names = RealLineage.upToWidth(WIDTH);
    assertThat(names).isNotEmpty();
    return names.stream().map(name -> DynamicTest.dynamicTest(name, () -> settle(name)));
  }

  private static void settle(String name) throws IOException {
    List<List<String>> clauses = RealLineage.clauses(name);
    Map<String, BigInteger> values = RealLineage.values(name);
    for (Policy policy : Solving.POLICIES) {
      Ranking last = Solving.refereed(clauses, values, policy, Effort.DEFAULT);
      if (name.startsWith("paper/")) {
        assertThat(last.steps()).isLessThanOrEqualTo(5_000);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "paper/fig5-1, 2000",
    "paper/fig5-3, 2000",
    "academic/7h_organization_name, 2000",
    "paper/fig5-6, 50000",
    "imdb/17e_n_name14, 50000",
    "academic/7g_organization_name, 50000"
  })
  void everyOneOfManySmallRoundsIsTrue(String name, long budget) throws IOException {
    List<List<String>> clauses = RealLineage.clauses(name);
    Map<String, BigInteger> values = RealLineage.values(name);
    Effort effort = Solving.budget(budget);
    assertThat(Solving.of(Solving.tree(clauses), Policy.DEFAULT, effort, 5).rounds()).isEqualTo(5);
    for (Policy policy : List.of(Solving.EXACT, Policy.DEFAULT, new Policy(Goal.RANK, 10, 0))) {
      Solving.refereed(clauses, values, policy, effort);
    }
  }

  /** These have cores too wide to solve outright, so their rounds rest on search and probes. */
  @ParameterizedTest
  @ValueSource(strings = {"academic/4e_author_name", "imdb/22d_mi_idx_info0", "imdb/9d_an_name0"})
  void aWideCoreIsBoundedTrulyAndAlikeAfterEachLoad(String name) throws IOException {
    Policy policy = new Policy(Goal.APPROX, 200, 0.001);
    Effort effort = Solving.budget(4_000_000);
    Referee referee = new Referee(RealLineage.values(name), policy, effort);
    IncrementalSolver tree = Solving.tree(RealLineage.clauses(name));
    IncrementalSolver twin = Solving.tree(RealLineage.clauses(name));
    WatchedPages pages = new WatchedPages();
    for (int round = 0; round < 12; round++) {
      Ranking ranking = tree.refine(policy, effort);
      referee.check(ranking);
      assertThat(twin.refine(policy, effort)).isEqualTo(ranking);
      twin = round % 3 == 2 ? Solving.load(twin.save(pages), pages, Tuning.DEFAULT) : twin;
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1c_conference_name",
        "2a_author_name",
        "2b_author_name",
        "7e_conference_name",
        "7e_organization_name"
      })
  void theWidestNarrowRoundAfterRound(String name) throws IOException {
    IncrementalSolver tree = Solving.tree(RealLineage.clauses("wide/" + name));
    Policy policy = new Policy(Goal.TOP, 10, 0);
    Map<String, FactBounds> first = new HashMap<>();
    Map<String, FactBounds> latest = new HashMap<>();
    for (int round = 0; round < 40; round++) {
      for (FactBounds fact : tree.refine(policy, Solving.budget(2_000_000)).facts()) {
        FactBounds before = latest.getOrDefault(fact.fact(), fact);
        assertThat(fact.lower()).isBetween(before.lower(), fact.upper());
        assertThat(fact.upper()).isLessThanOrEqualTo(before.upper());
        latest.put(fact.fact(), fact);
        if (fact.lower().signum() > 0) {
          first.putIfAbsent(fact.fact(), fact);
        }
      }
    }
    BigDecimal half = new BigDecimal("0.5");
    assertThat(first.values())
        .as("a fact whose interval has halved")
        .anyMatch(fact -> width(latest.get(fact.fact())).compareTo(width(fact).multiply(half)) < 0);
    assertThat(tree.heapBytes()).isLessThan(Effort.DEFAULT.maxTreeBytes());
  }

  @Test
  void aTreeAtItsCapStopsWithTrueIntervalsAndGoesOnUnderALargerOne() throws IOException {
    String name = "academic/1c_domain_name";
    Effort tiny = new Effort(1_000_000, 10_000, 10_000);
    Referee referee = new Referee(RealLineage.values(name), Solving.EXACT, tiny);
    IncrementalSolver tree = Solving.tree(RealLineage.clauses(name));
    Ranking capped = referee.follow(tree, tiny);
    assertThat(capped.progress()).isEqualTo(Ranking.Progress.CAPPED);
    assertThat(capped.facts().get(0).lower()).isPositive();
    assertThat(referee.follow(tree, Effort.DEFAULT).progress()).isEqualTo(Ranking.Progress.SETTLED);
  }

  @Test
  void theWidestGrowsToItsCapAndNoFurther() throws IOException {
    IncrementalSolver tree = Solving.tree(RealLineage.clauses("wide/2b_author_name"));
    Effort effort = new Effort(10_000_000, 100_000, 10_000);
    assertThat(Solving.of(tree, Solving.EXACT, effort, 100).last().progress())
        .isEqualTo(Ranking.Progress.CAPPED);
    long heap = tree.heapBytes();
    assertThat(tree.refine(Solving.EXACT, effort).progress()).isEqualTo(Ranking.Progress.CAPPED);
    assertThat(tree.heapBytes()).isEqualTo(heap);
  }

  private static BigDecimal width(FactBounds fact) {
    return fact.upper().subtract(fact.lower());
  }
}
