package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.AggregateOracle.Weighted;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.WatchedPages;
import dev.banzhaf.engine.sum.SumTuning;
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

/**
 * Random edits of terms between random numbers of rounds. Every round is held against an
 * independent count, and against a twin that is saved and loaded on the way. Under ANY the one term
 * is a lineage.
 */
final class TermStory {
  /** With more facts, exact decimals of any chances would take too long. */
  private static final int MEASURED_FACTS = 22;

  private static final List<Double> EDGES =
      List.of(0.0, 1.0, 0.5, 1e-5, 1e-40, 1 - 0x1p-53, 0.999, 0.25);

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
  private final Map<String, Double> chances = new TreeMap<>();
  private final Measure measure;
  private final int kindOfChances;
  private final Solver solver;
  private Solver twin;
  private Measurement measurement = Measurement.DEFAULT;

  /** With no measure it is Banzhaf, and every chance stays 1/2. */
  TermStory(Aggregate aggregate, Measure measure, Random random, SumTuning tuning) {
    this.aggregate = aggregate;
    this.random = random;
    this.tuning = tuning;
    this.measure = measure;
    stock = new ArrayList<>(Shapes.any(random));
    while (measure != null
        && stock.stream().flatMap(List::stream).distinct().count() > MEASURED_FACTS) {
      stock.remove(stock.size() - 1);
    }
    kindOfChances = measure == null ? 0 : random.nextInt(6);
    if (kindOfChances < 3 && random.nextInt(3) == 0) {
      // Its facts have too little power to be listed, and doubles no longer hold the others'.
      List<String> longClause = new ArrayList<>();
      Shapes.anyOf("z", random.nextBoolean() ? 45 : 70).forEach(longClause::addAll);
      longClause.addAll(stock.get(0).stream().limit(random.nextInt(2)).toList());
      stock.add(longClause);
    }
    termIds = aggregate == Aggregate.ANY ? 1 : List.of(2, 5, 12, 100).get(random.nextInt(4));
    kindOfWeights = aggregate == Aggregate.ANY ? -1 : random.nextInt(5);
    solver = Solver.of(aggregate, tuning, new PagedRecords());
    twin = Solver.of(aggregate, tuning, new PagedRecords());
  }

  void tell() {
    replace(some(0.9), List.of());
    if (measure != null) {
      measure(measure);
    }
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
    boolean any = aggregate == Aggregate.ANY;
    AggregateOracle oracle = new AggregateOracle(any ? Aggregate.SUM : aggregate, terms(), marks);
    Map<String, BigDecimal> powers =
        measure == null ? oracle.powers() : new MeasureOracle(measurement, chances).powers(oracle);
    AggregateReferee referee = new AggregateReferee(oracle, powers, policy);
    if (solver instanceof AggregateSolver own) {
      assertThat(own.result()).isEqualByComparingTo(oracle.result(fact -> true));
      assertThat(own.terms().count()).isEqualTo(clauses.size());
    } else if (measurement.measure() == Measure.BANZHAF) {
      referee.ofBanzhafLineage(
          powers.keySet().stream()
              .allMatch(fact -> chances.getOrDefault(fact, measurement.chance()) == 0.5));
    }
    assertThat(solver.facts().chances()).isEqualTo(chances);
    int settled = 0;
    for (int round = 0; round < rounds && settled < 2; round++) {
      if (random.nextInt(2 + round / 4) == 0) {
        byte[] root = twin.save(pages);
        twin = random.nextInt(4) == 0 ? twin : Solver.load(root, pages, tuning);
      }
      Ranking ranking = solver.refine(policy, effort);
      referee.check(ranking);
      assertThat(ranking.progress()).isNotEqualTo(Ranking.Progress.CAPPED);
      assertThat(ranking.clauseCount())
          .isEqualTo(clauses.values().stream().mapToInt(Set::size).sum());
      assertThat(twin.refine(policy, effort)).isEqualTo(ranking);
      if (solver instanceof AggregateSolver own) {
        assertThat(((AggregateSolver) twin).result()).isEqualTo(own.result());
      }
      settled += ranking.progress() == Ranking.Progress.SETTLED ? 1 : 0;
    }
    assertThat(rounds < 12 || settled == 2).as("settled under %s", policy).isTrue();
  }

