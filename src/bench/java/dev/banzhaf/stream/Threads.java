package dev.banzhaf.stream;

import dev.banzhaf.source.file.UnreadableFileException;
import dev.banzhaf.stream.client.KafkaSettings;
import java.time.Duration;
import java.util.List;

/** Rounds a second on the same hard answers, with two stream threads and with one. */
final class Threads {
  private static final int HARD = 8;

  /** Rounds change as a tree grows, so both runs are timed over the same ones. */
  private static final int SKIPPED = 200;

  private static final int TIMED = 800;

  private Threads() {}

  static List<Figure> measure(Bench bench) throws UnreadableFileException {
    roundsPerSecond(bench, 2);
    double one = roundsPerSecond(bench, 1);
    double two = roundsPerSecond(bench, 2);
    return List.of(
        Figure.of(
            "Rounds a second on wide lineages, two stream threads against one",
            "%.0f",
            two,
            one,
            Figure.Target.atLeast(1.5)));
  }

  private static double roundsPerSecond(Bench bench, int threads) throws UnreadableFileException {
    KafkaSettings kafka = bench.kafka.with("num.stream.threads", String.valueOf(threads));
    try (Bench.Running processor = bench.start(kafka);
        HardAnswers hard = new HardAnswers(bench, processor)) {
      // The threads may join in two rebalances.
      Bench.await(Duration.ofSeconds(2), processor.service()::ready);
      hard.begin(HARD);
      long first = awaitRounds(processor, hard, bench.size(SKIPPED));
      long start = System.nanoTime();
      long last = awaitRounds(processor, hard, bench.size(SKIPPED + TIMED));
      return (last - first) / Bench.secondsSince(start);
    }
  }

  private static long awaitRounds(Bench.Running processor, HardAnswers hard, int rounds) {
    Bench.await(
        Duration.ofMillis(1),
        () -> {
          hard.poll(id -> {});
          return processor.rounds("refinement") >= rounds;
        });
    return processor.rounds("refinement");
  }
}
