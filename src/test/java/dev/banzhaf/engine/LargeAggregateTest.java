package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.AggregateOracle.Weighted;
import dev.banzhaf.engine.storage.WatchedPages;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Aggregates of the sizes and shapes that random small ones do not reach. */
class LargeAggregateTest {
  /** With {@code -Dwidth=23}, all that have known values. */
  private static final int WIDTH = Integer.getInteger("width", 7);

  private static List<Weighted> terms(List<List<String>> clauses, IntFunction<BigDecimal> weight) {
    return IntStream.range(0, clauses.size())
        .mapToObj(i -> new Weighted("t" + i, weight.apply(i), List.of(clauses.get(i))))
        .toList();
  }

  private static AggregateSolver solver(Aggregate aggregate, Collection<Weighted> terms) {
    AggregateSolver solver = new AggregateSolver(aggregate);
    solver.terms().add(List.copyOf(terms));
    return solver;
  }

  /** Under the default goal and then the hardest, with every round checked. */
  private static Ranking settle(AggregateOracle oracle) {
    AggregateSolver solver = solver(oracle.aggregate(), oracle.terms());
    AggregateReferee referee = new AggregateReferee(oracle, Policy.DEFAULT);
    assertThat(referee.follow(solver, Solving.budget(200_000)).progress())
        .isEqualTo(Ranking.Progress.SETTLED);
    Ranking last = referee.under(Solving.EXACT).follow(solver, Effort.DEFAULT);
    assertThat(last.progress()).isEqualTo(Ranking.Progress.SETTLED);
    return last;
  }

  @ParameterizedTest
  @EnumSource(names = {"SUM", "MIN", "MAX"})
  void theOraclesTwoMethodsAgree(Aggregate aggregate) {
    Random random = new Random(1);
    for (int i = 0; i < 20; i++) {
      List<Weighted> terms =
          terms(Shapes.ragged(random, 7, 8), term -> BigDecimal.valueOf(random.nextInt(7) - 3));
      AggregateOracle oracle = new AggregateOracle(aggregate, terms, Set.of("f0"));
      Map<String, BigDecimal> counted = oracle.byCounting();
      oracle
          .bruteForce()
          .forEach((fact, power) -> assertThat(counted.get(fact)).isEqualByComparingTo(power));
    }
  }

  /** The reference adds up each level's exact values from the plain solver, which is far slower. */
  @TestFactory
  Stream<DynamicTest> extremesOfRealLineagesHoldTheirLevelsValues() throws IOException {
    return RealLineage.upToWidth(WIDTH).stream()
        .map(name -> DynamicTest.dynamicTest(name, () -> settleReal(name)));
  }

  private static void settleReal(String name) throws IOException {
    Random random = new Random(name.hashCode());
    List<List<String>> clauses = RealLineage.clauses(name);
    Map<Integer, List<List<String>>> levels = new HashMap<>();
    for (List<String> clause : clauses) {
      int level = Integer.bitCount(random.nextInt(1 << 11));
      levels.computeIfAbsent(level, weight -> new ArrayList<>()).add(clause);
    }
    List<Weighted> terms = new ArrayList<>();
    levels.forEach(
        (level, own) -> terms.add(new Weighted("t" + level, BigDecimal.valueOf(level - 1), own)));
    Aggregate aggregate = random.nextBoolean() ? Aggregate.MAX : Aggregate.MIN;
    settle(new AggregateOracle(aggregate, terms, Set.of(), LargeAggregateTest::plainValues));
  }

  private static Map<String, BigInteger> plainValues(
      Collection<? extends Collection<String>> clauses, Set<String> exogenous) {
    IncrementalSolver plain = new IncrementalSolver();
    plain.lineage().replace(clauses, exogenous, Map.of());
    Map<String, BigInteger> values = new HashMap<>();
    plain.solve(Solving.EXACT, 1_000).facts().forEach(f -> values.put(f.fact(), f.value()));
    return values;
  }

