package dev.banzhaf.web;

import static dev.banzhaf.web.Site.soon;

import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.client.Publisher;
import dev.banzhaf.stream.client.TopicReader;
import java.lang.management.ManagementFactory;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.common.TopicPartition;

/** Measures the dashboard's heap and speed, and what it costs a processor in the same process. */
public final class DashboardBenchmark {
  private static final int ROUNDS = 300_000;
  private static final int EVENTS = 20_000;
  private static final int STALLED = 32;
  private static final int REPEATS = 3;
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final Random RANDOM = new Random(1);

  private enum Company {
    NONE,
    DASHBOARD,
    STALLED_SUBSCRIBERS
  }

  private DashboardBenchmark() {}

  /** Runs the parts named: answers, history, processor. With none named it runs all. */
  public static void main(String[] args) throws Exception {
    List<String> parts =
        args.length == 0 ? List.of("answers", "history", "processor") : List.of(args);
    new Site().close(); // what every server loads once is no part of the figures
    for (String part : parts) {
      switch (part) {
        case "answers" -> {
          answers(10_000);
          answers(100_000);
        }
        case "history" -> history();
        case "processor" -> processor();
        default -> throw new IllegalArgumentException("expected answers, history or processor");
      }
    }
    System.exit(0);
  }

  private static void answers(int count) throws Exception {
    Site site = filled(count, i -> update("q" + i % 20 + "/" + RANDOM.nextLong(), 1));
    double plain = millis(() -> decodeAll(site, site.topics.topK()));
    double heap = heapMegabytes();
    double load =
        millis(
            () -> {
              site.start();
              soon().atMost(PATIENCE).until(site.dashboard()::ready);
              return null;
            });
    site.awaitAnswers(count);
    System.out.printf(
        "%,d answers: loaded in %.0f ms, %.1f times a plain read%n", count, load, load / plain);
    for (String query :
        List.of("", "search=part:12", "sort=share", "sort=share&start=" + count / 2)) {
      double[] times = new double[15];
      for (int i = 0; i < times.length; i++) {
        times[i] = millis(() -> site.json("api/answers?" + query));
      }
      System.out.printf("  api/answers?%s: %.0f ms%n", query, median(times));
    }
    System.out.printf("  heap: %+.1f MB%n", heapMegabytes() - heap);
    site.close();
  }

  private static void history() throws Exception {
    Site site = filled(ROUNDS, i -> update("a" + i % 30, 1 + i / 30));
    double plain = millis(() -> decodeAll(site, site.topics.updates()));
    site.start();
    site.awaitAnswers(30);
    double heap = heapMegabytes();
    Callable<Boolean> indexed = () -> site.json("api/history?id=none").get("progress").asInt() == 1;
    double index = millis(() -> soon().atMost(PATIENCE).until(indexed, done -> done));
    System.out.printf(
        "%,d rounds of 30 answers: indexed in %.0f ms, %.1f times a plain read%n",
        ROUNDS, index, index / plain);
    System.out.printf(
        "  api/history: %.0f ms at first, then %.0f ms; heap: %+.1f MB%n",
        millis(() -> site.json("api/history?id=a7")),
        millis(() -> site.json("api/history?id=a7")),
        heapMegabytes() - heap);
    site.close();
  }

  private static void processor() throws Exception {
    process(Company.STALLED_SUBSCRIBERS); // warms up
    double[][] rates = new double[Company.values().length][REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      for (Company company : Company.values()) {
        rates[company.ordinal()][repeat] = process(company);
      }
    }
    for (Company company : Company.values()) {
      double rate = median(rates[company.ordinal()]);
      System.out.printf(
          "processor with %s: median %.0f events/s, %.2f of alone%n",
          company, rate, rate / median(rates[0]));
    }
  }

  /** Returns the events a second. */
  private static double process(Company company) throws Exception {
    Path state = Files.createTempDirectory("banzhaf-dashboard-benchmark");
    List<Socket> stalled = new ArrayList<>();
    try (Site site = new Site();
        AttributionService unused = TestProcessor.start(site.topics, Settings.DEFAULT, state);
        Publisher publisher = new Publisher(site.settings, site.topics);
        TopicReader reader = new TopicReader(site.settings)) {
      publisher.send(new KeyedEvent("long", SubscribersTest.longNames(1)));
      publisher.flush();
      site.awaitAnswers(1);
      if (company == Company.NONE) {
        site.close();
      }
      while (company == Company.STALLED_SUBSCRIBERS && stalled.size() < STALLED) {
        // Its first snapshot fills the socket, so it is stuck before the clock starts.
        Socket socket = site.request("api/events?view=answer&id=long");
        socket.getInputStream().skipNBytes(1000);
        stalled.add(socket);
      }
      List<TopicPartition> partitions = reader.partitions(site.topics.updates());
      reader.follow(reader.beginningOffsets(partitions));
      long start = System.nanoTime();
      IntStream.range(0, EVENTS).forEach(i -> publisher.send(smallAnswer("q/" + i)));
      publisher.flush();
      for (int seen = 0; seen <= EVENTS; ) {
        seen += reader.poll(Duration.ofMillis(100)).size();
      }
      double rate = EVENTS * 1e9 / (System.nanoTime() - start);
      System.out.printf("  %s: %.0f events/s, heap %.1f MB%n", company, rate, heapMegabytes());
      return rate;
    } finally {
      for (Socket socket : stalled) {
        socket.close();
      }
      FileUtils.deleteQuietly(state.toFile());
    }
  }

  /** A stopped site whose topics hold these updates. */
  private static Site filled(int count, IntFunction<Update> updates) throws Exception {
    Site site = new Site();
    site.close();
    try (Outputs outputs = new Outputs(site)) {
      for (int i = 1; i <= count; i++) {
        outputs.add(updates.apply(i - 1));
        if (i % 10_000 == 0 || i == count) {
          outputs.commit();
        }
      }
    }
    return site;
  }

  /** The baseline: a consumer that decodes every record and keeps nothing. */
  private static long decodeAll(Site site, String topic) throws Exception {
    long facts = 0;
    try (TopicReader reader = new TopicReader(site.settings)) {
      reader.range(topic);
      for (var record = reader.next(); record != null; record = reader.next()) {
        facts += site.settings.wire().decodeUpdate(record.value()).facts().size();
      }
    }
    return facts;
  }

  private static Update update(String answer, long sequence) {
    List<Update.Entry> facts = new ArrayList<>();
    for (int rank = 1; rank <= 10; rank++) {
      double share = RANDOM.nextDouble() / 10;
      facts.add(Outputs.fact("part:" + RANDOM.nextInt(100_000), rank, share, 1.1 * share));
    }
    return Outputs.update(answer, sequence, sequence / 100, Update.Status.SETTLED, facts);
  }

  private static KeyedEvent smallAnswer(String id) {
    List<List<String>> clauses = new ArrayList<>();
    for (int i = 0; i < 15; i++) {
      clauses.add(List.of("nation:1", "customer:" + RANDOM.nextInt(9), "orders:" + i));
    }
    return new KeyedEvent(id, Event.of(Event.Op.ADD, clauses));
  }

  private static double millis(Callable<?> work) throws Exception {
    long start = System.nanoTime();
    work.call();
    return (System.nanoTime() - start) / 1e6;
  }

  private static double median(double[] figures) {
    return Arrays.stream(figures).sorted().toArray()[figures.length / 2];
  }

  private static double heapMegabytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
  }
}
