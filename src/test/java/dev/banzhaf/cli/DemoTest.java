package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.Program;
import dev.banzhaf.TestBroker;
import dev.banzhaf.source.tpch.DemoQuery;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.stream.client.Topics;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  @TempDir Path folder;

  @Test
  void onceSettlesEveryAnswerAlsoAfterAnEarlierProducer() {
    String broker = "--bootstrap-servers=" + TestBroker.bootstrapServers();
    String prefix = TestBroker.newPrefix();

    Cli producer = Cli.run("demo", "--publish-only", "--once", broker, "--topic-prefix", prefix);
    assertThat(producer.exitCode()).as(producer.err()).isZero();
    try (TopicReader reader = new TopicReader(KafkaSettings.of(TestBroker.bootstrapServers()))) {
      reader.range(Topics.of(prefix).events());
      assertThat(reader.next()).isNotNull();
    }
    Cli demo =
        Cli.run("demo", "--once", "--json", "--http-port=0", broker, "--topic-prefix", prefix);

    assertThat(demo.exitCode()).as(demo.err()).isZero();
    List<JsonNode> updates = demo.json();
    assertThat(updates).extracting(update -> update.get("status").asText()).containsOnly("SETTLED");
    assertThat(leader(updates, DemoQuery.URGENT_ORDERS)).startsWith("customer:");
    assertThat(leader(updates, DemoQuery.LOCAL_TRADE)).isEqualTo("nation:GERMANY");
  }

  private static String leader(List<JsonNode> updates, DemoQuery query) {
    return updates.stream()
        .filter(update -> update.get("answer").asText().equals(query.example()))
        .map(update -> update.at("/facts/0/fact").asText())
        .findAny()
        .orElseThrow();
  }

  @Test
  void runsLiveWithItsDashboardAndLeavesNothingWhenStopped() throws Exception {
    Path temp = Files.createDirectory(folder.resolve("temp"));
    Path log = folder.resolve("log");
    int port = TestBroker.freePort();
    Object[] words =
        Program.java(
            "-Djava.io.tmpdir=" + temp,
            Main.class.getName(),
            "demo",
            "--port=0",
            "--http-port=" + port);
    Process demo =
        new ProcessBuilder(Arrays.stream(words).map(String::valueOf).toList())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      await()
          .atMost(PATIENCE)
          .until(() -> !demo.isAlive() || Files.readString(log).contains("inserted order:"));
      assertThat(Files.readString(log))
          .contains(DemoQuery.AIR_FREIGHT.question(), "inserted order:");
      HttpRequest answers =
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/api/answers")).build();
      HttpClient client = HttpClient.newHttpClient();
      await()
          .atMost(PATIENCE)
          .until(
              () ->
                  client
                      .send(answers, BodyHandlers.ofString())
                      .body()
                      .contains(DemoQuery.AIR_FREIGHT.example()));

      demo.destroy();

      assertThat(demo.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
      assertThat(demo.exitValue()).as(Files.readString(log)).isZero();
      assertThat(Files.readString(log)).doesNotContain("Exception", "ERROR");
      try (Stream<Path> left = Files.walk(temp)) {
        assertThat(left)
            .noneMatch(path -> path.getFileName().toString().matches("work-.*|broker|state"));
      }
    } finally {
      demo.destroyForcibly();
    }
  }

  @Test
  void namesTheFlagOfATakenPort() throws Exception {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Cli http = Cli.run("demo", "--port=0", "--http-port", taken.getLocalPort());
      Cli broker = Cli.run("demo", "--http-port=0", "--port", taken.getLocalPort());

      assertThat(List.of(http.exitCode(), broker.exitCode())).containsOnly(1);
      assertThat(http.err()).contains("choose another --http-port");
      assertThat(broker.err()).contains("choose another --port");
    }
  }
}