  /** Its tables are large enough to be multiplied in tiles. */
  @ParameterizedTest
  @EnumSource(names = {"MIN", "MAX"})
  void aDenseJoinWithAWeightForEachRowIsSweptTruly(Aggregate aggregate) {
    Random random = new Random(2);
    List<List<String>> clauses =
        Shapes.product(Shapes.join(random, "", 11, 150), Shapes.parse("hub twin"));
    List<Weighted> terms = terms(clauses, i -> BigDecimal.valueOf(random.nextInt(99_999), 2));
    settle(new AggregateOracle(aggregate, terms, Set.of(), LargeAggregateTest::plainValues));
    AggregateSolver fresh = solver(aggregate, terms);
    assertThat(Solving.of(fresh, Solving.EXACT, Effort.DEFAULT, 10).work())
        .as("a third of what solving each level takes")
        .isLessThan(8_000_000);
  }

  /** The whole's loss takes away all that the top level gains, or all but a trace. */
  @ParameterizedTest
  @ValueSource(strings = {"0", "1E-6", "1E-30"})
  void aMaximumWhoseLevelsCancelIsNotLeftToRounding(BigDecimal trace) {
    List<Weighted> terms = new ArrayList<>();
    List<List<String>> join = Shapes.join(new Random(3), "", 4, 30);
    terms.add(new Weighted("top", trace, join));
    terms.add(new Weighted("below", BigDecimal.ONE.negate(), join));
    settle(new AggregateOracle(Aggregate.MAX, terms, Set.of()));
  }

  @Test
  void largeTermsThatCancelSettleAtZero() {
    List<List<String>> join = Shapes.join(new Random(4), "", 6, 90);
    List<Weighted> terms =
        List.of(
            new Weighted("gain", BigDecimal.TEN, join),
            new Weighted("loss", BigDecimal.TEN.negate(), join));
    assertThat(
            settle(
                    new AggregateOracle(
                        Aggregate.SUM, terms, Set.of(), LargeAggregateTest::plainValues))
                .facts())
        .allMatch(fact -> fact.lower().signum() <= 0 && fact.upper().signum() >= 0);
  }

  /** A large term lists only its leading facts, so the long clause's are among its rest. */
  @Test
  void factsThatALargeTermLeavesUnlistedKeepTrueBounds() {
    List<List<String>> large = new ArrayList<>(Shapes.hierarchy(new Random(5), 40, 1_500));
    large.add(Shapes.anyOf("z", 120).stream().flatMap(List::stream).toList());
    List<Weighted> terms =
        List.of(
            new Weighted("large", new BigDecimal("-1E6"), large),
            new Weighted("small", new BigDecimal("1E-9"), Shapes.parse("z0 z1 | z2")));
    settle(new AggregateOracle(Aggregate.SUM, terms, Set.of(), LargeAggregateTest::plainValues));
  }

  /** Its whole lineage is far too wide to solve, and Q never falls below that of the two hubs. */
  @ParameterizedTest
  @EnumSource(names = {"MIN", "MAX"})
  void anExtremeUnderAFewHubsSettlesOnItsLeadingLevels(Aggregate aggregate) {
    Random random = new Random(6);
    List<List<String>> clauses = new ArrayList<>();
    for (List<String> row : Shapes.join(random, "", 500, 10_000)) {
      clauses.add(List.of(row.get(0), row.get(1), row.get(2), "hub" + random.nextInt(2)));
    }
    AggregateSolver solver =
        solver(aggregate, terms(clauses, i -> BigDecimal.valueOf(random.nextInt(9_999_999), 2)));
    Ranking ranking = solver.solve(Policy.DEFAULT, 10);
    assertThat(ranking.progress()).isEqualTo(Ranking.Progress.SETTLED);
    assertThat(ranking.facts().subList(0, 2)).allMatch(fact -> fact.fact().startsWith("hub"));

    clauses.replaceAll(clause -> clause.stream().map(fact -> "other " + fact).toList());
    solver.terms().add(terms(clauses, i -> null));
    solver.terms().deleteFacts(List.of("hub0", "hub1"));
    assertThat(solver.solve(Policy.DEFAULT, 10).progress())
        .as("under new hubs")
        .isEqualTo(Ranking.Progress.SETTLED);
  }

