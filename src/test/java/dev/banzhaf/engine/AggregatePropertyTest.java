package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.AggregateOracle.Weighted;
import dev.banzhaf.engine.bounds.Tunings;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.WatchedPages;
import dev.banzhaf.engine.sum.SumTuning;
import dev.banzhaf.engine.work.HashIndex;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Random edits of terms between random numbers of rounds. Every round is held against an
 * independent count, and against a twin that is saved and loaded on the way.
 */
class AggregatePropertyTest {
  private static final int SEEDS = Integer.getInteger("seeds", 12);
  private static final int FIRST_SEED = Integer.getInteger("firstSeed", 0);

  @ParameterizedTest
  @EnumSource(names = {"SUM", "MIN", "MAX"})
  void everyRoundHoldsTheTruth(Aggregate aggregate) {
    forSeeds(aggregate, random -> SumTuning.DEFAULT);
  }

  @ParameterizedTest
  @EnumSource(names = {"SUM", "MIN", "MAX"})
  void everyRoundHoldsTheTruthWhenSmallAggregatesCountAsLarge(Aggregate aggregate) {
    forSeeds(
        aggregate,
        random ->
            new SumTuning(
                Tunings.small(
                    1 << random.nextInt(7),
                    random.nextInt(3) == 0 ? 1e9 : 0,
                    50 << random.nextInt(6),
                    random.nextBoolean() ? 0 : 1_000,
                    random.nextBoolean()),
                random.nextInt(4),
                2 << random.nextInt(5),
                random.nextInt(3),
                random.nextInt(2) * 12,
                random.nextInt(3) / 2 * 64,
                random.nextInt(8),
                random.nextInt(2) * 500_000,
                random.nextInt(3) * 4));
  }

