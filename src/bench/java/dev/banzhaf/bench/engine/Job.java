package dev.banzhaf.bench.engine;

import dev.banzhaf.engine.Attribution;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import java.util.List;
import java.util.Map;

/** What the library is asked of one lineage, and in how many rounds of the default budget. */
record Job(
    List<List<String>> clauses,
    Measure measure,
    Map<String, Double> chances,
    Policy policy,
    int maxRounds) {

  /** From the clauses as text to the last list. */
  record Outcome(double seconds, int rounds, Ranking last) {
    boolean settled() {
      return last.progress() == Ranking.Progress.SETTLED;
    }

    @Override
    public String toString() {
      return (settled() ? "" : last.progress() + " after ") + Markdown.time(seconds);
    }
  }

  Outcome once() {
    Run run = Run.unlimited();
    Attribution lineage = Attribution.of(clauses).measure(measure).setChances(chances);
    for (int round = 1; ; round++) {
      Ranking ranking = lineage.refine(policy, Effort.DEFAULT.budget());
      if (ranking.progress() != Ranking.Progress.REFINING || round >= maxRounds) {
        return new Outcome(run.seconds(), round, ranking);
      }
    }
  }

  Outcome best() {
    return Timing.best(this::once, Outcome::seconds);
  }
}
