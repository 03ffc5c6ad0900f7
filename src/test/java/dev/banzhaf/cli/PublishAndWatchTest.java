package dev.banzhaf.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.StandInRegistry;
import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.stream.client.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class PublishAndWatchTest {
  private final KafkaSettings kafka = KafkaSettings.of(TestBroker.bootstrapServers());
  private final Topics topics = Topics.of(TestBroker.newPrefix());
  @TempDir private Path folder;

  @Test
  void watchWaitsForTheProcessorAndThenShowsWhatItPublished() throws Exception {
    Path events =
        file(
            "events.jsonl",
            """
            {"answer":"q/1","clauses":[["x","y"]],"policy":{"goal":"EXACT"}}
            {"answer":"q/1","clauses":[["x","z"]]}
            {"answer":"q/gone","clauses":[["x"]]}
            {"answer":"q/gone","tombstone":true}
            """);
    Cli published = run("publish", events);
    assertThat(published.exitCode()).isZero();
    assertThat(published.out()).isEmpty();
    assertThat(published.err()).contains("published 4 events for 2 answers to " + topics.events());

    CompletableFuture<Cli> watch =
        CompletableFuture.supplyAsync(() -> run("watch", "--until-settled", "--json"));
    assertThatThrownBy(() -> watch.get(1, TimeUnit.SECONDS)).isInstanceOf(TimeoutException.class);
    try (AttributionService processor = TestProcessor.start(topics, Settings.DEFAULT, folder)) {
      assertThat(last(watch.get(), "q/1").findValuesAsText("value")).containsExactly("3", "1", "1");
      assertThat(last(watch.get(), "q/gone"))
          .hasToString("{\"answer\":\"q/gone\",\"status\":\"DELETED\",\"facts\":[]}");
    }

    // What is processed stays so when the processor is gone.
    Cli updates = run("watch", "--until-settled", "--updates", "--json");
    assertThat(updates.json()).hasSize(4);
    assertThat(last(updates, "q/gone").get("sequence").asInt()).isEqualTo(2);
    assertThat(run("watch", "--until-settled").out()).contains("q/1: settled", "q/gone: deleted");
  }

  @Test
  void untilSettledOutlastsTheRoundsThatFollowTheLastEvent() throws IOException {
    String cycle = clauses(150, "[\"a%1$d\",\"a%2$d\"],[\"a%1$d\",\"b\"]");
    Settings slow = new Settings(Policy.DEFAULT, new Effort(100, 1 << 20, 100), 400);
    try (AttributionService processor = TestProcessor.start(topics, slow, folder)) {
      run("publish", file("hard.json", cycle));

      Cli watch = run("watch", "--until-settled", "--updates", "--json");

      assertThat(watch.json().get(0).get("status").asText()).isEqualTo("REFINING");
      assertThat(last(watch, "hard").get("status").asText()).isIn("SETTLED", "LIMIT");
    }
  }

  @Test
  void aLineageOfManyMegabytesArrivesAsOneEventUnderDefaultLimits() throws Exception {
    Path large = file("large.json", clauses(3_000, "[\"" + "é".repeat(500) + "%d\"]"));
    Cli published = run("publish", large, "--output-format", "json");
    assertThat(published.err()).containsPattern("1 event for 1 answer to .*, in \\d+ records");

    Settings oneRound = new Settings(Policy.DEFAULT, Effort.DEFAULT, 1);
    try (AttributionService processor = TestProcessor.start(topics, oneRound, folder);
        Admin admin = Admin.create(kafka.admin())) {
      List<JsonNode> updates = run("watch", "--until-settled", "--updates", "--json").json();
      assertThat(updates).hasSize(1);
      assertThat(updates.get(0).get("clauseCount").asInt()).isEqualTo(3_000);

      ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, topics.events());
      var retention =
          admin.describeConfigs(List.of(topic)).all().get().get(topic).get("retention.ms");
      assertThat(retention.value() + " " + retention.source()).isEqualTo("-1 DYNAMIC_TOPIC_CONFIG");
    }
  }

  @Test
  void aLargeSumIsPublishedInPartsAndWatchedReplayedAndAudited() throws Exception {
    String id = "é".repeat(500) + "%1$d";
    String terms =
        clauses(300, "{\"id\":\"t%1$d\",\"weight\":-0.1,\"clauses\":[[\"" + id + "\"]]}");
    String wide = clauses(300, "[\"" + id + "\",\"big\"]");
    Path events =
        file(
            "events.jsonl",
            """
            {"answer":"q","aggregate":"SUM","terms":%s}
            {"answer":"q","terms":[{"id":"wide","weight":"-1E3","clauses":%s}]}
            {"answer":"q","op":"REMOVE","terms":[{"id":"wide","clauses":%s}]}
            """
                .formatted(terms, wide, wide.replaceFirst("big", "absent")));
    assertThat(run("publish", events).err()).contains("3 events for 1 answer", "in 6 records");

    try (AttributionService processor = TestProcessor.start(topics, Settings.DEFAULT, folder)) {
      JsonNode watched = last(run("watch", "--until-settled", "--json"), "q");
      assertThat(Stream.of("result", "termCount", "clauseCount").map(f -> watched.get(f).asText()))
          .containsExactly("-1030", "301", "301");
      assertThat(watched.at("/facts/0/upper").asDouble()).isCloseTo(-500.1, within(1e-6));
    }
    JsonNode past = last(run("replay", "--answer=q", "--offset=1", "--json"), "q");
    assertThat(past.get("result").asText()).isEqualTo("-30");
    assertThat(run("audit").out()).endsWith("Passed.\n");
  }

  @Test
  void nothingIsSentWhenOneFileIsBadOrOneClauseFitsNoRecord() throws IOException {
    Path good = file("good.json", "[[\"x\"]]");
    Cli unreadable = run("publish", good, file("bad.jsonl", "{\"answer\":\"q\",\"clause\":[]}"));
    Cli tooLarge =
        run(
            "publish",
            good,
            file("wide.json", "[" + clauses(999, "\"f%d\"") + "]"),
            "-Xmax.request.size=2000");

    assertThat(unreadable.exitCode()).isEqualTo(2);
    assertThat(unreadable.err()).contains("bad.jsonl", "clause");
    assertThat(tooLarge.exitCode()).isEqualTo(1);
    assertThat(tooLarge.err()).contains("cannot send wide", "max.request.size");
    try (TopicReader reader = new TopicReader(kafka)) {
      reader.range(topics.events());
      assertThat(reader.next()).isNull();
    }
  }

  @Test
  void publishFailsWhenTheBrokerRefusesARecord() throws IOException {
    Path wide = file("wide.json", "[" + clauses(1_500, "\"" + "f".repeat(999) + "%d\"") + "]");

    Cli cli = run("publish", wide, "-Xmax.request.size=5000000");

    assertThat(cli.exitCode()).isEqualTo(1);
    assertThat(cli.err())
        .contains("cannot write to " + topics.events())
        .doesNotContain("published");
  }

  @Test
  void publishWaitsOutARegistryOutageButNotForEver() throws Exception {
    Path lineage = file("q.json", "[[\"x\"]]");
    try (StandInRegistry registry = new StandInRegistry()) {
      String url = "--schema-registry-url=" + registry.url();
      registry.failWith(503, "");
      Cli gaveUp = run("publish", lineage, url, "--broker-timeout=2");
      assertThat(gaveUp.exitCode()).isEqualTo(1);
      assertThat(gaveUp.err()).contains("HTTP 503; waiting up to 2 s");

      int asked = registry.requests().size();
      CompletableFuture<Cli> patient =
          CompletableFuture.supplyAsync(() -> run("publish", lineage, url));
      await().atMost(TestProcessor.PATIENCE).until(() -> registry.requests().size() > asked);
      registry.recover();
      assertThat(patient.get().err()).contains("HTTP 503", "published 1 event");
    }
  }

  @Test
  void watchDoesNotCallItSettledWhenItCouldNotReadARecord() throws Exception {
    Cli nothing = run("watch", "--until-settled");
    assertThat(nothing.exitCode()).isZero();
    assertThat(nothing.err()).contains("there is no topic " + topics.topK());

    try (KafkaProducer<String, String> producer =
        new KafkaProducer<>(kafka.producer(), new StringSerializer(), new StringSerializer())) {
      producer.send(new ProducerRecord<>(topics.topK(), 0, "q", "\0\0\0\0\7")).get();
    }
    Cli cli = run("watch", "--until-settled");

    assertThat(cli.exitCode()).isEqualTo(2);
    assertThat(cli.err()).contains("partition 0, offset 0", "--schema-registry-url");
  }

  /** A JSON list of this pattern, filled in with each number and the one after it in a cycle. */
  private static String clauses(int count, String pattern) {
    return IntStream.range(0, count)
        .mapToObj(i -> pattern.formatted(i, (i + 1) % count))
        .collect(Collectors.joining(",", "[", "]"));
  }

  private static JsonNode last(Cli watch, String answer) {
    assertThat(watch.exitCode()).as(watch.err()).isZero();
    return watch.json().stream()
        .filter(update -> update.get("answer").asText().equals(answer))
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text, UTF_8);
  }

  private Cli run(Object... args) {
    List<Object> words = new ArrayList<>(List.of(args));
    words.add("--bootstrap-servers=" + kafka.bootstrapServers());
    words.add("--topic-prefix=" + topics.prefix());
    return Cli.run(words.toArray());
  }
}