  private static void forSeeds(Aggregate aggregate, Function<Random, SumTuning> tuning) {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      Random random = new Random(HashIndex.mix(seed) + aggregate.name().hashCode());
      try {
        new Story(aggregate, random, tuning.apply(random)).tell();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  private static final class Story {
    private final Aggregate aggregate;
    private final Random random;
    private final SumTuning tuning;
    private final List<List<String>> stock;
    private final int termIds;
    private final int kindOfWeights;
    private final Map<String, Set<Set<String>>> clauses = new TreeMap<>();
    private final Map<String, BigDecimal> weights = new TreeMap<>();
    private final Set<String> marks = new HashSet<>();
    private final WatchedPages pages = new WatchedPages();
    private final AggregateSolver solver;
    private AggregateSolver twin;

    Story(Aggregate aggregate, Random random, SumTuning tuning) {
      this.aggregate = aggregate;
      this.random = random;
      this.tuning = tuning;
      stock = new ArrayList<>(Shapes.any(random));
      if (random.nextInt(3) == 0) {
        // Its facts have too little power to be listed, and doubles no longer hold the others'.
        List<String> longClause = new ArrayList<>();
        Shapes.anyOf("z", random.nextBoolean() ? 45 : 70).forEach(longClause::addAll);
        longClause.addAll(stock.get(0).stream().limit(random.nextInt(2)).toList());
        stock.add(longClause);
      }
      termIds = List.of(2, 5, 12, 100).get(random.nextInt(4));
      kindOfWeights = random.nextInt(5);
      solver = new AggregateSolver(aggregate, tuning, new PagedRecords());
      twin = new AggregateSolver(aggregate, tuning, new PagedRecords());
    }

    void tell() {
      replace(some(0.9), List.of());
      for (int event = 0; event < 6; event++) {
        refine(event == 5 || random.nextBoolean() ? 100_000 : random.nextInt(12));
        edit();
      }
      twin.erase(pages);
      assertThat(pages.stored).isEmpty();
    }

    private void refine(int rounds) {
      double epsilon = List.of(0.0, 0.0, 1e-6, 0.01, 0.1, 0.5).get(random.nextInt(6));
      Policy policy = new Policy(Goal.values()[random.nextInt(4)], 1 + random.nextInt(8), epsilon);
      long budget = List.of(2_000L, 5_000L, 50_000L, 50_000L, 10_000_000L).get(random.nextInt(5));
      Effort effort = Solving.budget(rounds < 12 ? budget / 5 : budget);
      AggregateOracle oracle = new AggregateOracle(aggregate, terms(), marks);
      AggregateReferee referee = new AggregateReferee(oracle, policy);
      assertThat(solver.result()).isEqualByComparingTo(oracle.result(fact -> true));
      assertThat(solver.terms().count()).isEqualTo(clauses.size());
      int settled = 0;
      for (int round = 0; round < rounds && settled < 2; round++) {
        if (random.nextInt(2 + round / 4) == 0) {
          byte[] root = twin.save(pages);
          twin = random.nextInt(4) == 0 ? twin : (AggregateSolver) Solver.load(root, pages, tuning);
        }
        Ranking ranking = solver.refine(policy, effort);
        referee.check(ranking);
        assertThat(ranking.progress()).isNotEqualTo(Ranking.Progress.CAPPED);
        assertThat(ranking.clauseCount())
            .isEqualTo(clauses.values().stream().mapToInt(Set::size).sum());
        assertThat(twin.refine(policy, effort)).isEqualTo(ranking);
        assertThat(twin.result()).isEqualTo(solver.result());
        settled += ranking.progress() == Ranking.Progress.SETTLED ? 1 : 0;
      }
      assertThat(rounds < 12 || settled == 2).as("settled under %s", policy).isTrue();
    }

    private void edit() {
      switch (random.nextInt(9)) {
        case 0, 1 -> add(some(0.2));
        case 2 -> add(List.of(new Weighted(someId(), someWeight(), List.of(someFacts()))));
        case 3 -> add(List.of(new Weighted(someId(), someWeight(), List.of())));
        case 4, 5 -> remove();
        case 6 -> {
          List<String> deleted = someFacts();
          for (Set<Set<String>> own : clauses.values()) {
            own.removeIf(clause -> deleted.stream().anyMatch(clause::contains));
          }
          deleted.forEach(marks::remove);
          both(terms -> terms.deleteFacts(deleted));
        }
        case 7 -> {
          List<String> marked = someFacts();
          marks.addAll(marked);
          both(terms -> terms.markExogenous(marked));
        }
        default -> {
          List<Weighted> wanted = new ArrayList<>(some(0.1));
          terms().stream().filter(term -> random.nextInt(8) > 0).forEach(wanted::add);
          replace(wanted, random.nextBoolean() ? someFacts() : List.of());
        }
      }
      if (random.nextInt(4) == 0) {
        edit();
      }
    }

    private void add(List<Weighted> entries) {
      entries.forEach(this::note);
      both(terms -> terms.add(entries));
    }

    /** An entry that comes out with no clause removes its term whole. */
    private void remove() {
      List<Weighted> entries = new ArrayList<>();
      for (Weighted term : terms()) {
        if (random.nextInt(Math.max(2, clauses.size() / 2)) == 0) {
          var some = term.clauses().stream().filter(clause -> random.nextInt(3) == 0).toList();
          entries.add(new Weighted(term.id(), null, some));
          clauses.get(term.id()).removeIf(clause -> some.isEmpty() || some.contains(clause));
        }
      }
      both(terms -> terms.remove(entries));
    }

    private void replace(List<Weighted> entries, Collection<String> exogenous) {
      clauses.clear();
      weights.clear();
      marks.clear();
      marks.addAll(exogenous);
      entries.forEach(this::note);
      both(terms -> terms.replace(entries, exogenous, Map.of()));
    }

    private void note(Weighted entry) {
      Set<Set<String>> own = clauses.computeIfAbsent(entry.id(), id -> new LinkedHashSet<>());
      entry.clauses().forEach(clause -> own.add(new TreeSet<>(clause)));
      BigDecimal kept = weights.getOrDefault(entry.id(), BigDecimal.ONE);
      weights.put(entry.id(), entry.weight() == null ? kept : entry.weight());
    }

    private void both(Consumer<Terms> edit) {
      clauses.values().removeIf(Set::isEmpty);
      weights.keySet().retainAll(clauses.keySet());
      edit.accept(solver.terms());
      edit.accept(twin.terms());
    }

    private List<Weighted> terms() {
      return clauses.keySet().stream()
          .map(id -> new Weighted(id, weights.get(id), List.copyOf(clauses.get(id))))
          .toList();
    }

    /** Now and then a clause is in two terms, so that its weights may cancel. */
    private List<Weighted> some(double part) {
      List<Weighted> entries = new ArrayList<>();
      for (List<String> clause : stock) {
        for (double chance = part; random.nextDouble() < chance; chance /= 6) {
          entries.add(new Weighted(someId(), someWeight(), List.of(clause)));
        }
      }
      return entries;
    }

    private String someId() {
      return "t" + random.nextInt(termIds);
    }

    private BigDecimal someWeight() {
      return switch (random.nextInt(10) == 0 ? -1 : kindOfWeights) {
        case 0 -> BigDecimal.valueOf(random.nextInt(3) - 1);
        case 1 -> BigDecimal.valueOf(random.nextInt(7) - 3).setScale(random.nextInt(3));
        case 2 -> BigDecimal.valueOf(random.nextInt(100_000), 2);
        case 3 -> BigDecimal.valueOf(random.nextLong(), 12);
        case 4 -> BigDecimal.valueOf(random.nextInt(19) - 9, 40 * (random.nextInt(7) - 3));
        default -> null;
      };
    }

    private List<String> someFacts() {
      List<String> facts = new ArrayList<>();
      for (int i = random.nextInt(3); i >= 0; i--) {
        List<String> clause = stock.get(random.nextInt(stock.size()));
        facts.add(clause.isEmpty() ? "other" : clause.get(random.nextInt(clause.size())));
      }
      return facts;
    }
  }
}
