package dev.banzhaf.stream;

import dev.banzhaf.embedded.EmbeddedBroker;
import dev.banzhaf.stream.client.KafkaSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.admin.Admin;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the table of docs/stream-performance.md, which also has the method. */
@Command(
    name = "stream",
    description = "Measure the processor through a real broker, and print a Markdown table.")
public final class StreamBenchmark implements Callable<Integer> {
  /** The table's rows, in order. */
  enum Row {
    THROUGHPUT,
    DELAY,
    GROWTH,
    EDITS,
    TERMS,
    ANSWERS,
    THREADS;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Parameters(paramLabel = "ROW", description = "Any of ${COMPLETION-CANDIDATES} (default: all).")
  private List<Row> rows;

  @Option(
      names = "--lineages",
      paramLabel = "FOLDER",
      description = "Holds the folders imdb and wide (default: ${DEFAULT-VALUE}).")
  private Path lineages = Path.of("..", "shared", "lineages");

  @Option(names = "--trial", description = "Do a tenth of the work. The figures mean little.")
  private boolean trial;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  public static void main(String[] args) {
    System.exit(new CommandLine(new StreamBenchmark()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    Path folder = Files.createTempDirectory("banzhaf-bench");
    try (EmbeddedBroker broker =
        EmbeddedBroker.start(folder.resolve("broker"), 0, Bench.PARTITIONS)) {
      KafkaSettings kafka = KafkaSettings.of(broker.bootstrapServers());
      try (Admin admin = Admin.create(kafka.admin())) {
        Bench bench = new Bench(kafka, admin, folder, lineages, trial);
        System.out.println(Figure.HEADER);
        for (Row row : rows == null ? List.of(Row.values()) : rows) {
          long start = System.nanoTime();
          measure(row, bench).forEach(figure -> System.out.println(figure.markdown()));
          note("%s took %.0f s", row, Bench.secondsSince(start));
        }
      }
    } finally {
      FileUtils.deleteQuietly(folder.toFile());
    }
    return 0;
  }

  private static List<Figure> measure(Row row, Bench bench) throws Exception {
    return switch (row) {
      case THROUGHPUT -> Throughput.measure(bench);
      case DELAY -> Delay.measure(bench);
      case GROWTH -> Growth.measure(bench);
      case EDITS -> Edits.measure(bench);
      case TERMS -> AddedTerms.measure(bench);
      case ANSWERS -> LiveAnswers.measure(bench);
      case THREADS -> Threads.measure(bench);
    };
  }

  /** Progress and single runs go to standard error. */
  static void note(String format, Object... values) {
    System.err.println("  " + Figure.text(format, values));
  }
}
