package dev.banzhaf.cli;

import dev.banzhaf.source.tpch.DemoQuery;
import dev.banzhaf.source.tpch.OrderBook;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Publisher;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.client.Watcher;
import dev.banzhaf.stream.temp.TempFolder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Everything in one process, on lineage that changes by itself. */
@Command(
    name = "demo",
    description = {
      "See it work: a broker, the processor, live TPC-H lineage and the dashboard.",
      "Nothing is kept unless --data-dir is given."
    },
    footer = {
      "",
      "Examples:",
      "  banzhaf demo",
      "  banzhaf demo --once --k 5",
      "  banzhaf demo --port 19092 --http-port 18080",
      "  banzhaf demo --publish-only --bootstrap-servers kafka:9092"
    })
final class DemoCommand implements Callable<Integer> {
  private static final Duration BETWEEN_CHANGES = Duration.ofSeconds(1);

  /** So that a run that ends by itself has inserts and deletes too. */
  private static final int CHANGES_AT_ONCE = 10;

  @Spec private CommandSpec command;

  @Option(names = "--once", description = "Print the settled top facts, and exit.")
  private boolean once;

  @Option(names = "--json", description = "Print every answer's updates, one a line, as JSON.")
  private boolean json;

  @Option(
      names = "--publish-only",
      description = "Only send the lineage, to a processor that runs elsewhere.")
  private boolean publishOnly;

  @Mixin private ProcessorOptions options;

  @Override
  public Integer call() throws Exception {
    DemoScreen screen =
        new DemoScreen(command.commandLine().getOut(), command.commandLine().getErr(), json);
    try (StopSignal stop = StopSignal.install()) {
      if (publishOnly) {
        publishOnly(screen, stop);
      } else {
        all(screen, stop);
      }
    }
    return ExitCode.OK;
  }

  private void publishOnly(DemoScreen screen, StopSignal stop) throws Exception {
    KafkaSettings kafka = stop.unlessRequested(options.kafka::connect);
    if (kafka == null) {
      return;
    }
    for (DemoQuery query : DemoQuery.values()) {
      screen.note(query.id() + ": " + query.question());
    }
    try (Publisher publisher = new Publisher(kafka, options.kafka.topics())) {
      OrderBook book = begin(publisher, false);
      if (!once) {
        feed(book, publisher, screen, stop);
      }
    }
  }

  private void all(DemoScreen screen, StopSignal stop) throws Exception {
    TempFolder temporary = TempFolder.create();
    Path scratch = temporary.path();
    options.broker.defaults(9092, scratch);
    try (temporary;
        Deployment deployment = new Deployment(options, stop)) {
      String url = deployment.serve();
      screen.note("starting Kafka and the processor; the dashboard is at " + url);
      if (deployment.start()) {
        boolean fresh =
            options.broker.dataDir().equals(scratch)
                && !options.kafkaSettings().hasBootstrapServers();
        Topics topics = deployment.topics();
        try (Publisher publisher = new Publisher(deployment.kafka(), topics);
            Watcher watcher = new Watcher(deployment.kafka(), topics, topics.topK(), screen)) {
          OrderBook book = begin(publisher, fresh);
          screen.note(
              "sent the lineage of " + DemoQuery.values().length + " queries on TPC-H data");
          watch(watcher::untilSettled, stop);
          if (!stop.requested()) {
            screen.results();
          }
          if (!once && !stop.requested()) {
            screen.note("orders now come and go; watch them at " + url + "; Ctrl-C stops");
            together(() -> feed(book, publisher, screen, stop), watcher::follow, stop);
          }
        }
        deployment.throwIfFailed();
      }
      if (stop.requested()) {
        screen.note("stopping");
      }
    }
  }

  private static void watch(Runnable watching, StopSignal stop) throws Exception {
    stop.unlessRequested(Executors.callable(watching));
  }

  /** Feeds on a thread of its own while this one watches. The end of either stops both. */
  private static void together(Runnable feeding, Runnable watching, StopSignal stop)
      throws Exception {
    CompletableFuture<Void> fed =
        CompletableFuture.runAsync(feeding, task -> new Thread(task, "demo-orders").start())
            .whenComplete((none, failure) -> stop.request());
    try {
      watch(watching, stop);
    } finally {
      stop.request();
      fed.join();
    }
  }

  private OrderBook begin(Publisher publisher, boolean fresh) {
    OrderBook book = new OrderBook();
    if (!fresh) {
      publisher.sendAll(book.leftovers());
    }
    publisher.sendAll(book.snapshot());
    for (int i = 0; once && i < CHANGES_AT_ONCE; i++) {
      publisher.sendAll(book.next().events());
    }
    publisher.flush();
    return book;
  }

  private static void feed(
      OrderBook book, Publisher publisher, DemoScreen screen, StopSignal stop) {
    while (!stop.await(BETWEEN_CHANGES)) {
      OrderBook.Change change = book.next();
      screen.changed(change);
      publisher.sendAll(change.events());
      publisher.flush();
    }
  }
}
