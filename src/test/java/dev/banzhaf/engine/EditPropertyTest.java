package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.bounds.Tunings;
import dev.banzhaf.engine.dtree.Invariants;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.WatchedPages;
import dev.banzhaf.engine.work.HashIndex;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/**
 * Random edits between random numbers of rounds. Every round is held against an independent count,
 * and against a twin tree that is saved and loaded on the way.
 */
class EditPropertyTest {
  private static final int SEEDS = Integer.getInteger("seeds", 250);
  private static final int FIRST_SEED = Integer.getInteger("firstSeed", 0);

  @Test
  void everyRoundHoldsTheTruth() {
    forSeeds(random -> Tuning.DEFAULT);
  }

  @Test
  void everyRoundHoldsTheTruthWhenSmallCoresCountAsWide() {
    forSeeds(
        random ->
            Tunings.small(
                1 << random.nextInt(7),
                random.nextInt(4) == 0 ? 1e9 : 0,
                50 << random.nextInt(6),
                random.nextBoolean() ? 0 : 1_000,
                random.nextBoolean()));
  }

  private static void forSeeds(Function<Random, Tuning> tuning) {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      Random random = new Random(HashIndex.mix(seed));
      try {
        new Story(random, tuning.apply(random)).tell();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  private static final class Story {
    private final Random random;
    private final Tuning tuning;
    private final List<List<String>> stock;
    private final Set<Set<String>> clauses = new LinkedHashSet<>();
    private final Set<String> marks = new HashSet<>();
    private final WatchedPages pages = new WatchedPages();
    private final IncrementalSolver tree;
    private IncrementalSolver twin;

    Story(Random random, Tuning tuning) {
      this.random = random;
      this.tuning = tuning;
      stock = new ArrayList<>(Shapes.any(random));
      if (random.nextBoolean()) {
        // With this many facts, doubles no longer give the values away.
        List<String> longClause =
            new ArrayList<>(Shapes.anyOf("z", 45).stream().map(clause -> clause.get(0)).toList());
        longClause.addAll(stock.get(0).stream().limit(random.nextInt(2)).toList());
        stock.add(longClause);
      }
      tree = new IncrementalSolver(Solving.around(tuning), new PagedRecords());
      twin = new IncrementalSolver(Solving.around(tuning), new PagedRecords());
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
      double epsilon = List.of(0.0, 0.0, 1e-13, 0.01, 0.1, 0.5).get(random.nextInt(6));
      Policy policy = new Policy(Goal.values()[random.nextInt(4)], 1 + random.nextInt(8), epsilon);
      long budget = List.of(500L, 2_000L, 2_000L, 50_000L, 10_000_000L).get(random.nextInt(5));
      Effort effort =
          new Effort(
              rounds < 12 ? budget / 5 : budget, 1 << 28, random.nextInt(4) == 0 ? 5 : 10_000);
      Referee referee = new Referee(Oracle.values(clauses, marks), policy, effort);
      int settled = 0;
      for (int round = 0; round < rounds && settled < 2; round++) {
        if (random.nextInt(2 + round / 4) == 0) {
          byte[] root = twin.save(pages);
          twin = random.nextInt(4) == 0 ? twin : Solving.load(root, pages, tuning);
        }
        Ranking ranking = tree.refine(policy, effort);
        referee.check(ranking);
        assertThat(ranking.clauseCount()).isEqualTo(clauses.size());
        assertThat(twin.refine(policy, effort)).isEqualTo(ranking);
        settled += ranking.progress() == Ranking.Progress.SETTLED ? 1 : 0;
      }
      if (rounds >= 12) {
        assertThat(settled).as("settled rounds").isEqualTo(2);
        Invariants.check(tree);
      }
    }

    private void edit() {
      switch (random.nextInt(8)) {
        case 0, 1 -> add(some(0.3));
        case 2 -> add(List.of(someFacts(), someFacts()));
        case 3, 4 -> {
          List<Set<String>> removed =
              clauses.stream().filter(clause -> random.nextInt(5) == 0).toList();
          removed.forEach(clauses::remove);
          both(each -> each.lineage().remove(removed));
        }
        case 5 -> {
          List<String> deleted = someFacts();
          clauses.removeIf(clause -> deleted.stream().anyMatch(clause::contains));
          deleted.forEach(marks::remove);
          both(each -> each.lineage().deleteFacts(deleted));
        }
        case 6 -> {
          List<String> marked = someFacts();
          marks.addAll(marked);
          both(each -> each.lineage().markExogenous(marked));
        }
        default -> replace(some(0.9), random.nextBoolean() ? someFacts() : List.of());
      }
      if (random.nextInt(4) == 0) {
        edit();
      }
    }

    private void add(List<List<String>> added) {
      added.forEach(clause -> clauses.add(new TreeSet<>(clause)));
      both(each -> each.lineage().add(added));
    }

    private void replace(List<List<String>> wanted, Collection<String> exogenous) {
      clauses.clear();
      wanted.forEach(clause -> clauses.add(new TreeSet<>(clause)));
      marks.clear();
      marks.addAll(exogenous);
      both(each -> each.lineage().replace(wanted, exogenous, Map.of()));
    }

    private void both(Consumer<IncrementalSolver> edit) {
      edit.accept(tree);
      edit.accept(twin);
    }

    private List<List<String>> some(double part) {
      return stock.stream().filter(clause -> random.nextDouble() < part).toList();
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
