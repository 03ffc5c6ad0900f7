package dev.banzhaf.bench.engine;

import static java.util.stream.Collectors.toMap;

import dev.banzhaf.engine.FactBounds;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.reference.ChancePowers;
import dev.banzhaf.reference.Circuit;
import dev.banzhaf.reference.ExactShapley;
import dev.banzhaf.reference.Reference;
import dev.banzhaf.reference.SampledShapley;
import dev.banzhaf.reference.TooHardException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Holds each timed {@link Job}'s list against the best evidence there is, and keeps the score. */
final class MeasureChecker {
  private static final int ORDERS = 100_000;

  private record Evidence(String name, Reference reference) {}

  private final long work;
  private final Map<String, Evidence> shapley = new HashMap<>();
  private final Map<String, List<Result.Check>> checks = new TreeMap<>();

  /** Exact methods get this much work on one lineage. */
  MeasureChecker(long work) {
    this.work = work;
  }

  void check(Workload lineage, Job job, Job.Outcome outcome) {
    List<FactBounds> listed = outcome.last().facts();
    if (job.measure() == Measure.BANZHAF && job.chances().isEmpty()) {
      if (lineage.truth() != null) {
        note(new Result.Check("reference values", listed.size(), lineage.truth().faults(listed)));
      }
      return;
    }
    Evidence evidence =
        job.measure() == Measure.SHAPLEY
            ? shapley.computeIfAbsent(lineage.id(), id -> shapley(job))
            : atChances(job);
    List<String> faults = new ArrayList<>(evidence.reference.intervalFaults(listed));
    if (listed.size() < Math.min(job.policy().k(), evidence.reference.powers().size())) {
      faults.add("only " + listed.size() + " facts are listed");
    }
    if (outcome.settled() && job.policy().goal() == Goal.TOP) {
      faults.addAll(evidence.reference.orderFaults(listed, job.policy().epsilon()));
    } else if (outcome.settled()) {
      faults.addAll(Reference.wholeListFaults(listed, job.policy().epsilon()));
    }
    faults.stream().limit(5).forEach(fault -> System.err.println(lineage.id() + ": " + fault));
    note(new Result.Check(evidence.name, listed.size(), faults.size()));
  }

  private Evidence shapley(Job job) {
    try {
      return new Evidence("exact Shapley values", ExactShapley.of(job.clauses(), work));
    } catch (TooHardException e) {
      return new Evidence("sampled Shapley values", SampledShapley.of(job.clauses(), ORDERS));
    }
  }

  private Evidence atChances(Job job) {
    try {
      return new Evidence(
          "powers at the chances, to 35 digits",
          ChancePowers.of(Circuit.of(job.clauses(), work), job.chances()));
    } catch (TooHardException e) {
      Policy exact = new Policy(Goal.EXACT, Policy.MAX_K, 0);
      Job own = new Job(job.clauses(), job.measure(), job.chances(), exact, job.maxRounds());
      Job.Outcome solved = own.once();
      if (!solved.settled()) {
        throw new IllegalStateException("no method gives the powers to check against", e);
      }
      return new Evidence(
          "the engine's `EXACT` at the chances",
          new Reference(
              solved.last().facts().stream()
                  .collect(
                      toMap(FactBounds::fact, f -> new Reference.Range(f.lower(), f.upper())))));
    }
  }

  void note(Result.Check check) {
    checks.computeIfAbsent(check.against(), name -> new ArrayList<>()).add(check);
  }

  boolean foundFaults() {
    return checks.values().stream().flatMap(List::stream).anyMatch(check -> check.faults() > 0);
  }

  Markdown table() {
    Markdown table = new Markdown("Held against", "Lists", "Facts in them", "Faults");
    checks.forEach(
        (name, all) ->
            table.row(
                name,
                all.size(),
                all.stream().mapToInt(Result.Check::facts).sum(),
                all.stream().mapToInt(Result.Check::faults).sum()));
    return table;
  }
}
