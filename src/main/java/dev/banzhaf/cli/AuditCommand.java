package dev.banzhaf.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.audit.Audit;
import dev.banzhaf.audit.AuditScope;
import dev.banzhaf.audit.Report;
import dev.banzhaf.audit.Report.Count;
import dev.banzhaf.wire.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "audit",
    description = "Derive the published updates again, and compare them. Writes nothing.",
    footer = {
      "",
      "Examples:",
      "  banzhaf audit",
      "  banzhaf audit --answer q5/FRANCE --from-offset 100 --to-offset 200 --json",
      "",
      "Exit status: 0 passed; 1 a difference was found, or something could not be checked."
    })
final class AuditCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--answer",
      paramLabel = "ID",
      description = "Only this answer; repeat it for several. Default: all.")
  private List<String> answers = new ArrayList<>();

  @Option(
      names = "--from-offset",
      paramLabel = "N",
      description = "Only updates of events from this offset on, in every partition.")
  private long from;

  @Option(
      names = "--to-offset",
      paramLabel = "N",
      description = "Only updates of events up to this offset, inclusive.")
  private long to = Long.MAX_VALUE;

  @Option(
      names = "--max-rounds",
      paramLabel = "N",
      description =
          "Rounds to spend on the true values after one event, where another engine version wrote the updates. Default: ${DEFAULT-VALUE}.")
  private int maxRounds = 1_000;

  @Option(names = "--json", description = "Print the report as one JSON object.")
  private boolean json;

  @Mixin private KafkaOptions kafka;

  @Override
  public Integer call() {
    SettingsOptions.require(from >= 0, "--from-offset", "at least 0", from);
    SettingsOptions.require(to >= from, "--to-offset", "at least " + from, to);
    SettingsOptions.require(maxRounds >= 1, "--max-rounds", "at least 1", maxRounds);
    Report report;
    try (Progress progress = new Progress(spec.commandLine().getErr())) {
      AuditScope scope = new AuditScope(Set.copyOf(answers), from, to);
      int threads = Explainer.defaultThreads(Settings.DEFAULT);
      report =
          new Audit(scope, threads, maxRounds, progress::show).run(kafka.connect(), kafka.topics());
    }
    int exitCode = report.passed() ? ExitCode.OK : ExitCode.SOFTWARE;
    try {
      for (String line : json ? List.of(json(report)) : lines(report)) {
        spec.commandLine().getOut().println(Printable.of(line));
      }
    } catch (StandardOutput.ClosedException e) {
      return exitCode; // a reader that leaves early must not turn a difference into a pass
    }
    return exitCode;
  }

  private static List<String> lines(Report report) {
    List<String> lines = new ArrayList<>();
    report.findings().forEach(finding -> lines.add(finding.describe()));
    long differences = report.get(Count.DIFFERENCES);
    long unchecked = report.get(Count.UNCHECKED);
    if (differences + unchecked > lines.size()) {
      lines.add("... and " + (differences + unchecked - lines.size()) + " more");
    }
    lines.add(
        "%s: %s and %s derived again and equal."
            .formatted(
                count(report, Count.ANSWERS, "answer"),
                count(report, Count.IDENTICAL_UPDATES, "update"),
                count(report, Count.TOP_K_RECORDS, "top-k record")));
    if (report.get(Count.SOUND_UPDATES) > 0) {
      lines.add(
          count(report, Count.SOUND_UPDATES, "update")
              + " of another engine version checked for soundness against the true values, not byte for byte.");
    }
    if (report.get(Count.PENDING_ANSWERS) > 0) {
      lines.add(
          "The processor has yet to reach the latest events of "
              + count(report, Count.PENDING_ANSWERS, "answer")
              + ".");
    }
    if (report.get(Count.UNKNOWN_SCHEMA_ANSWERS) > 0) {
      lines.add(
          "Events of "
              + count(report, Count.UNKNOWN_SCHEMA_ANSWERS, "answer")
              + " can be read now, but were left out: the processor rejected them for an unknown schema or field.");
    }
    if (differences > 0) {
      lines.add("Failed: " + count(report, Count.DIFFERENCES, "difference") + ".");
    } else {
      lines.add(unchecked > 0 ? "Incomplete: not everything could be checked." : "Passed.");
    }
    return lines;
  }

  private static String count(Report report, Count what, String noun) {
    return UpdateTable.count(report.get(what), noun);
  }

  private static String json(Report report) {
    ObjectMapper mapper = new ObjectMapper();
    ObjectNode json = mapper.createObjectNode().put("passed", report.passed());
    json.put("answers", report.get(Count.ANSWERS));
    json.put("identicalUpdates", report.get(Count.IDENTICAL_UPDATES));
    json.put("soundUpdates", report.get(Count.SOUND_UPDATES));
    json.put("topKRecords", report.get(Count.TOP_K_RECORDS));
    json.put("pendingAnswers", report.get(Count.PENDING_ANSWERS));
    json.put("unknownSchemaAnswers", report.get(Count.UNKNOWN_SCHEMA_ANSWERS));
    json.put("differences", report.get(Count.DIFFERENCES));
    json.put("unchecked", report.get(Count.UNCHECKED));
    return json.set("findings", mapper.valueToTree(report.findings())).toString();
  }
}
