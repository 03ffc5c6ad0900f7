package dev.banzhaf.stream;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** One answer built a clause at a time, at two sizes. */
final class Growth {
  private static final int SMALL = 2_000;
  private static final int LARGE = 20_000;
  private static final int RUNS = 3;

  private record Cost(double seconds, double changelogBytes) {}

  private Growth() {}

  static List<Figure> measure(Bench bench) {
    Cost[] small = new Cost[RUNS];
    Cost[] large = new Cost[RUNS];
    try (Bench.Running processor = bench.startUncompacted()) {
      build(bench, processor, "warm", bench.size(LARGE));
      for (int run = 0; run < RUNS; run++) {
        small[run] = build(bench, processor, "few" + run, bench.size(SMALL));
        large[run] = build(bench, processor, "all" + run, bench.size(LARGE));
        StreamBenchmark.note("%.2f s against %.2f s", large[run].seconds(), small[run].seconds());
      }
    }
    String work =
        Figure.text(
            "One answer built by %,d events, against %,d: ", bench.size(LARGE), bench.size(SMALL));
    Cost few = median(small);
    Cost all = median(large);
    return List.of(
        Figure.of(work + "time", "%.2f s", all.seconds(), few.seconds(), Figure.Target.atMost(20)),
        Figure.of(
            work + "changelog",
            "%.1f MB",
            all.changelogBytes() / 1e6,
            few.changelogBytes() / 1e6,
            Figure.Target.atMost(15)));
  }

  /** The time is the processor's own, as the wait for a commit would pad the short run. */
  private static Cost build(Bench bench, Bench.Running processor, String answer, int events) {
    long bytes = bench.changelogBytes(processor.topics());
    double millis = processor.busyMillis();
    Random random = new Random(1);
    bench.eventsPerSecond(
        processor.topics(),
        events,
        order -> {
          // Ten orders to a customer, as in TPC-H.
          int customer = random.nextInt(order / 10 + 1);
          List<String> clause =
              List.of("nation:" + customer % 25, "customer:" + customer, "order:" + order);
          return new KeyedEvent(answer, Event.of(Event.Op.ADD, List.of(clause)));
        });
    Bench.await(Duration.ofMillis(300), () -> processor.refining() == 0);
    return new Cost(
        (processor.busyMillis() - millis) / 1e3, bench.changelogBytes(processor.topics()) - bytes);
  }

  private static Cost median(Cost[] costs) {
    return new Cost(
        Bench.median(Arrays.stream(costs).mapToDouble(Cost::seconds).toArray()),
        Bench.median(Arrays.stream(costs).mapToDouble(Cost::changelogBytes).toArray()));
  }
}
