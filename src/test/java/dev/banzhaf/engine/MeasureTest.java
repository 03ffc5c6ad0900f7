package dev.banzhaf.engine;

import static dev.banzhaf.engine.Shapes.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.engine.bounds.Tunings;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.WatchedPages;
import dev.banzhaf.engine.sum.SumTuning;
import dev.banzhaf.reference.ChancePowers;
import dev.banzhaf.reference.Circuit;
import dev.banzhaf.reference.ExactShapley;
import dev.banzhaf.reference.Reference;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Chances and Shapley values, on examples and on lineages too large for the seeded stories. */
class MeasureTest {
  /** Every core counts as wide, so that points stay open and are probed and searched. */
  private static final SumTuning WIDE = Solving.around(Tunings.small(64, 0, 2_000, 0, false));

  @Test
  void aPowerIsTakenAtTheOtherFactsChances() {
    Attribution lineage = Attribution.of(parse("x y | x z"));
    assertThat(powers(lineage.setChances(Map.of("x", 0.25, "y", 0.0)).solve(Solving.EXACT)))
        .containsExactly("1 x 0.5", "2 z 0.25", "3 y 0.125");
    assertThat(powers(lineage.measure(Measure.BANZHAF, 1).solve(Solving.EXACT)))
        .containsExactly("1 x 1", "2 z 0.25", "3 y 0");
  }

  @Test
  void valuesComeBackWhenEveryChanceIsOneHalfAgain() {
    Attribution lineage = Attribution.of(parse("x y | x z")).setChances(Map.of("y", 0.1, "w", 0.9));
    assertThat(lineage.solve(Solving.EXACT).facts()).allMatch(fact -> fact.value() == null);
    assertThat(lineage.setChances(Map.of("y", 0.5)).solve(Solving.EXACT).facts())
        .extracting(fact -> fact.value().intValue())
        .containsExactly(3, 1, 1);
  }

  @Test
  void aRefusedChanceChangesNothing() {
    Attribution lineage = Attribution.of(parse("x y"));
    assertThatThrownBy(() -> lineage.setChances(new TreeMap<>(Map.of("x", 0.1, "y", 1.5))))
        .hasMessage("y: a chance must be from 0 to 1, not 1.5");
    assertThatThrownBy(() -> lineage.measure(Measure.SHAPLEY, Double.NaN))
        .hasMessageContaining("NaN");
    assertThat(powers(lineage.solve(Solving.EXACT))).containsExactly("1 x 0.5", "1 y 0.5");
  }

  @Test
  void thirdsAndSeventhsAddUpExactly() {
    Aggregation sum =
        Aggregation.of(Aggregate.SUM)
            .measure(Measure.SHAPLEY)
            .add("a", BigDecimal.ONE, parse("x y z"))
            .add("b", BigDecimal.valueOf(2), parse("x y z"))
            .add("c", BigDecimal.valueOf(3), parse("p q r s t u x"))
            .add("d", BigDecimal.valueOf(4), parse("p q r s t u x"));
    assertThat(powers(sum.solve(new Policy(Goal.TOP, 4, 0))))
        .containsExactly("1 x 2", "2 p 1", "2 q 1", "2 r 1");
  }

  @Test
  void twinsShareARankThoughTheirValuesAreRounded() {
    List<List<String>> clauses = new ArrayList<>(Shapes.chain(60));
    clauses.addAll(parse("a | b | c"));
    Ranking top =
        Attribution.of(clauses).measure(Measure.SHAPLEY).solve(new Policy(Goal.TOP, 3, 0.01));
    assertThat(top.facts()).extracting(FactBounds::rank).containsExactly(1, 1, 1);
    assertThat(top.facts()).allMatch(fact -> fact.lower().compareTo(fact.upper()) < 0);
    assertThat(top.certain()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"mixed", "edges", "rare", "likely"})
  void everyRoundOfALargeLineageHoldsItsPowers(String kind) {
    Random random = new Random(kind.hashCode());
    List<List<String>> clauses = large(random);
    DoubleSupplier chance =
        switch (kind) {
          case "edges" ->
              () -> random.nextInt(4) == 0 ? random.nextInt(2) : random.nextDouble() / 4;
          case "rare" -> () -> random.nextDouble() / 1_000;
          case "likely" -> () -> 1 - random.nextDouble() / 2;
          default -> random::nextDouble;
        };
    Map<String, Double> chances = new TreeMap<>();
    clauses.forEach(
        clause ->
            clause.forEach(fact -> chances.computeIfAbsent(fact, key -> chance.getAsDouble())));
    Reference truth = ChancePowers.of(Circuit.of(clauses, 10_000_000), chances);
    for (SumTuning tuning : List.of(SumTuning.DEFAULT, WIDE)) {
      follow(clauses, Measure.BANZHAF, chances, tuning, Solving.EXACT, truth);
    }
  }

  @ParameterizedTest
  @EnumSource(Goal.class)
  void everyRoundOfALargeLineageHoldsItsShapleyValues(Goal goal) {
    List<List<String>> clauses = large(new Random(goal.name().hashCode()));
    Reference truth = ExactShapley.of(clauses, 100_000_000);
    for (SumTuning tuning : List.of(SumTuning.DEFAULT, WIDE)) {
      follow(clauses, Measure.SHAPLEY, Map.of(), tuning, new Policy(goal, 10, 0.01), truth);
    }
  }

