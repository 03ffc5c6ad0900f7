package dev.banzhaf.cli;

import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.client.Watcher;
import dev.banzhaf.wire.Printable;
import dev.banzhaf.wire.UpdateJson;
import java.io.PrintWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Prints what the processor publishes. */
@Command(
    name = "watch",
    description = "Follow each answer's leading facts on attribution-topk, from the topic's start.",
    footer = {
      "",
      "The broker is localhost:9092 unless another is named.",
      "",
      "Examples:",
      "  banzhaf watch",
      "  banzhaf publish lineage.json && banzhaf watch --until-settled",
      "  banzhaf watch --updates --json --bootstrap-servers kafka:9092"
    })
final class WatchCommand implements Runnable {
  private static final int MAX_WARNINGS = 5;

  @Spec private CommandSpec spec;

  @Option(
      names = "--updates",
      description = "Follow attribution-updates instead: every round, with its whole list.")
  private boolean updates;

  @Option(
      names = "--until-settled",
      description = "Exit once the events now on the topic are processed and nothing is refining.")
  private boolean untilSettled;

  @Option(names = "--json", description = "Print one update a line, as JSON.")
  private boolean json;

  @Mixin private KafkaOptions kafka;

  @Override
  public void run() {
    KafkaSettings settings = kafka.connect();
    Topics topics = kafka.topics();
    String topic = updates ? topics.updates() : topics.topK();
    Screen screen = new Screen(spec.commandLine().getOut(), spec.commandLine().getErr());
    try (Watcher watcher = new Watcher(settings, topics, topic, screen)) {
      if (untilSettled) {
        watcher.untilSettled();
      } else {
        watcher.follow();
      }
    } finally {
      screen.progress.clear();
    }
    if (screen.unreadable > 0) {
      throw CommandException.usage(
          "could not read %s of the records on %s, so their answers may not be settled"
              .formatted(screen.unreadable, topic));
    }
  }

  private final class Screen implements Watcher.Listener {
    private final PrintWriter out;
    private final PrintWriter err;
    private final UpdatePrinter printer;
    private final Progress progress;
    private long unreadable;

    Screen(PrintWriter out, PrintWriter err) {
      this.out = out;
      this.err = err;
      printer =
          new UpdatePrinter(out, json ? UpdatePrinter.Format.JSON : UpdatePrinter.Format.TABLE);
      progress = new Progress(err);
    }

    @Override
    public void update(Update update) {
      progress.clear();
      printer.print(update);
    }

    @Override
    public void deleted(String answer) {
      progress.clear();
      out.print(json ? "" : "\n");
      out.print(Printable.of(json ? UpdateJson.deleted(answer) : answer + ": deleted") + "\n");
      out.flush();
    }

    @Override
    public void unreadable(String reason) {
      if (++unreadable <= MAX_WARNINGS) {
        note("skipped " + reason + (unreadable == MAX_WARNINGS ? "; any more go unnamed" : ""));
      }
    }

    @Override
    public void note(String message) {
      progress.clear();
      Failures.say(err, message);
    }

    @Override
    public void waiting(String state) {
      progress.show(() -> state);
    }
  }
}
