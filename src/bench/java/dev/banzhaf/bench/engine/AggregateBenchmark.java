package dev.banzhaf.bench.engine;

import static dev.banzhaf.bench.engine.Markdown.number;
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
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command that times the engine on aggregates. */
@Command(
    name = "src/bench/aggregates",
    sortOptions = false,
    description = "Times maxima over a folder of lineages, and a sum of a million terms.")
final class AggregateBenchmark implements Callable<Integer> {
  private static final double SLOW_PEER_SECONDS = 0.1;

  @Parameters(paramLabel = "FOLDER", description = "Holds NAME.json files, at any depth.")
  private Path folder;

  @Option(names = "--peer", paramLabel = "COMMAND", description = "See docs/performance.md.")
  private String peer;

  @Option(names = "--peer-name", paramLabel = "NAME", description = "Its name in the table.")
  private String peerName = "the peer";

  @Option(names = "--cap", paramLabel = "SECONDS", description = "For the peer on one lineage.")
  private double cap = 30;

  @Option(names = "--seed", description = "Of the weights.")
  private long seed = 1;

  @Option(names = "--page", paramLabel = "FILE", description = "Fill this page's table.")
  private Path page;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  /** The engine's seconds on one maximum, and the peer's if it ran. */
  private record Timed(String lineage, double ours, Result theirs) {
    double speedUp() {
      return theirs.seconds() / ours;
    }
  }

  private final Markdown table = new Markdown("Work", "Target", "Measured", "Met");

  public static void main(String[] args) {
    System.exit(new CommandLine(new AggregateBenchmark()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    maxima(Workload.in(folder).stream().filter(work -> !work.isWide()).toList());
    LargeSum.measure(table);
    System.out.print(table);
    if (page != null) {
      Page.fill(page, Map.of("aggregates", table.toString()));
    }
    return 0;
  }

  private void maxima(List<Workload> workloads) throws IOException, InterruptedException {
    Run warmUp = new Run(Run.CPU, 0, null);
    while (warmUp.seconds() < Timing.WARM_UP_SECONDS) {
      workloads.forEach(work -> seconds(terms(work)));
    }
    List<Timed> all = new ArrayList<>();
    for (Workload work : workloads) {
      List<Event.Term> terms = terms(work);
      double best = Double.POSITIVE_INFINITY;
      for (Run repeats = Run.unlimited(); repeats.seconds() < Timing.SECONDS_OF_REPEATS; ) {
        best = Math.min(best, seconds(terms));
      }
      Result theirs = peer == null ? null : runPeer(work, terms);
      System.err.printf(
          "%-42s %10s %12s%n", work.id(), time(best), peer == null ? "" : time(theirs));
      all.add(new Timed(work.id(), best, theirs));
    }
    all.sort(Comparator.comparingDouble(Timed::ours));
    long settled = all.stream().filter(each -> Double.isFinite(each.ours)).count();
    table.row(
        "`MAX`, top 10, with a term for each clause",
        "all settle",
        "%d of %d; the median takes %s, and the slowest %s"
            .formatted(
                settled,
                all.size(),
                time(all.get(all.size() / 2).ours),
                time(all.get((int) Math.max(0, settled - 1)).ours)),
        Targets.verdict(settled == all.size()));
    if (peer != null) {
      againstPeer(all.stream().filter(each -> each.theirs.seconds() >= SLOW_PEER_SECONDS).toList());
    }
  }

  private void againstPeer(List<Timed> slow) {
    Timed worst = slow.stream().min(Comparator.comparingDouble(Timed::speedUp)).orElseThrow();
    double mean =
        Math.exp(slow.stream().mapToDouble(each -> Math.log(each.speedUp())).sum() / slow.size());
    long under = slow.stream().filter(each -> each.speedUp() < 100).count();
    table.row(
        "The same, where " + peerName + " takes 0.1 s or more",
        "100 times as fast",
        "%s times by geometric mean, on %d lineages; under 100 on %d, at worst %s (`%s`)"
            .formatted(number(mean), slow.size(), under, number(worst.speedUp()), worst.lineage),
        Targets.verdict(under == 0));
  }

  /** The weights are prices from 0.01 to 1,000. */
  private List<Event.Term> terms(Workload work) {
    Random random = new Random(seed + work.id().hashCode());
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
      return Peer.outside(peer).run(new Workload(work.id(), file, work.lineage(), -1, null), cap);
    } finally {
      Files.delete(file);
    }
  }
}
