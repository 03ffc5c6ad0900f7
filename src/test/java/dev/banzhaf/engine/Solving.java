package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.storage.Pages;
import dev.banzhaf.engine.sum.SumTuning;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;

/**
 * Rounds up to the first that is not refining.
 *
 * @param work of all rounds together
 * @param worstRound the most work in one round
 */
record Solving(Ranking last, int rounds, long work, long worstRound) {
  static final Policy EXACT = new Policy(Goal.EXACT, 10, 0.01);

  /** Every goal, and those that order facts at epsilon 0 as well. */
  static final List<Policy> POLICIES =
      List.of(
          EXACT,
          new Policy(Goal.APPROX, 10, 0.01),
          Policy.DEFAULT,
          new Policy(Goal.TOP, 10, 0),
          new Policy(Goal.RANK, 10, 0.01),
          new Policy(Goal.RANK, 10, 0));

  static Effort budget(long units) {
    return new Effort(units, Effort.DEFAULT.maxTreeBytes(), Effort.DEFAULT.maxExactFacts());
  }

  static IncrementalSolver tree(List<List<String>> clauses) {
    IncrementalSolver tree = new IncrementalSolver();
    tree.lineage().add(clauses);
    return tree;
  }

  static IncrementalSolver load(byte[] root, Pages pages, Tuning tuning) {
    return (IncrementalSolver) Solver.load(root, pages, around(tuning));
  }

  /** A tuning of which only the tree's part counts. */
  static SumTuning around(Tuning tuning) {
    return new SumTuning(tuning, 0, 0, 0, 0, 0, 0, 0, 0);
  }

  static Solving of(Solver tree, Policy policy, Effort effort, int maxRounds) {
    long work = 0;
    long worst = 0;
    for (int round = 1; ; round++) {
      Ranking ranking = tree.refine(policy, effort);
      boolean refining = ranking.progress() == Ranking.Progress.REFINING;
      work += ranking.work();
      worst = Math.max(worst, ranking.work());
      if (!refining || round == maxRounds) {
        return new Solving(ranking, round, work, worst);
      }
    }
  }

  static Solving settle(Solver tree, Policy policy) {
    Solving run = of(tree, policy, Effort.DEFAULT, 1_000);
    assertThat(run.last.progress()).isEqualTo(Ranking.Progress.SETTLED);
    return run;
  }

  /** Settles a new tree, with every round held against these values. */
  static Ranking refereed(
      List<List<String>> clauses, Map<String, BigInteger> values, Policy policy, Effort effort) {
    IncrementalSolver tree = tree(clauses);
    Ranking last = new Referee(values, policy, effort).follow(tree, effort);
    assertThat(last.progress()).as("%s", policy).isEqualTo(Ranking.Progress.SETTLED);
    return last;
  }
}
