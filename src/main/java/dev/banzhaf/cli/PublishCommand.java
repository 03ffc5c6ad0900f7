package dev.banzhaf.cli;

import static dev.banzhaf.cli.UpdateTable.count;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.source.file.UnreadableFileException;
import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Publisher;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Sends files to the input topic. */
@Command(
    name = "publish",
    description =
        "Send the lineage in files to lineage-events: all of it, or nothing if one is bad.",
    footer = {
      "",
      "The broker is localhost:9092 unless another is named. A whole lineage is sent as REPLACE,",
      "and a large one in parts.",
      "",
      "Examples:",
      "  banzhaf publish lineage.json events.jsonl",
      "  echo '{\"answer\":\"q/1\",\"clauses\":[[\"x\",\"y\"],[\"x\",\"z\"]]}' | banzhaf publish -",
      "  banzhaf publish export.csv --bootstrap-servers kafka:9093 --kafka-config client.properties"
    })
final class PublishCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Mixin private FileOptions files;

  @Option(
      names = "--output-format",
      paramLabel = "FORMAT",
      description = "How to write the events: avro (the default) or json.")
  private Format format = Format.AVRO;

  @Mixin private KafkaOptions kafka;

  @Override
  public void run() {
    // Wrong flags are named before a long read, and a bad file before any wait for the broker.
    Topics topics = kafka.topics();
    KafkaSettings settings = kafka.settings();
    List<KeyedEvent> events = read();
    kafka.connect();

    PrintWriter err = spec.commandLine().getErr();
    int records;
    try (Progress progress = new Progress(err);
        Publisher publisher =
            Cluster.awaitRegistry(
                settings,
                message -> Failures.say(err, message),
                () -> new Publisher(settings, topics, format))) {
      records =
          publisher.sendAll(events, sent -> progress.show(() -> "sent " + count(sent, "record")));
    }
    long answers = events.stream().map(KeyedEvent::answer).distinct().count();
    Failures.say(
        err,
        "published %s for %s to %s%s"
            .formatted(
                count(events.size(), "event"),
                count(answers, "answer"),
                topics.events(),
                records == events.size() ? "" : ", in " + count(records, "record")));
  }

  private List<KeyedEvent> read() {
    try {
      return files.read();
    } catch (UnreadableFileException e) {
      throw CommandException.usage(e.getMessage(), e);
    }
  }
}
