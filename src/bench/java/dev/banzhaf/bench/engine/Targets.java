package dev.banzhaf.bench.engine;

import static dev.banzhaf.bench.engine.Markdown.number;
import static dev.banzhaf.bench.engine.Markdown.time;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The table of what the engine aims for, and whether it gets there. */
final class Targets {
  /** The engine's result and another method's, on one lineage. */
  private record Pair(Result ours, Result theirs) {
    double speedUp() {
      return theirs.seconds() / ours.seconds();
    }
  }

  private final Results results;
  private final List<Workload> workloads;
  private final String peer;
  private final Caps caps;
  private final Markdown table = new Markdown("Work", "Target", "Measured", "Met");

  private Targets(Results results, List<Workload> workloads, String peer, Caps caps) {
    this.results = results;
    this.workloads = workloads;
    this.peer = peer;
    this.caps = caps;
  }

  static String table(Results results, List<Workload> workloads, String peer, Caps caps) {
    Targets targets = new Targets(results, workloads, peer, caps);
    targets.exactAgainstPeer();
    targets.neverSlower(Method.PEER, peer);
    targets.neverSlower(Method.SIG22, Method.SIG22.title);
    targets.topAgainstExact();
    targets.wide(
        "`TOP`, k 10, epsilon 0.01, on each wide lineage",
        Method.TOP10,
        caps.full() / 30,
        Integer.MAX_VALUE);
    targets.wide("The same with k 100", Method.TOP100, caps.full(), Integer.MAX_VALUE);
    targets.wide(
        "`APPROX`, epsilon 0.1, on wide lineages up to width " + Caps.APPROX_WIDTH,
        Method.APPROX,
        2 * caps.full(),
        Caps.APPROX_WIDTH);
    for (Huge shape : Huge.values()) {
      targets.huge(shape);
    }
    return targets.table.toString();
  }

  private void exactAgainstPeer() {
    List<Pair> all = pairs(Method.EXACT, Method.PEER, work -> !work.isWide(), 0.1);
    List<Pair> finished = all.stream().filter(pair -> pair.theirs.finished()).toList();
    if (!all.isEmpty()) {
      row(
          "`EXACT`, where " + peer + " takes 0.1 s or more",
          "100 times as fast, by geometric mean",
          "%s times on %d lineages; %s times on the %d that it finishes"
              .formatted(
                  number(mean(all)),
                  all.size(),
                  finished.isEmpty() ? Markdown.NONE : number(mean(finished)),
                  finished.size()),
          all,
          mean(all) >= 100);
    }
  }

  private void neverSlower(Method other, String name) {
    List<Pair> pairs = pairs(Method.EXACT, other, work -> !work.isWide(), 0.001);
    if (!pairs.isEmpty()) {
      long slower = pairs.stream().filter(pair -> pair.speedUp() < 1).count();
      row(
          "`EXACT`, where " + name + " takes 1 ms or more",
          "never slower",
          "slower on %d of %d; %s".formatted(slower, pairs.size(), worst(pairs)),
          pairs,
          slower == 0);
    }
  }

  private void topAgainstExact() {
    List<Pair> pairs =
        pairs(Method.TOP10, Method.EXACT, work -> !work.isWide() && work.width() >= 14, 0);
    if (!pairs.isEmpty()) {
      row(
          "`TOP`, k 10, epsilon 0.01, at width 14 or more",
          "10 times as fast as `EXACT`, by geometric mean; never over 1.5 times slower",
          "%s times on %d lineages; %s".formatted(number(mean(pairs)), pairs.size(), worst(pairs)),
          pairs,
          mean(pairs) >= 10 && pairs.stream().allMatch(pair -> pair.speedUp() >= 1 / 1.5));
    }
  }

  private void wide(String work, Method method, double limit, int mostWidth) {
    List<Result> runs =
        results.of(
            method, workloads.stream().filter(w -> w.isWide() && w.width() <= mostWidth).toList());
    if (!runs.isEmpty()) {
      long met = runs.stream().filter(run -> run.finished() && run.seconds() <= limit).count();
      Result slowest = runs.stream().max(Comparator.comparingDouble(Result::seconds)).orElseThrow();
      table.row(
          work,
          "settled in " + time(limit),
          "%d of %d; the slowest takes %s".formatted(met, runs.size(), time(slowest)),
          verdict(met == runs.size()));
    }
  }

  private void huge(Huge shape) {
    Optional<Result> whole = results.of(Method.HUGE, shape.id(shape.clauses));
    Optional<Result> tenth = results.of(Method.HUGE, shape.id(shape.clauses / 10));
    if (whole.isPresent() && tenth.isPresent()) {
      boolean finished = whole.get().finished() && tenth.get().finished();
      double growth = whole.get().seconds() / tenth.get().seconds();
      table.row(
          shape.title + ", `TOP`",
          "settled under a 1 GB heap, in at most 15 times the time of a tenth of it",
          time(whole.get())
              + " against "
              + time(tenth.get())
              + (finished ? ": " + number(growth) + " times" : ""),
          verdict(finished && growth <= 15));
    }
  }

  /** A time-out counts as its cap, which would flatter the engine if the time-out were its own. */
  private void row(String work, String target, String measured, List<Pair> pairs, boolean met) {
    long unsettled = pairs.stream().filter(pair -> !pair.ours.finished()).count();
    String remark =
        unsettled == 0 ? "" : "; " + unsettled + " did not settle in " + time(caps.full());
    table.row(work, target, measured + remark, verdict(met && unsettled == 0));
  }

  private List<Pair> pairs(
      Method ours, Method theirs, Predicate<Workload> test, double leastSeconds) {
    List<Pair> pairs = new ArrayList<>();
    for (Workload work : workloads.stream().filter(test).toList()) {
      Optional<Result> other =
          results.of(theirs, work.id()).filter(r -> r.seconds() >= leastSeconds);
      results
          .of(ours, work.id())
          .flatMap(own -> other.map(o -> new Pair(own, o)))
          .ifPresent(pairs::add);
    }
    return pairs;
  }

  private static double mean(List<Pair> pairs) {
    return Math.exp(
        pairs.stream().mapToDouble(pair -> Math.log(pair.speedUp())).average().orElseThrow());
  }

  private static String worst(List<Pair> pairs) {
    Pair worst = pairs.stream().min(Comparator.comparingDouble(Pair::speedUp)).orElseThrow();
    return "at worst "
        + number(worst.speedUp())
        + " times as fast (`"
        + worst.ours.lineage()
        + "`)";
  }

  static String verdict(boolean met) {
    return met ? "yes" : "**no**";
  }
}
