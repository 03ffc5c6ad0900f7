package dev.banzhaf.bench.engine;

import static dev.banzhaf.bench.engine.Markdown.time;
import static dev.banzhaf.engine.Measure.BANZHAF;
import static dev.banzhaf.engine.Measure.SHAPLEY;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.bench.engine.Job.Outcome;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The command that times Shapley values and chances, each beside its baseline. */
@Command(
    name = "src/bench/shapley",
    sortOptions = false,
    description = "Times Shapley values and chances. Exits 1 if a result is wrong.")
final class ShapleyBenchmark implements Callable<Integer> {
  private static final Policy ALL_VALUES = new Policy(Goal.APPROX, 10, 0.01);
  private static final Policy WIDE_TOP = new Policy(Goal.TOP, 10, 0.05);
  private static final String BANZHAF_TOP = "`BANZHAF`, top 10";
  private static final String SHAPLEY_TOP = "`SHAPLEY`, top 10";

  private enum Row {
    TOP,
    ALL,
    WIDE,
    CHANCES,
    HUGE
  }

  @Mixin private FolderOptions options;

  @Option(names = "--rows", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}.")
  private Set<Row> rows = EnumSet.allOf(Row.class);

  @Option(names = "--lineages", paramLabel = "TEXT", description = "Only those named with this.")
  private String only = "";