  /** Q falls so slowly that every level matters, and the sweep's rounding is over 1E-9. */
  @Test
  void aSweepCostsAboutItsRowsAndServesAnyGoalThatItMeets() {
    long few = workUnderFiveHubs(4_000);
    assertThat(few).isLessThan(40_000_000);
    assertThat(workUnderFiveHubs(16_000)).isLessThan(6 * few);
  }

  private static long workUnderFiveHubs(int rows) {
    Random random = new Random(7);
    List<List<String>> clauses = new ArrayList<>();
    for (int i = 0; i < rows; i++) {
      List<String> clause = new ArrayList<>(List.of("hub" + i % 5));
      Shapes.anyOf(i + "-", 11).forEach(clause::addAll);
      clauses.add(clause);
    }
    AggregateSolver solver =
        solver(Aggregate.MAX, terms(clauses, i -> BigDecimal.valueOf(random.nextInt(999_999))));
    Solving solving = Solving.of(solver, new Policy(Goal.APPROX, 10, 0.01), Effort.DEFAULT, 30);
    assertThat(solving.last().progress()).isEqualTo(Ranking.Progress.SETTLED);
    return solving.work();
  }

  @Test
  void aMinimumUnderOneHubIsNotSwampedByItsGreatestWeight() {
    List<List<String>> clauses = Shapes.product(Shapes.anyOf("row", 150), Shapes.parse("hub"));
    List<Weighted> terms = terms(clauses, i -> BigDecimal.valueOf(i + 1, i == 149 ? -20 : 0));
    settle(new AggregateOracle(Aggregate.MIN, terms, Set.of(), LargeAggregateTest::plainValues));
    Solving fresh = Solving.of(solver(Aggregate.MIN, terms), Solving.EXACT, Effort.DEFAULT, 10);
    assertThat(fresh.work()).as("one sweep").isLessThan(500_000);
  }

  /** At both sizes a maximum settles on its leading levels, so no sweep is done again. */
  @ParameterizedTest
  @EnumSource(names = {"SUM", "MIN", "MAX"})
  void oneMoreTermCostsLittleHoweverManyThereAre(Aggregate aggregate) {
    assertThat(workOfOneMore(aggregate, 48_000)).isLessThan(2 * workOfOneMore(aggregate, 16_000));
  }

  private static long workOfOneMore(Aggregate aggregate, int count) {
    List<Weighted> terms =
        terms(Shapes.hierarchical(count), i -> BigDecimal.valueOf(i * 7919 % 20_011));
    AggregateSolver solver = solver(aggregate, terms);
    assertThat(solver.solve(Policy.DEFAULT, 10).progress()).isEqualTo(Ranking.Progress.SETTLED);
    WatchedPages pages = new WatchedPages();
    solver.save(pages);
    Map<Long, byte[]> before = new HashMap<>(pages.stored);

    solver
        .terms()
        .add(List.of(new Weighted("new", BigDecimal.valueOf(9_999), Shapes.parse("a b"))));
    Ranking ranking = solver.refine(Policy.DEFAULT, Effort.DEFAULT);
    solver.save(pages);

    assertThat(ranking.progress()).isEqualTo(Ranking.Progress.SETTLED);
    assertThat(before).hasSizeGreaterThan(50);
    assertThat(pages.stored.entrySet())
        .filteredOn(page -> !Arrays.equals(page.getValue(), before.get(page.getKey())))
        .hasSizeLessThan(12);
    return ranking.work();
  }
}