  private void edit() {
    switch (random.nextInt(measure == null ? 9 : 13)) {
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
        deleted.forEach(chances::remove);
        both(terms -> terms.deleteFacts(deleted), lineage -> lineage.deleteFacts(deleted));
      }
      case 7 -> {
        List<String> marked = someFacts();
        marks.addAll(marked);
        both(terms -> terms.markExogenous(marked), lineage -> lineage.markExogenous(marked));
      }
      case 9, 10, 11 -> {
        Map<String, Double> given = someChances(someFacts());
        chances.putAll(given);
        both(terms -> terms.setChances(given), lineage -> lineage.setChances(given));
      }
      case 12 -> measure(random.nextInt(3) == 0 ? Measure.values()[random.nextInt(2)] : measure);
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
    both(terms -> terms.add(entries), lineage -> lineage.add(clausesOf(entries)));
  }

  /** An entry that comes out with no clause removes its term whole. */
  private void remove() {
    List<Weighted> entries = new ArrayList<>();
    List<Collection<String>> gone = new ArrayList<>();
    for (Weighted term : terms()) {
      if (random.nextInt(Math.max(2, clauses.size() / 2)) == 0) {
        var some = term.clauses().stream().filter(clause -> random.nextInt(3) == 0).toList();
        entries.add(new Weighted(term.id(), null, some));
        gone.addAll(some.isEmpty() ? term.clauses() : some);
        clauses.get(term.id()).removeIf(clause -> some.isEmpty() || some.contains(clause));
      }
    }
    both(terms -> terms.remove(entries), lineage -> lineage.remove(gone));
  }

  private void replace(List<Weighted> entries, Collection<String> exogenous) {
    clauses.clear();
    weights.clear();
    marks.clear();
    marks.addAll(exogenous);
    entries.forEach(this::note);
    if (measure != null) {
      chances.keySet().removeIf(fact -> random.nextInt(4) == 0);
      chances.putAll(
          someChances(
              stock.stream()
                  .flatMap(List::stream)
                  .filter(fact -> random.nextInt(4) == 0)
                  .toList()));
    }
    both(
        terms -> terms.replace(entries, exogenous, chances),
        lineage -> lineage.replace(clausesOf(entries), exogenous, chances));
  }

  private void measure(Measure next) {
    measurement =
        random.nextInt(3) > 0 || kindOfChances == 0
            ? Measurement.of(next)
            : new Measurement(next, someChance());
    solver.measure(measurement);
    twin.measure(measurement);
  }

  private Map<String, Double> someChances(List<String> facts) {
    Map<String, Double> given = new TreeMap<>();
    facts.stream().filter(fact -> kindOfChances > 0).forEach(fact -> given.put(fact, someChance()));
    return given;
  }

  private double someChance() {
    return switch (kindOfChances) {
      case 1 -> random.nextInt(2);
      case 2 -> random.nextInt(9) / 8.0;
      case 3 -> random.nextDouble();
      case 4 -> random.nextInt(3) == 0 ? random.nextInt(2) : random.nextDouble();
      default -> EDGES.get(random.nextInt(EDGES.size()));
    };
  }

  private static List<Collection<String>> clausesOf(List<Weighted> entries) {
    return entries.stream().<Collection<String>>flatMap(entry -> entry.clauses().stream()).toList();
  }

  private void note(Weighted entry) {
    Set<Set<String>> own = clauses.computeIfAbsent(entry.id(), id -> new LinkedHashSet<>());
    entry.clauses().forEach(clause -> own.add(new TreeSet<>(clause)));
    BigDecimal kept = weights.getOrDefault(entry.id(), BigDecimal.ONE);
    weights.put(entry.id(), entry.weight() == null ? kept : entry.weight());
  }

  private void both(Consumer<Terms> ofTerms, Consumer<Lineage> ofLineage) {
    clauses.values().removeIf(Set::isEmpty);
    weights.keySet().retainAll(clauses.keySet());
    for (Solver each : List.of(solver, twin)) {
      if (each instanceof AggregateSolver own) {
        ofTerms.accept(own.terms());
      } else {
        ofLineage.accept(((IncrementalSolver) each).lineage());
      }
    }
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
