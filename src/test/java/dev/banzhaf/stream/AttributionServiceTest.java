package dev.banzhaf.stream;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.settings;
import static dev.banzhaf.answer.Events.tangle;
import static dev.banzhaf.stream.Fixture.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.TestBroker;
import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Origin;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.store.KeyKind;
import dev.banzhaf.wire.Format;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The processor on a real broker. */
class AttributionServiceTest {
  private final Fixture deployment = new Fixture();
  private final Topics topics = deployment.topics;

  @TempDir Path folder;

  @Test
  void createsTheMissingTopicsToSuitTheInput() throws Exception {
    try (Admin admin = deployment.admin()) {
      admin.createTopics(List.of(new NewTopic(topics.events(), 3, (short) 1))).all().get();

      deployment.start(Settings.DEFAULT, folder).close();

      List<String> made = List.of(topics.updates(), topics.topK(), topics.rejects());
      assertThat(admin.describeTopics(made).allTopicNames().get().values())
          .allMatch(topic -> topic.partitions().size() == 3);
      assertThat(ownSetting(admin, topics.updates(), "retention.ms")).isEqualTo("-1");
      assertThat(ownSetting(admin, topics.topK(), "cleanup.policy")).isEqualTo("compact");
    }
  }

  @Test
  void aRestartInMidRefinementGoesOnFromTheStoredTree() {
    Settings settings = settings(Goal.EXACT, 200_000, 1_000_000);
    Event hard = tangle(1, 150, 400);
    deployment.publish("hard", hard);
    List<Integer> stops = new ArrayList<>();
    // The second start has the first one's folder, and the third only the changelog.
    for (String state : List.of("kept", "kept", "lost")) {
      int before = stops.isEmpty() ? 0 : stops.get(stops.size() - 1);
      try (AttributionService service = deployment.start(settings, folder.resolve(state))) {
        deployment.awaitUpdate(update -> update.sequence() > before + 3 && update.steps() > 0);
      }
      stops.add(deployment.updates().size());
    }

    List<Update> published = deployment.updates();
    Answer unbroken = new Answer("hard");
    unbroken.accept(Input.of(hard), new Origin(published.get(0).partition(), 0, null), r -> {});
    for (Update update : published) {
      assertThat(update).isEqualTo(unbroken.round(settings));
    }
    assertThat(published).allMatch(update -> update.status() == Update.Status.REFINING);
    assertThat(published.get(stops.get(0)).steps())
        .isGreaterThanOrEqualTo(published.get(stops.get(0) - 1).steps());
  }

  @Test
  void aLineageOf76000ClausesPassesDefaultRecordLimits() {
    Event large = Event.of(Event.Op.REPLACE, Records.orders(76_000));
    assertThat(deployment.publish("large", large)).as("parts").isGreaterThan(1);

    try (AttributionService service = deployment.start(Settings.DEFAULT, folder)) {
      List<Update> updates = deployment.awaitUpdate(u -> u.status() != Update.Status.REFINING);

      Update last = updates.get(updates.size() - 1);
      assertThat(last.status()).isEqualTo(Update.Status.SETTLED);
      assertThat(last.clauseCount()).isEqualTo(76_000);
      assertThat(last.factCount()).isEqualTo(76_000 + 19_000 + 25);
      assertThat(last.facts()).hasSize(10).allMatch(entry -> entry.fact().startsWith("nation:"));
    }
    assertThat(deployment.read(deployment.changelog()))
        .isNotEmpty()
        .allMatch(record -> record.serializedValueSize() < 300_000);
  }

  @Test
  void withNothingToDoItCommitsNothing() {
    try (AttributionService service = deployment.start(settings(Goal.EXACT, 2_000, 5), folder)) {
      deployment.publish("hard", tangle(1, 200, 600));
      deployment.awaitUpdate(update -> update.status() == Update.Status.LIMIT);
      patiently().until(() -> commits() > 0);

      double[] seen = {0};
      patiently().during(Duration.ofSeconds(1)).until(() -> seen[0] == (seen[0] = commits()));
    }
  }

