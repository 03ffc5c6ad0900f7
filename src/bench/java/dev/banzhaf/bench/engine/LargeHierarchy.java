package dev.banzhaf.bench.engine;

import static dev.banzhaf.bench.engine.Markdown.time;

import dev.banzhaf.engine.FactBounds;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Shapes;
import dev.banzhaf.reference.HierarchicalShapley;
import dev.banzhaf.reference.Reference;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The top 10 of the hierarchical lineage under each measure, in a JVM with a small heap. */
final class LargeHierarchy {
  private LargeHierarchy() {}

  /** Takes the most rounds. Prints both times, the facts listed and their faults, if it settles. */
  public static void main(String[] args) {
    List<List<String>> clauses = Shapes.hierarchical(Huge.HIERARCHICAL.clauses);
    int rounds = Integer.parseInt(args[0]);
    Job.Outcome shapley = warm(new Job(clauses, Measure.SHAPLEY, Map.of(), Policy.DEFAULT, rounds));
    Job.Outcome banzhaf = warm(new Job(clauses, Measure.BANZHAF, Map.of(), Policy.DEFAULT, rounds));
    if (shapley.settled() && banzhaf.settled()) {
      List<FactBounds> listed = shapley.last().facts();
      Reference truth = HierarchicalShapley.of(clauses);
      int faults =
          truth.intervalFaults(listed).size()
              + truth.orderFaults(listed, Policy.DEFAULT.epsilon()).size();
      System.out.print(
          shapley.seconds() + " " + banzhaf.seconds() + " " + listed.size() + " " + faults);
    }
  }

  private static Job.Outcome warm(Job job) {
    Timing.warmUp(List.of(job), Job::once);
    return job.best();
  }

  static void measure(Markdown table, MeasureChecker checker, int maxRounds) throws IOException {
    String[] words = Peer.inSmallHeap(LargeHierarchy.class, maxRounds);
    boolean settled = words.length == 4;
    table.row(
        Huge.HIERARCHICAL.title + ", `SHAPLEY`, top 10",
        "settles under a 1 GB heap",
        settled
            ? "%s, against %s under `BANZHAF`"
                .formatted(time(Double.parseDouble(words[0])), time(Double.parseDouble(words[1])))
            : Markdown.NONE,
        Targets.verdict(settled));
    if (settled) {
      checker.note(
          new Result.Check(
              "the hierarchy's formula", Integer.parseInt(words[2]), Integer.parseInt(words[3])));
    }
  }
}
