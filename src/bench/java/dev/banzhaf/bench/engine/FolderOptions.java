package dev.banzhaf.bench.engine;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags of a benchmark that times a folder of lineages beside a peer. */
final class FolderOptions {
  @Parameters(paramLabel = "FOLDER", description = "Holds NAME.json files, at any depth.")
  Path folder;

  @Option(names = "--peer", paramLabel = "COMMAND", description = "See docs/performance.md.")
  String peer;

  @Option(names = "--peer-name", paramLabel = "NAME", description = "Its name in the table.")
  String peerName = "the peer";

  @Option(names = "--cap", paramLabel = "SECONDS", description = "For the peer on one lineage.")
  double cap = 30;

  @Option(names = "--seed", description = "Of the weights or chances.")
  private long seed = 1;

  @Option(names = "--page", paramLabel = "FILE", description = "Fill this page's tables.")
  private Path page;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  Random random(Workload work) {
    return new Random(seed + work.id().hashCode());
  }

  /** Prints tables, and puts each in the page's slot of that name. */
  void show(Map<String, Markdown> tables) throws IOException {
    Map<String, String> texts = new LinkedHashMap<>();
    tables.forEach((name, table) -> texts.put(name, table.toString()));
    System.out.print(String.join("\n", texts.values()));
    if (page != null) {
      Page.fill(page, texts);
    }
  }
}
