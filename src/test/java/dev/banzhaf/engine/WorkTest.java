package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Program;
import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.storage.WatchedPages;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rounds keep to their budget, their cap and a small call stack, whatever the lineage. */
class WorkTest {
  private static final long BUDGET = 50_000;

  @Test
  void roundsOnTheWidestLineageKeepToTheBudget() throws IOException {
    assertKeepsToBudget(RealLineage.clauses("wide/2b_author_name"), 800);
  }

  @ParameterizedTest
  @ValueSource(strings = {"hierarchy", "join"})
  void roundsOn76000ClausesKeepToTheBudget(String shape) {
    Random random = new Random(7);
    assertKeepsToBudget(
        shape.equals("join")
            ? Shapes.join(random, "", 20_000, 76_000)
            : Shapes.hierarchy(random, 25, 76_000),
        1_500);
  }

  @Test
  void roundsOnManyEqualCoresKeepToTheBudget() {
    List<List<String>> lineage = new ArrayList<>();
    for (int i = 0; i < 2_000; i++) {
      lineage.addAll(Shapes.join(new Random(1), "p" + i + ":", 5, 20));
    }
    assertKeepsToBudget(lineage, 1_500);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dense", "rough"})
  void tablesFitAHeapOfThreeTimesTheCap(String shape) {
    Program solved = Program.run("", Program.java("-Xmx96m", Capped.class.getName(), shape));
    assertThat(solved.output().strip()).isEqualTo("SETTLED");
  }

  /** Solves a lineage whose tables are far larger than its width suggests. */
  static final class Capped {
    public static void main(String[] args) {
      IncrementalSolver tree = Solving.tree(args[0].equals("dense") ? dense() : rough());
      Effort effort = new Effort(10_000_000, 32 << 20, 10_000);
      System.out.println(
          Solving.of(tree, new Policy(Goal.APPROX, 10, 1e-6), effort, 500).last().progress());
    }

    /** Hundreds of rows meet in one bag, and each product of them may be of full width. */
    private static List<List<String>> dense() {
      return Shapes.even(new Random(1), 18, 3_000, 7);
    }

    /** Doubles cannot hold the chance that all of 1,100 facts are absent. */
    private static List<List<String>> rough() {
      List<List<String>> clauses = Shapes.product(Shapes.parse("r0 t0"), Shapes.anyOf("z", 1_100));
      for (int i = 1; i < 15 * 15; i++) {
        clauses.add(List.of("r" + i / 15, "s" + i, "t" + i % 15));
      }
      return clauses;
    }
  }

  @Test
  void aLongChainNeedsNoDeepStack() throws Exception {
    Ranking ranking = onSmallStack(Shapes.chain(30_000), Policy.DEFAULT);
    // An end is the one neighbour that is in no other clause, so the facts next to the ends lead.
    assertThat(ranking.facts().subList(0, 2))
        .extracting(FactBounds::fact)
        .containsExactlyInAnyOrder("link:1", "link:29999");
  }

  /** x0 or y0 and (x1 or y1 and (x2 or ...)). */
  @Test
  void aDeepNestNeedsNoDeepStack() throws Exception {
    int depth = 400;
    List<List<String>> lineage = new ArrayList<>();
    List<String> outer = new ArrayList<>();
    for (int i = 0; i < depth; i++) {
      lineage.addAll(Shapes.product(List.of(outer), Shapes.parse("x" + i)));
      outer.add("y" + i);
    }
    List<FactBounds> facts = onSmallStack(lineage, Solving.EXACT).facts();
    assertThat(facts).hasSize(2 * depth - 1);
    assertThat(facts.get(0).fact()).isEqualTo("x0");
    assertThat(facts.get(facts.size() - 1).value()).isEqualTo(BigInteger.ONE);
  }

  private static void assertKeepsToBudget(List<List<String>> lineage, int rounds) {
    Solving run = Solving.of(Solving.tree(lineage), Policy.DEFAULT, Solving.budget(BUDGET), rounds);
    assertThat(run.last().facts().get(0).lower()).as("past the first rebuild").isPositive();
    assertThat(run.worstRound()).isBetween(BUDGET, 2 * BUDGET);
  }

  /** Solves, saves, loads and empties the lineage. */
  private static Ranking onSmallStack(List<List<String>> lineage, Policy policy) throws Exception {
    FutureTask<Ranking> task =
        new FutureTask<>(
            () -> {
              IncrementalSolver tree = Solving.tree(lineage);
              Ranking ranking = Solving.settle(tree, policy).last();
              WatchedPages pages = new WatchedPages();
              IncrementalSolver loaded = Solving.load(tree.save(pages), pages, Tuning.DEFAULT);
              assertThat(loaded.refine(policy, Effort.DEFAULT).facts()).isEqualTo(ranking.facts());
              loaded.lineage().remove(lineage);
              assertThat(Solving.settle(loaded, policy).last().facts()).isEmpty();
              return ranking;
            });
    new Thread(null, task, "small stack", 160 << 10).start();
    return task.get();
  }
}
