package dev.banzhaf.stream;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.source.file.UnreadableFileException;
import dev.banzhaf.stream.client.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.DoubleStream;
import org.apache.kafka.clients.producer.Producer;

/** From sending a small answer to reading its committed update, with and without hard answers. */
final class Delay {
  private static final int PER_SECOND = 500;
  private static final int EVENTS = 8 * PER_SECOND;
  private static final int RUNS = 2;
  private static final int HARD = 6;

  private final Topics topics;
  private final Producer<byte[], byte[]> producer;
  private final HardAnswers updates;
  private final int events;
  private int sent;

  private Delay(Topics topics, Producer<byte[], byte[]> producer, HardAnswers updates, int events) {
    this.events = events;
    this.topics = topics;
    this.producer = producer;
    this.updates = updates;
  }

  static List<Figure> measure(Bench bench) throws UnreadableFileException {
    DoubleStream.Builder alone = DoubleStream.builder();
    DoubleStream.Builder beside = DoubleStream.builder();
    try (Bench.Running processor = bench.start(bench.kafka);
        Producer<byte[], byte[]> producer = bench.producer(Map.of());
        HardAnswers hard = new HardAnswers(bench, processor)) {
      Delay delay = new Delay(processor.topics(), producer, hard, bench.size(EVENTS));
      hard.begin(HARD);
      delay.run(DoubleStream.builder());
      for (int run = 0; run < RUNS; run++) {
        hard.end();
        delay.run(alone);
        hard.begin(HARD);
        long rounds = processor.rounds("refinement");
        delay.run(beside);
        StreamBenchmark.note("%d rounds of hard answers", processor.rounds("refinement") - rounds);
      }
    }
    double[] with = beside.build().toArray();
    double[] without = alone.build().toArray();
    StreamBenchmark.note(
        "median %.0f ms against %.0f ms", Bench.median(with), Bench.median(without));
    return List.of(
        Figure.of(
            "99th percentile delay of small answers beside six wide ones, against none",
            "%.0f ms",
            Bench.quantile(with, 0.99),
            Bench.quantile(without, 0.99),
            Figure.Target.atMost(2)));
  }

  /** A delay counts from when its event was due, so a stalled sender hides nothing. */
  private void run(DoubleStream.Builder millis) {
    int first = sent;
    sent += events;
    long start = System.nanoTime();
    long period = Duration.ofSeconds(1).toNanos() / PER_SECOND;
    CompletableFuture<Void> sender =
        CompletableFuture.runAsync(
            () -> {
              for (int i = 0; i < events; i++) {
                LockSupport.parkNanos(start + i * period - System.nanoTime());
                KeyedEvent next = SmallAnswers.whole(first + i);
                producer.send(Bench.record(topics, next.answer(), next.event()));
              }
            });
    int[] seen = {0};
    while (seen[0] < events) {
      if (Bench.secondsSince(start) > 120) {
        throw new IllegalStateException("only " + seen[0] + " updates came");
      }
      updates.poll(
          id -> {
            int index = Integer.parseInt(id.substring(id.indexOf('/') + 1)) - first;
            millis.add(1e3 * Bench.secondsSince(start + index * period));
            seen[0]++;
          });
    }
    sender.join();
  }
}
