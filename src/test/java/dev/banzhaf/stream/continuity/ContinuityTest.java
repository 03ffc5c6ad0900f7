package dev.banzhaf.stream.continuity;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.stream.Fixture.patiently;
import static dev.banzhaf.stream.client.Topics.Role.CHANGELOG;
import static dev.banzhaf.stream.client.Topics.Role.INPUT;
import static dev.banzhaf.stream.client.Topics.Role.REJECTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.banzhaf.SideBySide;
import dev.banzhaf.StandInRegistry;
import dev.banzhaf.TestBroker;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.Fixture;
import dev.banzhaf.stream.Records;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.store.KeyKind;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.RegistrySettings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The cluster changes under the processor. */
class ContinuityTest {
  private static final byte[] KEY = Records.utf8("q");
  private static final int HOME = Intake.partitionOf(KEY, TestBroker.PARTITIONS);

  private final Fixture deployment = new Fixture();
  private final Topics topics = deployment.topics;
  @AutoClose private final Operator operator = new Operator(deployment);

  @TempDir Path folder;

  static Stream<Damage> live() {
    return Stream.of(Damage.values()).filter(damage -> damage.live);
  }

  @ParameterizedTest
  @SideBySide
  @MethodSource("live")
  void aRunningProcessorStopsAndTheNextStartRefuses(Damage damage) {
    try (AttributionService service = startWithTwoEvents()) {
      damage.inflict(operator);

      assertThat(Fixture.failure(service)).containsPattern(damage.message);
      assertThat(service.ready()).isFalse();
    }
    assertThat(deployment.refusal(folder.resolve("new"))).containsPattern(damage.message);
  }

  @ParameterizedTest
  @SideBySide
  @EnumSource
  void aStartRefusesWhatWasDoneMeanwhile(Damage damage) {
    startWithTwoEvents().close();
    deployment.publish("q", add("w"));

    damage.inflict(operator);

    assertThat(deployment.refusal(folder)).containsPattern(damage.message);
  }

  @Test
  @SideBySide
  void aChangelogThatCanLoseStateIsRefusedUntilItIsCompacted() {
    operator.create(CHANGELOG, TestBroker.PARTITIONS, Map.of("cleanup.policy", "delete"));

    assertThat(deployment.refusal(folder))
        .contains(deployment.changelog(), "cleanup.policy=compact");

    operator.set(CHANGELOG, "cleanup.policy", "compact");
    startWithTwoEvents().close();
  }

  @Test
  @SideBySide
  void aChangelogThatCameBackWithLaterStateIsStillRefused() {
    try (AttributionService service = startWithTwoEvents()) {
      operator.makeAnew(CHANGELOG);
      deployment.publish("other", add("o"));
      Fixture.failure(service);
    }
    operator.set(CHANGELOG, "cleanup.policy", "compact");

    assertThat(deployment.refusal(folder.resolve("new")))
        .containsPattern("changelog (was deleted and made anew|is gone)");
  }

  @Test
  @SideBySide
  void theOffsetsThatTheRefusalNamesLetItGoOn() {
    startWithTwoEvents().close();
    operator.deleteGroup();
    assertThat(deployment.refusal(folder))
        .contains("partition " + HOME + " has none and must be at 2,");

    operator.setOffsets(Map.of(new TopicPartition(topics.events(), HOME), 2L));

    goesOnWithAThirdEvent(folder);
  }

  @Test
  @SideBySide
  void aChangelogThatHasLostItsEndIsRefused() {
    startWithTwoEvents().close();
    // One broker cannot lose the end of a log, so the group gets the commit that would outlive it.
    deployment.publish("q", add("w"));
    TopicPartition input = new TopicPartition(topics.events(), HOME);
    operator.commit(Map.of(input, Receipt.attach(new OffsetAndMetadata(3), 3)));

    assertThat(deployment.refusal(folder))
        .contains("holds the events before offset 2, and had those before 3");
  }

  @Test
  @SideBySide
  void offsetsMovedWhileAnInstanceWasOutOfItsGroupAreFoundWhenItIsBack() throws Exception {
    try (StandInRegistry registry = new StandInRegistry();
        AttributionService service = startStalled(registry, "max.poll.interval.ms", "2000")) {
      // The broker takes this only once the stalled thread has lost its place.
      Damage.OFFSETS_REWOUND.inflict(operator);
      registry.recover();

      assertThat(Fixture.failure(service)).containsPattern(Damage.OFFSETS_REWOUND.message);
    }
    assertThat(deployment.updates()).hasSize(1);
  }

  @Test
  @SideBySide
  void eventsThatVanishAheadOfARunningProcessorStopIt() throws Exception {
    try (StandInRegistry registry = new StandInRegistry();
        AttributionService service = startStalled(registry, "max.partition.fetch.bytes", "1")) {
      // Each is a batch of its own, and the consumer fetches one batch ahead.
      Stream.of("a", "b", "c").forEach(fact -> deployment.publish("q", add(fact)));
      operator.trim(INPUT);
      deployment.publish("q", add("w"));
      registry.recover();

      assertThat(Fixture.failure(service)).containsPattern(Damage.UNREAD_EVENTS_TRIMMED.message);
    }
    assertThat(deployment.read(topics.updates())).hasSizeLessThan(4);
  }

  @Test
  @SideBySide
  void anEventThatIsMisplacedByNewPartitionsIsNotRejected() {
    try (AttributionService service = startWithTwoEvents()) {
      operator.addPartition(INPUT);
      for (int i = 0; i < 10; i++) {
        deployment.publish("key " + i, add("w"));
      }
      Fixture.failure(service);
    }
    assertThat(deployment.read(topics.rejects())).isEmpty();
    assertThat(deployment.updates()).hasSize(2);
  }

