package dev.banzhaf.stream;

import dev.banzhaf.TestProcess;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.stream.client.Topics;
import java.util.BitSet;
import java.util.List;
import java.util.Random;

/** Edits spread over few answers and over many, in one {@code run} process with a small heap. */
final class LiveAnswers {
  private static final int FEW = 10_000;
  private static final int MANY = 100_000;
  private static final int EVENTS = 50_000;
  private static final int RUNS = 3;

  private final Bench bench;
  private final Topics topics;
  private final Random random = new Random(1);
  private final BitSet lacksAClause = new BitSet();

  private LiveAnswers(Bench bench) {
    this.bench = bench;
    topics = bench.newTopics();
  }

  static List<Figure> measure(Bench bench) throws Exception {
    LiveAnswers live = new LiveAnswers(bench);
    try (TestProcess run =
        TestProcess.start(
            List.of("-Xmx512m"),
            bench.folder,
            "run",
            "--bootstrap-servers=" + bench.kafka.bootstrapServers(),
            "--topic-prefix=" + live.topics.prefix(),
            "--data-dir=" + bench.folder,
            "--http-port=0")) {
      run.awaitLog("ready for events");
      double few = live.rate(0, bench.size(FEW));
      double many = live.rate(bench.size(FEW), bench.size(MANY));
      if (run.metric("banzhaf_rejects_total") != 0 || run.terminate() != 0) {
        throw new IllegalStateException("the processor failed:\n" + run.log());
      }
      return List.of(
          Figure.of(
              Figure.text(
                  "Events a second on %,d live answers, against %,d, in a 512 MB heap",
                  bench.size(MANY), bench.size(FEW)),
              "%,.0f",
              many,
              few,
              Figure.Target.atLeast(0.5)));
    }
  }

  private double rate(int existing, int answers) {
    bench.eventsPerSecond(topics, answers - existing, i -> SmallAnswers.whole(existing + i));
    // The first phase has the compiler's warm-up to get through, and the second its own paths.
    bench.eventsPerSecond(topics, (existing == 0 ? 3 : 1) * bench.size(EVENTS), i -> edit(answers));
    double[] rates = new double[RUNS];
    for (int run = 0; run < RUNS; run++) {
      rates[run] = bench.eventsPerSecond(topics, bench.size(EVENTS), i -> edit(answers));
      StreamBenchmark.note("%,d answers: %,.0f/s", answers, rates[run]);
    }
    return Bench.median(rates);
  }

  /** Takes a clause out of a random answer or puts it back, so that the answers keep their size. */
  private KeyedEvent edit(int answers) {
    int answer = random.nextInt(answers);
    lacksAClause.flip(answer);
    Event.Op op = lacksAClause.get(answer) ? Event.Op.REMOVE : Event.Op.ADD;
    return new KeyedEvent(
        SmallAnswers.id(answer), Event.of(op, SmallAnswers.clauses(answer).subList(0, 1)));
  }
}
