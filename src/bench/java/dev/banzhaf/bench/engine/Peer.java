package dev.banzhaf.bench.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A method in a process of its own. It is given a lineage's file and a cap in seconds, and times
 * itself, so that starting and reading do not count. It prints its seconds or {@value #TIMEOUT},
 * then a line for each fact: a number proportional to its value, a tab, and its id.
 */
record Peer(Method method, List<String> command) {
  static final String TIMEOUT = "timeout";

  static Peer outside(String command) {
    return new Peer(Method.PEER, List.of("sh", "-c", command + " \"$@\"", "peer"));
  }

  static Peer forked(Method method, String heap) {
    return new Peer(method, java(heap, Forked.class, method.name()));
  }

  /** The command that runs a class of ours in a JVM of its own. */
  private static List<String> java(String heap, Class<?> main, String argument) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xms1g",
        "-Xmx" + heap,
        "-XX:+UseSerialGC",
        "-cp",
        System.getProperty("java.class.path"),
        main.getName(),
        argument);
  }

  /** The words that a class of ours prints, in a JVM of its own with a heap of 1 GB. */
  static String[] inSmallHeap(Class<?> main, int argument) throws IOException {
    Process process =
        new ProcessBuilder(java("1g", main, Integer.toString(argument)))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    return new String(process.getInputStream().readAllBytes(), UTF_8).split(" ");
  }

  Result run(Workload work, double cap) throws IOException, InterruptedException {
    List<String> words = new ArrayList<>(command);
    words.addAll(List.of(work.file().toString(), Double.toString(cap)));
    Process process =
        new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    process.getOutputStream().close();
    List<String> lines =
        new String(process.getInputStream().readAllBytes(), UTF_8).lines().toList();
    if (process.waitFor() != 0 || lines.isEmpty()) {
      throw new IOException(
          method.title + " failed on " + work.id() + ", with exit status " + process.exitValue());
    }
    if (lines.get(0).equals(TIMEOUT)) {
      return Result.unfinished(method, work.id(), cap, List.of());
    }
    Map<Integer, BigDecimal> scores = new HashMap<>();
    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split("\t", 2);
      scores.put(work.lineage().number(cells[1]), new BigDecimal(cells[0]));
    }
    Estimate estimate =
        work.truth() == null ? new Estimate(scores) : work.truth().scaled(new Estimate(scores));
    return Result.finished(method, work, Double.parseDouble(lines.get(0)), estimate, List.of());
  }
}