  @Test
  @SideBySide
  void abortedRecordsAreNoLagAndNoLoss() {
    startWithTwoEvents().close();
    try (AttributionService service = deployment.start(Settings.DEFAULT, folder)) {
      operator.abortRecords(50);

      patiently().until(() -> operator.offsets().equals(operator.ends(INPUT)));
      patiently().until(() -> deployment.gauge("banzhaf.lag") == 0);
    }
    operator.trim(INPUT);

    goesOnWithAThirdEvent(folder.resolve("new"));
  }

  @Test
  @SideBySide
  void theTopicOfRejectsMayBeMadeAnewByARestart() {
    try (AttributionService service = startWithTwoEvents()) {
      operator.delete(REJECTS);
      assertThat(Fixture.failure(service)).contains(topics.rejects(), "start again");
    }
    goesOnWithAThirdEvent(folder);
  }

  @Test
  @SideBySide
  void aCopyThatMissedAForgottenDeletionIsNotTrusted() {
    startWithTwoEvents().close();
    operator.compactEagerly();
    try (AttributionService other = deployment.start(Settings.DEFAULT, folder.resolve("other"))) {
      deployment.publish("q", null);
      byte[] header = KeyKind.HEADER.key("q").get();
      String neighbour =
          Stream.iterate("n", id -> id + "n")
              .filter(id -> Intake.partitionOf(Records.utf8(id), TestBroker.PARTITIONS) == HOME)
              .findFirst()
              .orElseThrow();
      patiently()
          .until(
              () -> {
                deployment.publish(neighbour, add("x")); // only a write rolls a segment
                return deployment.read(deployment.changelog()).stream()
                    .noneMatch(record -> Arrays.equals(record.key(), header));
              });
    }

    try (AttributionService back = deployment.start(Settings.DEFAULT, folder)) {
      deployment.publish("q", add("w"));
      List<Update> updates =
          patiently().until(() -> updatesOf("q"), published -> published.size() == 4);
      assertThat(updates.get(3))
          .extracting(Update::sequence, Update::factCount)
          .containsExactly(1L, 1);
    }
  }

  @Test
  @SideBySide
  void withAllButTheInputDeletedItStartsOverAndDropsItsCopy() {
    startWithTwoEvents().close();
    Damage.OFFSETS_AND_CHANGELOG_DELETED.inflict(operator);
    Damage.UPDATES_DELETED.inflict(operator);
    Damage.TOP_K_DELETED.inflict(operator);

    goesOnWithAThirdEvent(folder);
  }

  @Test
  @SideBySide
  void aResetIsFoundByTheTopKOnceTheUpdatesHaveExpired() {
    startWithTwoEvents().close();
    Damage.OFFSETS_AND_CHANGELOG_DELETED.inflict(operator);
    Damage.UPDATES_DELETED.inflict(operator);

    assertThat(deployment.refusal(folder)).contains("is gone", "has lost its first events");
  }

  @Test
  @SideBySide
  void aTopicThatChangedIsNamedWithoutWaitingForAnOpenTransaction() throws Exception {
    startWithTwoEvents().close();
    try (Producer<byte[], byte[]> killed =
        deployment.producer(
            Map.of("transactional.id", topics.prefix(), "transaction.timeout.ms", 120_000))) {
      killed.initTransactions();
      killed.beginTransaction();
      killed.send(new ProducerRecord<>(deployment.changelog(), HOME, KEY, KEY)).get();
      Damage.INPUT_WIDENED.inflict(operator);

      assertThat(deployment.refusal(folder)).containsPattern(Damage.INPUT_WIDENED.message);
      killed.commitTransaction(); // fails if the refusal came only once it had timed out
    }
  }

  private AttributionService startWithTwoEvents() {
    deployment.publish("q", add("x y"));
    deployment.publish("q", add("x z"));
    AttributionService service = deployment.start(Settings.DEFAULT, folder);
    deployment.awaitUpdate(update -> update.sequence() == 2);
    return service;
  }

  /** A processor that has done one event, and waits for the registry on the second. */
  private AttributionService startStalled(StandInRegistry registry, String name, String value)
      throws Exception {
    KafkaSettings kafka = deployment.kafka.with(RegistrySettings.URL, registry.url());
    byte[] event = kafka.wire().eventEncoder(Format.AVRO, topics.events()).encode(add("x z"));
    deployment.publish("q", add("x y"));
    KafkaSettings own = kafka.with(name, value).with("session.timeout.ms", "6000");
    AttributionService service = deployment.start(own, Settings.DEFAULT, Format.JSON, folder);
    deployment.awaitUpdate(update -> true);
    registry.failWith(503, "away");
    int asked = registry.requests().size();
    try (Producer<byte[], byte[]> producer = deployment.producer(Map.of())) {
      producer.send(new ProducerRecord<>(topics.events(), KEY, event)).get();
    }
    patiently().until(() -> registry.requests().size() > asked);
    return service;
  }

  private void goesOnWithAThirdEvent(Path state) {
    try (AttributionService service = deployment.start(Settings.DEFAULT, state)) {
      deployment.publish("q", add("w"));

      assertThat(deployment.awaitUpdate(update -> update.sequence() == 3))
          .extracting(Update::sequence, Update::factCount)
          .containsExactly(tuple(1L, 2), tuple(2L, 3), tuple(3L, 4));
    }
  }

  private List<Update> updatesOf(String answer) {
    return deployment.updates().stream().filter(update -> update.answer().equals(answer)).toList();
  }
}