  @Test
  void aNewChanceCostsOnePathOfALargeLineage() {
    IncrementalSolver solver = Solving.tree(Shapes.hierarchical(8_000));
    long fresh = Solving.settle(solver, Policy.DEFAULT).work();
    solver.setChances(Map.of(solver.facts().get(7).name(), 0.9));
    assertThat(Solving.settle(solver, Policy.DEFAULT).work()).isLessThan(fresh / 20);
  }

  @ParameterizedTest
  @EnumSource(names = {"ANY", "SUM"})
  void chancesOfFactsInNoClauseLeaveALoadedTwinInStep(Aggregate aggregate) {
    Solver[] both = {Solver.of(aggregate), Solver.of(aggregate)};
    for (Solver each : both) {
      if (each instanceof AggregateSolver sum) {
        sum.terms().add(List.of(new AggregateOracle.Weighted("t", null, Shapes.chain(30))));
      } else {
        ((IncrementalSolver) each).lineage().add(Shapes.chain(30));
      }
      each.measure(Measurement.of(Measure.SHAPLEY));
    }
    WatchedPages pages = new WatchedPages();
    Policy all = new Policy(Goal.APPROX, 30, 0.01);
    Ranking last = null;
    for (int round = 0; round < 400; round++) {
      Map<String, Double> unused =
          round % 7 == 0 && round < 200 ? Map.of("later" + round, 0.5) : Map.of();
      both[0].setChances(unused);
      both[1].setChances(unused);
      last = both[0].refine(all, Solving.budget(2_000));
      assertThat(both[1].refine(all, Solving.budget(2_000))).isEqualTo(last);
      both[1] = Solver.load(both[1].save(pages), pages);
    }
    assertThat(last.facts()).allMatch(fact -> fact.lower().signum() > 0);
  }

  /** Without cuts each of its 500 points would take some 12 units for each fact. */
  @Test
  void onlyThePointsThatMatterAreSolved() {
    List<List<String>> clauses = Shapes.product(parse("hub"), Shapes.anyOf("x", 20_000));
    IncrementalSolver solver = Solving.tree(clauses);
    solver.measure(Measurement.of(Measure.SHAPLEY));
    Solving run = Solving.settle(solver, new Policy(Goal.TOP, 1, 0));
    assertThat(run.work()).isLessThan(1_000L * clauses.size());
    assertThat(run.last().facts().get(0).lower().doubleValue())
        .isBetween(0.99995, 20_000.0 / 20_001);
  }

  /** Each fact's power is 1E-6000000, and no number here is that small. */
  @ParameterizedTest
  @EnumSource(Measure.class)
  void powersBeyondTheRangeOfNumbersStillGetBounds(Measure measure) {
    List<String> clause = Shapes.anyOf("x", 20_001).stream().map(one -> one.get(0)).toList();
    Ranking ranking =
        Attribution.of(List.of(clause)).measure(measure, 1e-300).refine(Policy.DEFAULT, 30_000_000);
    // A Shapley value has the fact's own chance too, and is shared by all.
    int tens = measure == Measure.SHAPLEY ? -6_000_305 : -6_000_001;
    assertThat(ranking.facts())
        .hasSize(10)
        .allMatch(fact -> fact.lower().compareTo(BigDecimal.valueOf(11, -tens)) < 0)
        .allMatch(fact -> fact.upper().compareTo(BigDecimal.valueOf(4, -tens)) > 0);
  }

  /** Two joins under hubs, beside a hierarchy. */
  private static List<List<String>> large(Random random) {
    List<List<String>> clauses = new ArrayList<>(Shapes.hierarchy(random, 2, 30));
    clauses.addAll(Shapes.product(parse("hub"), Shapes.join(random, "a", 6, 20)));
    clauses.addAll(Shapes.product(parse("one | other"), Shapes.join(random, "b", 5, 14)));
    return clauses;
  }

  /** In small rounds, beside a twin that is saved and loaded on the way. */
  private static void follow(
      List<List<String>> clauses,
      Measure measure,
      Map<String, Double> chances,
      SumTuning tuning,
      Policy policy,
      Reference truth) {
    Solver[] both = new Solver[2];
    for (int i = 0; i < 2; i++) {
      IncrementalSolver solver = new IncrementalSolver(tuning, new PagedRecords());
      solver.lineage().replace(clauses, List.of(), chances);
      solver.measure(Measurement.of(measure));
      both[i] = solver;
    }
    WatchedPages pages = new WatchedPages();
    Effort effort = Solving.budget(30_000);
    Ranking last;
    int round = 0;
    do {
      if (Integer.bitCount(++round) <= 2) {
        both[1] = Solver.load(both[1].save(pages), pages, tuning);
      }
      last = both[0].refine(policy, effort);
      assertThat(both[1].refine(policy, effort)).isEqualTo(last);
      assertThat(truth.intervalFaults(last.facts())).isEmpty();
    } while (last.progress() == Ranking.Progress.REFINING && round < 20_000);
    assertThat(last.progress()).isEqualTo(Ranking.Progress.SETTLED);
    assertThat(truth.orderFaults(last.facts(), policy.epsilon())).isEmpty();
  }

  private static List<String> powers(Ranking ranking) {
    assertThat(ranking.facts()).allMatch(fact -> fact.lower().compareTo(fact.upper()) == 0);
    return ranking.facts().stream()
        .map(fact -> fact.rank() + " " + fact.fact() + " " + fact.lower().toPlainString())
        .toList();
  }
}
