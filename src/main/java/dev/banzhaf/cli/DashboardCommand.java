package dev.banzhaf.cli;

import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.web.Dashboard;
import dev.banzhaf.web.Probes;
import dev.banzhaf.web.WebServer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "dashboard",
    description = {
      "Serve the dashboard and its HTTP API alone, with no processor.",
      "It reads the output topics, so it shows the answers of all instances."
    },
    footer = {
      "",
      "Examples:",
      "  banzhaf dashboard --http-port 8081",
      "  banzhaf dashboard --bootstrap-servers kafka:9092 --http-host 0.0.0.0 --http-token-file token"
    })
final class DashboardCommand implements Callable<Integer> {
  @Spec private CommandSpec command;
  @Mixin private KafkaOptions kafka;
  @Mixin private HttpOptions http;

  private volatile @Nullable Dashboard dashboard;

  @Override
  public Integer call() throws IOException {
    KafkaSettings settings = kafka.settings();
    Topics topics = kafka.topics();
    PrometheusMeterRegistry metrics = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    new JvmMemoryMetrics().bindTo(metrics);
    try (StopSignal stop = StopSignal.install();
        WebServer server = http.start(new Probes(this::live, this::ready, metrics::scrape))) {
      Dashboard started = http.serveDashboard(server, settings, topics);
      started.preload();
      started.measure(metrics);
      dashboard = started;
      Failures.say(
          command.commandLine().getErr(),
          "the dashboard of %s at %s is at %s; Ctrl-C stops"
              .formatted(topics.topK(), settings.bootstrapServers(), server.url()));
      stop.await();
    }
    return ExitCode.OK;
  }

  private boolean live() {
    Dashboard started = dashboard;
    return started == null || started.alive();
  }

  private boolean ready() {
    Dashboard started = dashboard;
    return started != null && started.ready();
  }
}
