package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.Needs;
import dev.banzhaf.Program;
import dev.banzhaf.StandInRegistry;
import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcess;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.ProcessorSettings;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Clients that share no code with this project, through the real broker and processor. */
@Timeout(300)
class OtherClientsTest {
  private static final Path SCRIPTS = Path.of("src", "test", "js");

  private final String broker = TestBroker.bootstrapServers();
  private final Topics topics = Topics.of(TestBroker.newPrefix());
  @TempDir private Path folder;

  @Test
  void confluentsJavaScriptClientProducesEventsAndDecodesBothOutputs() {
    Path node = Needs.program("node");
    Needs.that(Files.isDirectory(SCRIPTS.resolve("node_modules")), "npm ci --prefix " + SCRIPTS);
    try (StandInRegistry registry = new StandInRegistry();
        AttributionService processor =
            start(
                KafkaSettings.of(broker).with("schema.registry.url", registry.url()),
                Format.AVRO)) {
      Path script = SCRIPTS.resolve("confluent-client.js");
      Program.run("", node, script, "produce", broker, registry.url(), topics.events()).output();
      String flag = "--schema-registry-url=" + registry.url();
      List<JsonNode> updates = watch(flag, "--updates");
      List<JsonNode> topK = watch(flag);

      for (String answer : List.of("published/Zürich", "derived/1")) {
        assertThat(last(updates, answer).findValuesAsText("value")).containsExactly("3", "1", "1");
      }
      assertThat(last(topK, "published/Zürich").findValuesAsText("fact")).containsExactly("x", "y");
      assertAggregate(last(topK, "published/sum"), "SUM -7.5", "z -10", "y 6.25", "x -3.75");
      assertAggregate(last(topK, "derived/min"), "MIN -5", "z -3.25", "x -1.75", "y 0.75");
      assertSame(
          Program.run(
              "",
              node,
              script,
              "consume",
              broker,
              registry.url(),
              topics.updates(),
              updates.size()),
          updates);
      assertSame(
          Program.run(
              "", node, script, "consume", broker, registry.url(), topics.topK(), topK.size()),
          topK);
      assertThat(registry.subjects())
          .containsExactlyInAnyOrder(
              topics.events() + "-value", topics.updates() + "-value", topics.topK() + "-value");
    }
  }

  @Test
  void everyCommandReadsContextsAndHeadersBehindAToken() throws Exception {
    Path node = Needs.program("node");
    Needs.that(Files.isDirectory(SCRIPTS.resolve("node_modules")), "npm ci --prefix " + SCRIPTS);
    try (StandInRegistry registry = new StandInRegistry()) {
      registry.requireAuthorization("Bearer t0ken");
      registry.requireHeader("target-sr-cluster", "lsrc-1");
      registry.requireHeader("Confluent-Identity-Pool-Id", "pool-1");
      // Each id that the context gives out means something else in the default one.
      for (String type : List.of("string", "int", "long")) {
        registry.register("other", '"' + type + '"');
      }
      String update = Files.readString(Path.of("schemas", "attribution-update.avsc"));
      registry.register(":.team:" + topics.updates() + "-value", update);
      registry.register(":.team:" + topics.topK() + "-value", update);
      List<String> flags =
          List.of(
              "--schema-registry-url=" + registry.url(),
              "-Xauto.register.schemas=false",
              "-Xbearer.auth.token=t0ken",
              "-Xbearer.auth.logical.cluster=lsrc-1",
              "-Xbearer.auth.identity.pool.id=pool-1");
      try (TestProcess run =
          TestProcess.start(folder, words(flags, "run", "--http-port=0", "--data-dir=" + folder))) {
        await()
            .atMost(TestProcessor.PATIENCE)
            .until(() -> run.get("/health/ready").statusCode() == 200);
        Path script = SCRIPTS.resolve("confluent-client.js");
        Program.run("", node, script, "elsewhere", broker, registry.url(), topics.events(), "t0ken")
            .output();

        assertThat(last(watch(flags.toArray(String[]::new)), "q").findValuesAsText("value"))
            .containsExactly("3", "1", "1");
        for (String path : List.of("/api/answer?id=q", "/api/history?id=q")) {
          await()
              .atMost(TestProcessor.PATIENCE)
              .untilAsserted(() -> assertThat(run.get(path).body()).contains("\"z\""));
        }
        assertThat(Cli.run(words(flags, "audit", "--json")).out())
            .contains("\"passed\":true", "\"identicalUpdates\":2");
        Cli replay = Cli.run(words(flags, "replay", "--answer=q", "--json"));
        assertThat(last(replay.json(), "q").findValuesAsText("value"))
            .containsExactly("3", "1", "1");
        assertThat(run.log()).doesNotContain("t0ken", "no Kafka client knows");
      }
    }
  }

