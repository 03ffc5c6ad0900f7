package dev.banzhaf.bench.engine;

import static dev.banzhaf.bench.engine.Markdown.time;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.banzhaf.answer.Event;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Aggregation;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The command that times the engine on aggregates. */
@Command(
    name = "src/bench/aggregates",
    sortOptions = false,
    description = "Times maxima over a folder of lineages, and a sum of a million terms.")
final class AggregateBenchmark implements Callable<Integer> {
  @Mixin private FolderOptions options;

  private final Markdown table = new Markdown("Work", "Target", "Measured", "Met");

  public static void main(String[] args) {
    System.exit(new CommandLine(new AggregateBenchmark()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    maxima(Workload.in(options.folder).stream().filter(work -> !work.isWide()).toList());
    LargeSum.measure(table);
    options.show(Map.of("aggregates", table));
    return 0;
  }

  private void maxima(List<Workload> workloads) throws IOException, InterruptedException {
    Timing.warmUp(workloads, work -> seconds(terms(work)));
    List<Double> all = new ArrayList<>();
    Ratios slow = new Ratios();
    for (Workload work : workloads) {
      List<Event.Term> terms = terms(work);
      double best = Timing.best(() -> seconds(terms), seconds -> seconds);
      Result theirs = options.peer == null ? null : runPeer(work, terms);
      System.err.printf(
          "%-42s %10s %12s%n", work.id(), time(best), theirs == null ? "" : time(theirs));
      all.add(best);
      if (theirs != null && theirs.seconds() >= Ratios.SLOW_PEER_SECONDS) {
        slow.put(work.id(), theirs.seconds() / best);
      }
    }
    all.sort(Comparator.naturalOrder());
    long settled = all.stream().filter(Double::isFinite).count();
    table.row(
        "`MAX`, top 10, with a term for each clause",
        "all settle",
        "%d of %d; the median takes %s, and the slowest %s"
            .formatted(
                settled,
                all.size(),
                time(all.get(all.size() / 2)),
                time(all.get((int) Math.max(0, settled - 1)))),
        Targets.verdict(settled == all.size()));
    if (!slow.isEmpty()) {
      table.row(
          "The same, where " + options.peerName + " takes 0.1 s or more",
          "100 times as fast",
          "%s; under 100 on %d, at worst %s"
              .formatted(slow.summary(), slow.under(100), slow.least()),
          Targets.verdict(slow.under(100) == 0));
    }
  }

  /** The weights are prices from 0.01 to 1,000. */
  private List<Event.Term> terms(Workload work) {
    Random random = options.random(work);
    List<Event.Term> terms = new ArrayList<>();
    for (List<String> clause : work.lineage().clauses()) {
      BigDecimal weight = BigDecimal.valueOf(1 + random.nextInt(100_000), 2);
      terms.add(new Event.Term("term:" + terms.size(), weight, List.of(clause)));
    }
    return terms;
  }

  /** From the terms as text to a settled list. Infinite if it does not settle. */
  private static double seconds(List<Event.Term> terms) {
    Run run = Run.unlimited();
    Aggregation max = Aggregation.of(Aggregate.MAX);
    terms.forEach(term -> max.add(term.id(), term.weight(), term.clauses()));
    boolean settled = max.solve(Policy.DEFAULT).progress() == Ranking.Progress.SETTLED;
    return settled ? run.seconds() : Double.POSITIVE_INFINITY;
  }

  private Result runPeer(Workload work, List<Event.Term> terms)
      throws IOException, InterruptedException {
    Path file = Files.createTempFile("banzhaf-maximum", ".json");
    try {
      new ObjectMapper().writeValue(file.toFile(), Map.of("aggregate", "MAX", "terms", terms));
      return Peer.outside(options.peer)
          .run(new Workload(work.id(), file, work.lineage(), -1, null), options.cap);
    } finally {
      Files.delete(file);
    }
  }
}