  @Option(names = "--max-rounds", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  private int maxRounds = Settings.DEFAULT.maxRounds();

  @Option(
      names = "--check-work",
      paramLabel = "N",
      description = "For an exact check of one lineage, before a weaker one takes its place.")
  private long checkWork = 10_000_000;

  private final Markdown targets = new Markdown("Work", "Target", "Measured", "Met");
  private final Set<String> columns = new LinkedHashSet<>();
  private final Map<String, Map<String, String>> cells = new TreeMap<>();
  private MeasureChecker checker;

  public static void main(String[] args) {
    CommandLine command = new CommandLine(new ShapleyBenchmark());
    System.exit(command.setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    checker = new MeasureChecker(checkWork);
    List<Workload> all =
        Workload.in(options.folder).stream().filter(work -> work.id().contains(only)).toList();
    List<Workload> narrow = all.stream().filter(work -> !work.isWide()).toList();
    List<Workload> wide = all.stream().filter(Workload::isWide).toList();
    if (rows.contains(Row.TOP) && !narrow.isEmpty()) {
      againstBanzhaf(narrow, SHAPLEY_TOP, 30, work -> job(work, SHAPLEY, Policy.DEFAULT));
    }
    if (rows.contains(Row.ALL) && !narrow.isEmpty()) {
      allValues(narrow);
    }
    if (rows.contains(Row.WIDE) && !wide.isEmpty()) {
      wide(wide);
    }
    if (rows.contains(Row.CHANCES) && !narrow.isEmpty()) {
      againstBanzhaf(narrow, "`BANZHAF` with seeded chances, top 10", 1.5, this::withChances);
    }
    if (rows.contains(Row.HUGE)) {
      LargeHierarchy.measure(targets, checker, maxRounds);
    }
    Map<String, Markdown> tables = new LinkedHashMap<>();
    tables.put("shapleyLineages", lineages());
    tables.put("shapleyChecks", checker.table());
    tables.put("shapley", targets);
    options.show(tables);
    return checker.foundFaults() ? 1 : 0;
  }

  private void againstBanzhaf(
      List<Workload> workloads, String title, double most, Function<Workload, Job> jobs) {
    Function<Workload, Job> baseline = work -> job(work, BANZHAF, Policy.DEFAULT);
    Timing.warmUp(
        workloads, work -> List.of(jobs.apply(work), baseline.apply(work)).forEach(Job::once));
    Ratios ratios = new Ratios();
    int unsettled = 0;
    for (Workload work : workloads) {
      Outcome base = timed(work, BANZHAF_TOP, baseline.apply(work));
      Outcome own = timed(work, title, jobs.apply(work));
      ratios.put(work.id(), own.seconds() / base.seconds());
      unsettled += own.settled() && base.settled() ? 0 : 1;
    }
    targets.row(
        title,
        "at most " + Markdown.number(most) + " times the time of " + BANZHAF_TOP,
        ratios.summary() + "; at worst " + ratios.greatest() + remark(unsettled),
        Targets.verdict(ratios.mean() <= most && unsettled == 0));
  }

  private void allValues(List<Workload> workloads) throws IOException, InterruptedException {
    String title = "`SHAPLEY`, all within 1%";
    Timing.warmUp(workloads, work -> job(work, SHAPLEY, ALL_VALUES).once());
    Ratios slow = new Ratios();
    Ratios finished = new Ratios();
    int unsettled = 0;
    for (Workload work : workloads) {
      Outcome own = timed(work, title, job(work, SHAPLEY, ALL_VALUES));
      unsettled += own.settled() ? 0 : 1;
      if (options.peer != null) {
        Result theirs = Peer.outside(options.peer).run(work, options.cap);
        note(work, options.peerName, time(theirs));
        if (theirs.seconds() >= Ratios.SLOW_PEER_SECONDS) {
          slow.put(work.id(), theirs.seconds() / own.seconds());
          if (theirs.finished()) {
            finished.put(work.id(), theirs.seconds() / own.seconds());
          }
        }
      }
    }
    if (!slow.isEmpty()) {
      targets.row(
          title + ", where " + options.peerName + " takes 0.1 s or more",
          "100 times as fast",
          slow.summary()
              + "; at worst "
              + slow.least()
              + (finished.isEmpty()
                  ? ""
                  : "; where it finishes in " + time(options.cap) + ", " + finished.summary())
              + remark(unsettled),
          Targets.verdict(slow.mean() >= 100 && unsettled == 0));
    }
  }

  private void wide(List<Workload> workloads) {
    List<Outcome> all = new ArrayList<>();
    double slowestBaseline = 0;
    for (Workload work : workloads) {
      Outcome base = timed(work, BANZHAF_TOP, job(work, BANZHAF, WIDE_TOP));
      slowestBaseline = Math.max(slowestBaseline, base.seconds());
      all.add(timed(work, SHAPLEY_TOP, job(work, SHAPLEY, WIDE_TOP)));
    }
    long settled = all.stream().filter(Outcome::settled).count();
    targets.row(
        SHAPLEY_TOP + " at epsilon 0.05, on each wide lineage",
        "settles within " + Markdown.number(maxRounds) + " rounds",
        "%d of %d, in at most %d rounds and %s, against %s under `BANZHAF`"
            .formatted(
                settled,
                all.size(),
                all.stream().mapToInt(Outcome::rounds).max().orElseThrow(),
                time(all.stream().mapToDouble(Outcome::seconds).max().orElseThrow()),
                time(slowestBaseline)),
        Targets.verdict(settled == all.size()));
  }

  private Job job(Workload work, Measure measure, Policy policy) {
    return new Job(work.lineage().clauses(), measure, Map.of(), policy, maxRounds);
  }

  /** Every fact gets its own, evenly from 0 to 1. */
  private Job withChances(Workload work) {
    Random random = options.random(work);
    Map<String, Double> chances = new HashMap<>();
    work.lineage().facts().forEach(fact -> chances.put(fact, random.nextDouble()));
    return new Job(work.lineage().clauses(), BANZHAF, chances, Policy.DEFAULT, maxRounds);
  }

  private Outcome timed(Workload work, String column, Job job) {
    Outcome outcome = job.best();
    note(work, column, outcome + (outcome.rounds() > 1 ? ", " + outcome.rounds() + " rounds" : ""));
    checker.check(work, job, outcome);
    return outcome;
  }

  private void note(Workload work, String column, String cell) {
    System.err.printf("%-42s %-38s %s%n", work.id(), column, cell);
    columns.add(column);
    cells.computeIfAbsent(work.id(), id -> new HashMap<>()).putIfAbsent(column, cell);
  }

  private Markdown lineages() {
    List<String> header = new ArrayList<>(List.of("Lineage"));
    header.addAll(columns);
    Markdown table = new Markdown(header);
    cells.forEach(
        (id, own) -> {
          List<String> row = new ArrayList<>(List.of("`" + id + "`"));
          columns.forEach(column -> row.add(own.getOrDefault(column, Markdown.NONE)));
          table.row(row);
        });
    return table;
  }

  private static String remark(int unsettled) {
    return unsettled == 0 ? "" : "; " + unsettled + " did not settle";
  }
}