  @Test
  void kcatProducesJsonAndReadsBothOutputs() {
    Path kcat = Needs.program("kcat");
    String events =
        """
        q/1|{"clauses":[["x","y"],["x","z","s"]],"exogenous":["s"],"policy":{"goal":"EXACT"}}
        q/2|{"op":"REPLACE","clauses":[["a"]],"part":1,"more":true,"policy":{"goal":"EXACT"}}
        q/2|{"clauses":[["b","c"],["b","d"]],"part":2}
        q/3|{"clauses":[["a"]]}
        q/3|
        q/4|{"aggregate":"MAX","terms":[{"id":"a","weight":0.1,"clauses":[["x"]]}],"part":1,"more":true}
        q/4|{"terms":[{"id":"b","weight":"-0.3","clauses":[["y"]]}],"part":2}
        """;
    try (AttributionService processor = start(KafkaSettings.of(broker), Format.JSON)) {
      String partitioner = "-Xpartitioner=murmur2_random";
      Program.run(events, kcat, "-PZ", "-K|", partitioner, "-b", broker, "-t", topics.events())
          .output();
      List<JsonNode> updates = watch("--updates");

      assertThat(last(updates, "q/1").findValuesAsText("value")).containsExactly("3", "1", "1");
      assertThat(last(updates, "q/2").findValuesAsText("value"))
          .containsExactly("5", "3", "1", "1");
      assertThat(last(updates, "q/3").get("status").asText()).isEqualTo("DELETED");
      assertAggregate(last(updates, "q/4"), "MAX 0.1", "x 0.25", "y -0.15");
      assertSame(Program.run("", kcat, "-Ceq", "-b", broker, "-t", topics.updates()), updates);
      String topK =
          Program.run("", kcat, "-CeqZ", "-K|", "-b", broker, "-t", topics.topK()).output();
      assertThat(topK.lines()).contains("q/3|NULL", "q/2|" + last(updates, "q/2"));
    }
  }

  @Test
  void theJavaExamplesInTheDocsRun() throws IOException {
    String[] examples = Files.readString(Path.of("docs", "producers.md")).split("```java\n");
    Path plain = Files.writeString(folder.resolve("SendLineage.java"), examples[1].split("```")[0]);
    Path sum = Files.writeString(folder.resolve("SendSum.java"), examples[2].split("```")[0]);
    try (AttributionService processor = start(KafkaSettings.of(broker), Format.AVRO)) {
      Program.run("", Program.java(plain, broker, topics.events())).output();

      assertThat(
              Program.run("", Program.java(sum, broker, topics.events(), topics.updates()))
                  .output())
          .isEqualTo("SUM = -7.5\n");
      assertThat(last(watch(), "suppliers/KENYA").findValuesAsText("fact"))
          .containsExactly("supplier:3", "part:1", "part:2");
    }
  }

  private AttributionService start(KafkaSettings kafka, Format format) {
    return TestProcessor.start(
        kafka, topics, ProcessorSettings.of(Settings.DEFAULT, format, folder));
  }

  private List<JsonNode> watch(String... flags) {
    Cli cli = Cli.run(words(List.of(flags), "watch", "--until-settled", "--json"));
    assertThat(cli.exitCode()).as(cli.err()).isZero();
    return cli.json();
  }

  private Object[] words(List<String> flags, String... command) {
    List<String> words = new ArrayList<>(List.of(command));
    words.addAll(List.of("--bootstrap-servers", broker, "--topic-prefix", topics.prefix()));
    words.addAll(flags);
    return words.toArray();
  }

  /** Each fact is given with its power, as in {@code x -1.5}. */
  private static void assertAggregate(JsonNode update, String result, String... facts) {
    assertThat(update.get("aggregate").asText() + " " + update.get("result").asText())
        .isEqualTo(result);
    assertThat(update.get("facts")).hasSameSizeAs(facts);
    for (int place = 0; place < facts.length; place++) {
      JsonNode entry = update.get("facts").get(place);
      String[] factAndPower = facts[place].split(" ");
      assertThat(entry.get("fact").asText()).isEqualTo(factAndPower[0]);
      assertThat(new BigDecimal(factAndPower[1]))
          .isBetween(
              new BigDecimal(entry.get("lower").asText()),
              new BigDecimal(entry.get("upper").asText()));
    }
  }

  /** JavaScript prints 1.0 as 1, so numbers are compared by their value. */
  private static void assertSame(Program client, List<JsonNode> expected) {
    assertThat(new Cli(0, client.output(), "").json())
        .usingElementComparator((a, b) -> a.equals(OtherClientsTest::compare, b) ? 0 : 1)
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  private static int compare(JsonNode a, JsonNode b) {
    if (a.isNumber() && b.isNumber()) {
      return Double.compare(a.doubleValue(), b.doubleValue());
    }
    return a.equals(b) ? 0 : 1;
  }

  private static JsonNode last(List<JsonNode> updates, String answer) {
    return updates.stream()
        .filter(update -> update.get("answer").asText().equals(answer))
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }
}
