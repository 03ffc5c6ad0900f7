package dev.banzhaf.bench.engine;

import static java.util.stream.Collectors.toMap;

import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.FactBounds;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.IncrementalSolver;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

/** This project's engine, from the clauses as text to a settled list, with its default effort. */
final class Engine implements Solver {
  private final Policy policy;
  private List<FactBounds> listed = List.of();
  private boolean settled;

  Engine(Policy policy) {
    this.policy = policy;
  }

  @Override
  public Estimate solve(Lineage lineage, Run run) {
    IncrementalSolver tree = new IncrementalSolver();
    tree.lineage().replace(lineage.clauses(), List.of(), Map.of());
    Ranking.Progress progress;
    do {
      Ranking ranking = tree.refine(policy, Effort.DEFAULT);
      progress = ranking.progress();
      listed = ranking.facts();
      settled = progress == Ranking.Progress.SETTLED;
      if (progress != Ranking.Progress.REFINING) {
        run.stop();
      }
      try {
        run.spend(ranking.work());
      } finally {
        if (policy.goal() == Goal.APPROX) {
          run.note(() -> midpoints(lineage), this::provenError);
        }
      }
    } while (progress == Ranking.Progress.REFINING);
    if (!settled) {
      throw new Run.OutOfTime(); // the tree is at its cap, so more time would not help
    }
    return midpoints(lineage);
  }

  /** What the latest round listed, also of a run that ran out of time. */
  List<FactBounds> listed() {
    return listed;
  }

  boolean settled() {
    return settled;
  }

  private double provenError() {
    return listed.stream().mapToDouble(f -> Interval.error(f.lower(), f.upper())).max().orElse(0);
  }

  private Estimate midpoints(Lineage lineage) {
    return new Estimate(
        listed.stream()
            .collect(
                toMap(
                    f -> lineage.number(f.fact()),
                    f -> f.lower().add(f.upper()).divide(BigDecimal.valueOf(2)))));
  }
}
