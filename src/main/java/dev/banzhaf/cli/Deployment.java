package dev.banzhaf.cli;

import dev.banzhaf.embedded.EmbeddedBroker;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.ProcessorSettings;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.web.Probes;
import dev.banzhaf.web.WebServer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The parts of {@code run} and {@code demo}: the HTTP server, the embedded broker unless a cluster
 * is named, and the processor. Closing stops whichever of them have started.
 */
final class Deployment implements AutoCloseable {
  private static final Duration READY_POLL = Duration.ofMillis(50);

  private final ProcessorOptions options;
  private final ProcessorSettings settings;
  private final StopSignal stop;
  private final PrometheusMeterRegistry metrics =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private KafkaSettings kafka;
  private @Nullable WebServer web;
  private @Nullable EmbeddedBroker broker;
  private volatile @Nullable AttributionService service;

  /** Checks the flags, and starts nothing. */
  Deployment(ProcessorOptions options, StopSignal stop) {
    this.options = options;
    this.stop = stop;
    settings = options.settings();
    kafka = options.kafkaSettings();
  }

  /** Starts the HTTP server and returns its address. Call it first, so a taken port fails fast. */
  String serve() throws IOException {
    new JvmMemoryMetrics().bindTo(metrics);
    new ProcessorMetrics().bindTo(metrics);
    web = options.http.start(new Probes(() -> failure() == null, this::ready, metrics::scrape));
    return web.url().toString();
  }

  /** Returns true once the processor is ready, or false if a stop is requested before that. */
  @SuppressWarnings("FutureReturnValueIgnored") // a request cannot fail
  boolean start() throws Exception {
    if (!kafka.hasBootstrapServers()) {
      broker = options.broker.start();
      kafka = kafka.with(KafkaSettings.BOOTSTRAP_SERVERS, broker.bootstrapServers());
    }
    AttributionService started;
    try {
      started =
          stop.unlessRequested(() -> AttributionService.start(kafka, topics(), settings, metrics));
    } catch (IOException e) {
      throw CommandException.failed(
          "cannot keep state: " + e.getMessage() + "; choose another --data-dir", e);
    }
    if (started == null) {
      return false;
    }
    service = started;
    started.failure().thenRun(stop::request);
    if (web != null) {
      options.http.serveDashboard(web, kafka, topics()).measure(metrics);
    }
    while (!stop.await(READY_POLL)) {
      if (ready()) {
        return true;
      }
    }
    throwIfFailed();
    return false;
  }

  /** How to reach the cluster, once started. */
  KafkaSettings kafka() {
    return kafka;
  }

  Topics topics() {
    return options.kafka.topics();
  }

  /** A processor that fails requests a stop; this then ends the command with the cause. */
  void throwIfFailed() {
    Throwable failure = failure();
    if (failure != null) {
      throw new IllegalStateException("the processor stopped", failure);
    }
  }

  private boolean ready() {
    AttributionService running = service;
    return running != null && running.ready() && !stop.requested();
  }

  private @Nullable Throwable failure() {
    AttributionService running = service;
    return running == null ? null : running.failure().getNow(null);
  }

  @Override
  public void close() {
    // The order in which they close is the reverse of this.
    try (EmbeddedBroker unusedBroker = broker;
        WebServer unusedWeb = web;
        AttributionService unusedService = service) {
      stop.request();
    }
    metrics.close();
  }
}
