package dev.banzhaf.cli;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.part;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.StandInRegistry;
import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.ProcessorSettings;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.RegistrySettings;
import dev.banzhaf.wire.UpdateJson;
import dev.banzhaf.wire.Wire;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** {@code audit} and {@code replay} on what a real processor wrote to a real broker. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AuditCommandTest {
  private static final Instant NOON = Instant.now().minusSeconds(600);

  private final KafkaSettings kafka = KafkaSettings.of(TestBroker.bootstrapServers());
  private final Topics topics = Topics.of(TestBroker.newPrefix());
  private final Admin admin = Admin.create(kafka.admin());
  private final Producer<byte[], byte[]> producer =
      new KafkaProducer<>(kafka.producer(), new ByteArraySerializer(), new ByteArraySerializer());
  private final StandInRegistry registry = new StandInRegistry();
  private final KafkaSettings registered = kafka.with(RegistrySettings.URL, registry.url());
  private final Wire wire = registered.wire();
  private int sent;
  private long secondOfA;
  private Cli auditWhileRunning;

  @BeforeAll
  void runAProcessorAndThenAnotherWithOtherSettingsAndARegistry(@TempDir Path state)
      throws Exception {
    try (AttributionService first = TestProcessor.start(topics, Settings.DEFAULT, state)) {
      send("a", add("x y"));
      secondOfA = send("a", add("x z"));
      send("a", "not an event".getBytes(UTF_8), home("a"));
      send("a", "{\"clauses\":[[\"astray\"]]}".getBytes(UTF_8), 1 - home("a"));
      send("a", part(1, true, add("lost")));
      send("a", add("u"));
      send("gone", add("x"));
      send("gone", wire.eventEncoder(Format.AVRO, topics.events()).encode(add("y")), home("gone"));
      send("gone", null, home("gone"));
      send("parts", part(1, true, add("x y")));
      awaitUpdates(first, 5);
    }
    ProcessorSettings slow =
        ProcessorSettings.of(Events.settings(Goal.APPROX, 200, 12), Format.AVRO, state);
    try (AttributionService second = TestProcessor.start(registered, topics, slow)) {
      send("parts", part(2, false, add("")));
      send("hard", Events.tangle(1, 60, 180));
      auditWhileRunning = run(topics, "audit");
      await()
          .atMost(TestProcessor.PATIENCE)
          .until(
              () ->
                  updates().stream().anyMatch(u -> u.answer().equals("hard") && u.limit() != null));
      awaitUpdates(second, 18);
    }
  }

  @AfterAll
  void close() {
    producer.close();
    admin.close();
    registry.close();
  }

  @Test
  void auditPassesAndNeitherCommandLeavesATrace() throws Exception {
    List<Object> before = traces();
    Cli audit = run(topics, "audit");
    Cli replay = run(topics, "replay", "--answer", "a");

    assertThat(audit.out())
        .startsWith("4 answers: " + updates().size() + " updates and ")
        .contains("Events of 1 answer can be read now")
        .endsWith("Passed.\n");
    assertThat(List.of(audit.exitCode(), replay.exitCode())).containsExactly(0, 0);
    assertThat(traces()).isEqualTo(before);
    assertThat(auditWhileRunning.out()).doesNotContain("Failed").contains("derived again");
  }

  @Test
  void oneForgedDigitFailsTheAuditAndIsPointedAt() throws Exception {
    Topics forged = Topics.of(TestBroker.newPrefix(), topics.events());
    copy(topics.topK(), forged.topK(), value -> value);
    copy(
        topics.updates(),
        forged.updates(),
        value ->
            new String(value, ISO_8859_1).replaceFirst("7\\.5E-1", "7.4E-1").getBytes(ISO_8859_1));

    Cli audit = run(forged, "audit", "--answer", "a", "--json");
    assertThat(audit.exitCode()).isEqualTo(1);
    JsonNode finding = audit.json().get(0).get("findings").get(0);
    assertThat(
            Stream.of("answer", "sequence", "offset", "field")
                .map(name -> finding.get(name).asText()))
        .containsExactly("a", "2", "" + secondOfA, "facts[0].lower");
    JsonNode place = finding.get("record");
    assertThat(records(place.get("topic").asText()))
        .filteredOn(
            r ->
                r.partition() == place.get("partition").asInt()
                    && r.offset() == place.get("offset").asLong())
        .singleElement()
        .matches(r -> new String(r.value(), UTF_8).contains("7.4E-1"));
    assertThat(run(forged, "audit", "--answer", "a", "--to-offset", secondOfA - 1).exitCode())
        .isZero();
  }

  @Test
  void removedEventsAreNamedAndNeverPassed() throws Exception {
    Topics trimmed = Topics.of(topics.prefix(), TestBroker.newPrefix() + "events");
    copy(topics.events(), trimmed.events(), value -> value);
    admin
        .deleteRecords(
            Map.of(
                new TopicPartition(trimmed.events(), home("a")), RecordsToDelete.beforeOffset(1)))
        .all()
        .get();

    Cli audit = run(trimmed, "audit");
    Cli replay = run(trimmed, "replay", "--answer", "a");
    assertThat(List.of(audit.exitCode(), replay.exitCode())).containsExactly(1, 1);
    assertThat(audit.out()).contains("UNCHECKED answer a", "retention has removed", "Incomplete");
    assertThat(replay.err()).contains("retention has removed the records before offset 1");
  }

  @Test
  void replayGivesTheLineageAsItStoodByOffsetOrByTime() {
    Cli byOffset =
        run(topics, "replay", "--answer=a", "--goal=exact", "--json", "--offset", secondOfA);
    Cli byTime =
        run(
            topics,
            "replay",
            "--answer=a",
            "--goal=exact",
            "--json",
            "--time",
            NOON.plusMillis(1500));

    assertThat(byOffset.json().get(0).findValuesAsText("value")).containsExactly("3", "1", "1");
    assertThat(byTime).isEqualTo(byOffset);
    assertThat(run(topics, "replay", "--answer=a", "--csv").out())
        .contains(",u,")
        .doesNotContain("lost", "astray");
    assertThat(run(topics, "replay", "--answer=a", "--time", "2001-01-01 00:00").err())
        .contains("answer a has no event by 2001-01-01T00:00:00Z");
  }

  @Test
  void replayWithASequenceGivesTheVeryUpdateThatWasPublished() throws Exception {
    Update refining =
        updates().stream()
            .filter(u -> u.answer().equals("hard") && u.sequence() == 7)
            .findFirst()
            .orElseThrow();

    assertThat(refining.status()).isEqualTo(Update.Status.REFINING);
    assertThat(
            run(
                    topics,
                    "replay",
                    "--answer=hard",
                    "--offset",
                    refining.offset(),
                    "--sequence=7",
                    "--json")
                .out())
        .isEqualTo(UpdateJson.text(refining) + "\n");
  }

  @Test
  void withoutTheRegistryItsRecordsAreUncheckedAndTheFlagIsNamed() {
    Cli audit =
        Cli.run(
            "audit",
            "--bootstrap-servers",
            kafka.bootstrapServers(),
            "--topic-prefix",
            topics.prefix());

    assertThat(audit.exitCode()).isEqualTo(1);
    assertThat(audit.out()).contains("--schema-registry-url", "Incomplete");
  }

  @Test
  void aWrongPrefixIsNamedAndCreatesNoTopic() throws Exception {
    Cli audit = run(Topics.of("nowhere-"), "audit");

    assertThat(audit.exitCode()).isEqualTo(1);
    assertThat(audit.err())
        .startsWith("banzhaf: the topic nowhere-lineage-events does not exist")
        .hasLineCount(1);
    assertThat(admin.listTopics().names().get()).noneMatch(name -> name.startsWith("nowhere-"));
  }

  private Cli run(Topics on, Object... args) {
    List<Object> all = new ArrayList<>(List.of(args));
    all.add("--schema-registry-url=" + registry.url());
    all.addAll(
        List.of(
            "--bootstrap-servers",
            kafka.bootstrapServers(),
            "--topic-prefix",
            on.prefix(),
            "--input-topic",
            on.events()));
    return Cli.run(all.toArray());
  }

  /** The groups, and where this deployment's topics end. */
  private List<Object> traces() throws Exception {
    List<Object> traces = new ArrayList<>();
    admin.listGroups().all().get().stream()
        .map(group -> group.groupId())
        .sorted()
        .forEach(traces::add);
    try (TopicReader reader = new TopicReader(kafka)) {
      for (String topic :
          List.of(topics.events(), topics.updates(), topics.topK(), topics.rejects())) {
        traces.add(reader.endOffsets(reader.partitions(topic)));
      }
    }
    traces.add(
        admin
            .listConsumerGroupOffsets(topics.applicationId())
            .partitionsToOffsetAndMetadata()
            .get());
    traces.add(registry.requests().stream().filter(line -> !line.startsWith("GET")).count());
    return traces;
  }

  private long send(String answer, Event event) throws Exception {
    return send(answer, new Wire(null).eventEncoder(Format.AVRO, "").encode(event), home(answer));
  }

  /** Records are stamped a second apart. */
  private long send(String answer, byte[] value, int partition) throws Exception {
    long time = NOON.plusSeconds(sent++).toEpochMilli();
    return producer
        .send(new ProducerRecord<>(topics.events(), partition, time, answer.getBytes(UTF_8), value))
        .get()
        .offset();
  }

  private static int home(String answer) {
    return Intake.partitionOf(answer.getBytes(UTF_8), TestBroker.PARTITIONS);
  }

  private void copy(String from, String to, UnaryOperator<byte[]> change) throws Exception {
    admin.createTopics(List.of(new NewTopic(to, TestBroker.PARTITIONS, (short) 1))).all().get();
    for (ConsumerRecord<byte[], byte[]> record : records(from)) {
      producer
          .send(
              new ProducerRecord<>(
                  to, record.partition(), record.key(), change.apply(record.value())))
          .get();
    }
  }

  private void awaitUpdates(AttributionService processor, int count) {
    await()
        .atMost(TestProcessor.PATIENCE)
        .failFast(() -> processor.failure().isDone())
        .until(() -> updates().size() >= count);
  }

  private List<Update> updates() throws Exception {
    List<Update> updates = new ArrayList<>();
    for (ConsumerRecord<byte[], byte[]> record : records(topics.updates())) {
      updates.add(wire.decodeUpdate(record.value()));
    }
    return updates;
  }

  private List<ConsumerRecord<byte[], byte[]>> records(String topic) {
    try (TopicReader reader = new TopicReader(kafka)) {
      reader.range(topic);
      return Stream.generate(reader::next).takeWhile(record -> record != null).toList();
    }
  }
}
