package dev.banzhaf.cli;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.source.file.UnreadableFileException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "explain",
    description = "Rank the facts of lineage files, with no Kafka.",
    footer = {
      "",
      "Examples:",
      "  echo '[[\"x\",\"y\"],[\"x\",\"z\"]]' | banzhaf explain -",
      "  banzhaf explain --goal exact --csv lineage.json > values.csv",
      "  banzhaf explain --k 3 --timeout 10 --json events.jsonl",
      "  banzhaf explain --exogenous customer examples/revenue.json"
    })
final class ExplainCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private SettingsOptions settingsOptions;
  @Mixin private OutputOptions output;

  @Option(names = "--trace", description = "Print every round, not only each answer's last.")
  private boolean trace;

  @Mixin private ExplainerOptions engine;
  @Mixin private FileOptions files;

  @Override
  public Integer call() throws InterruptedException {
    Settings settings = settingsOptions.settings();
    UpdatePrinter printer = output.printer(spec.commandLine().getOut());
    Explainer explainer = engine.explainer(settings, trace, printer, spec.commandLine().getErr());
    try {
      return explainer.explain(files.read());
    } catch (UnreadableFileException e) {
      throw CommandException.usage(e.getMessage(), e);
    }
  }
}
