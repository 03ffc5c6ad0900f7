package dev.banzhaf.stream;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.bench.engine.LargeSum;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.stream.client.Publisher;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** One term added to a settled sum, at two sizes. Each has a transaction of its own. */
final class AddedTerms {
  private static final int SMALL = 1_000;
  private static final int LARGE = 100_000;
  private static final int WARM_UPS = 30_000;
  private static final int RUNS = 64;

  private AddedTerms() {}

  static List<Figure> measure(Bench bench) {
    int[] sizes = {bench.size(SMALL), bench.size(LARGE)};
    int runs = bench.size(RUNS);
    double[][] millis = new double[2][runs];
    double[] bytes = new double[2];
    try (Bench.Running processor = bench.startUncompacted();
        Publisher publisher = new Publisher(bench.kafka, processor.topics())) {
      for (int size : sizes) {
        publisher.send(terms("sum" + size, 0, size));
      }
      publisher.flush();
      bench.eventsPerSecond(
          processor.topics(), bench.size(WARM_UPS), i -> terms("warm" + i % 8, i / 8, 1));
      Bench.await(Duration.ofMillis(300), () -> processor.refining() == 0);
      for (int run = 0; run < runs; run++) {
        for (int which = 0; which < 2; which++) {
          KeyedEvent next = terms("sum" + sizes[which], sizes[which] + run, 1);
          long logged = bench.changelogBytes(processor.topics());
          double busy = processor.busyMillis();
          bench.eventsPerSecond(processor.topics(), 1, i -> next);
          if (processor.refining() > 0) {
            throw new IllegalStateException("one round did not settle the sum again");
          }
          millis[which][run] = processor.busyMillis() - busy;
          bytes[which] += (double) (bench.changelogBytes(processor.topics()) - logged) / runs;
        }
      }
    }
    String work = Figure.text("One term added to a sum of %,d, against %,d: ", sizes[1], sizes[0]);
    Figure.Target twice = Figure.Target.atMost(2);
    return List.of(
        Figure.of(
            work + "time", "%.2f ms", Bench.median(millis[1]), Bench.median(millis[0]), twice),
        Figure.of(work + "changelog", "%,.0f bytes", bytes[1], bytes[0], twice));
  }

  private static KeyedEvent terms(String answer, int first, int count) {
    List<Event.Term> terms =
        IntStream.range(first, first + count).mapToObj(LargeSum::term).toList();
    return new KeyedEvent(answer, Event.of(Event.Op.ADD, Aggregate.SUM, terms));
  }
}