  private double commits() {
    return deployment.metrics.find("kafka.stream.thread.commit.total").functionCounters().stream()
        .mapToDouble(counter -> counter.count())
        .sum();
  }

  @Test
  void isNotReadyWhileItRestores() throws Exception {
    processOneEvent();
    ProcessorSettings fresh = ProcessorSettings.of(Settings.DEFAULT, Format.AVRO, folder);
    deployment.metrics = new SimpleMeterRegistry();
    try (Producer<byte[], byte[]> holder =
        deployment.producer(Map.of("transactional.id", topics.prefix()))) {
      // A restore has to wait for the outcome of an open transaction.
      holder.initTransactions();
      holder.beginTransaction();
      holder.send(new ProducerRecord<>(deployment.changelog(), new byte[1], new byte[1])).get();
      try (AttributionService second =
          AttributionService.start(deployment.kafka, topics, fresh, deployment.metrics)) {
        patiently().until(() -> deployment.gauge("banzhaf.partitions.restoring") == 1);
        patiently()
            .during(Duration.ofMillis(500))
            .atMost(Duration.ofSeconds(5))
            .until(() -> !second.ready());

        holder.abortTransaction();

        patiently().until(second::ready);
        deployment.publish("a", add("x z"));
        assertThat(deployment.awaitUpdate(u -> u.sequence() == 2).get(1).factCount()).isEqualTo(3);
      }
    }
  }

  @Test
  void aSecondDeploymentWorksThroughTheSameInputFromItsStart() {
    Fixture other = new Fixture(Topics.of(TestBroker.newPrefix(), topics.events()));
    try (AttributionService first = deployment.start(Settings.DEFAULT, folder)) {
      deployment.publish("a", add("x y"));
      deployment.publish("a", add("x z"));
      List<Update> expected = deployment.awaitUpdate(update -> update.sequence() == 2);

      try (AttributionService second = other.start(Settings.DEFAULT, folder)) {
        assertThat(other.awaitUpdate(update -> update.sequence() == 2)).isEqualTo(expected);
        assertThatThrownBy(() -> other.start(Settings.DEFAULT, folder))
            .hasMessageContaining("another processor is using " + folder);
      }
    }
    assertThatExceptionOfType(ClusterException.class)
        .isThrownBy(
            () -> new Fixture(Topics.of(other.topics.prefix())).start(Settings.DEFAULT, folder))
        .withMessageContaining("this deployment's input is " + topics.events())
        .withMessageContaining("--topic-prefix");
  }

  @Test
  void stateFromANewerReleaseStopsItAndIsNamed() throws Exception {
    processOneEvent();
    int partition = Intake.partitionOf(Records.utf8("a"), TestBroker.PARTITIONS);
    try (Producer<byte[], byte[]> producer = deployment.producer(Map.of())) {
      byte[] key = KeyKind.HEADER.key("a").get();
      producer
          .send(new ProducerRecord<>(deployment.changelog(), partition, key, new byte[] {99}))
          .get();
    }
    try (AttributionService service = deployment.start(Settings.DEFAULT, folder)) {
      deployment.publish("a", add("x"));

      patiently().until(() -> service.failure().isDone());
      assertThat(service.failure().get())
          .isInstanceOf(CorruptStateException.class)
          .hasMessageContaining("answer a: its state has format version 99, from a newer release");
      assertThat(service.ready()).isFalse();
    }
  }

  private void processOneEvent() {
    deployment.publish("a", add("x y"));
    try (AttributionService first = deployment.start(Settings.DEFAULT, folder.resolve("first"))) {
      deployment.awaitUpdate(update -> true);
    }
  }

  private static String ownSetting(Admin admin, String topic, String name) throws Exception {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    var entry = admin.describeConfigs(List.of(resource)).all().get().get(resource).get(name);
    assertThat(entry.source().name()).isEqualTo("DYNAMIC_TOPIC_CONFIG");
    return entry.value();
  }
}
