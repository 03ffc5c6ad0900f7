package dev.banzhaf.stream.continuity;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.stream.Fixture.patiently;
import static dev.banzhaf.stream.client.Topics.Role.CHANGELOG;
import static dev.banzhaf.stream.client.Topics.Role.INPUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.SideBySide;
import dev.banzhaf.TestBroker;
import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Origin;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.Fixture;
import dev.banzhaf.stream.Records;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.store.KeyKind;
import dev.banzhaf.wire.Format;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A deployment as the first release leaves it: headers, no bookmark, and Streams' own notes. */
class FirstReleaseTest {
  /** As read from a group that the first release had run. */
  private static final String STREAMS_NOTE = "AgAAAaKZUD23";

  /** One that moves when there are three partitions. */
  private static final String ID =
      Stream.iterate("q", id -> id + "q")
          .filter(id -> home(id, 3) != home(id, TestBroker.PARTITIONS))
          .findFirst()
          .orElseThrow();

  private final Fixture deployment = new Fixture();
  private final TopicPartition input =
      new TopicPartition(deployment.topics.events(), home(ID, TestBroker.PARTITIONS));
  private final Answer answer = new Answer(ID);
  @AutoClose private final Operator operator = new Operator(deployment);

  @TempDir Path folder;

  @BeforeEach
  void applyTwoEvents() throws Exception {
    operator.create(CHANGELOG, TestBroker.PARTITIONS, Map.of("cleanup.policy", "compact"));
    operator.create(Topics.Role.TOP_K, TestBroker.PARTITIONS, Map.of("cleanup.policy", "compact"));
    apply(add("x y"), 0);
    apply(add("x z"), 1);
  }

  @Test
  @SideBySide
  void itOpensAndGetsABookmarkWithNoEvent() {
    try (AttributionService service = deployment.start(Settings.DEFAULT, folder)) {
      patiently().until(() -> Receipt.bookmark(operator.commits().get(input)) == 2);
    }
    goesOn(3);
  }

  @Test
  @SideBySide
  void itOpensWithItsOffsetsPutBackByHand() {
    operator.setOffsets(operator.offsets());

    goesOn(3);
  }

  @Test
  @SideBySide
  void anOldInstanceMayGoOnFromABookmarkInARollingUpgrade() throws Exception {
    try (AttributionService service = deployment.start(Settings.DEFAULT, folder)) {
      patiently().until(() -> Receipt.bookmark(operator.commits().get(input)) == 2);
    }
    apply(add("v"), 2);

    goesOn(4);
  }

  @ParameterizedTest
  @SideBySide
  @CsvSource({
    "CHANGELOG_DELETED, changelog is gone",
    "CHANGELOG_MADE_ANEW, changelog is gone",
    "CHANGELOG_TRIMMED, changelog has lost state",
    "INPUT_MADE_ANEW, 'has lost records, or was made anew'",
    "UPDATES_DELETED, attribution-updates was deleted",
    "TOP_K_DELETED, attribution-topk was deleted",
    "INPUT_WIDENED, 'has 3 partitions and its state'",
    "INPUT_AND_CHANGELOG_WIDENED, 'has 3 partitions, and had fewer'",
    "OFFSETS_REWOUND, 'is at 0 and should be where it was, which was at least 2'",
    "OFFSETS_REWOUND_WITH_THEIR_NOTES, 'is at 0 and should be where it was, which was at least 2'",
    "OFFSETS_ADVANCED, 'is at 3 and should be where it was, which was at least 2'",
    "OFFSETS_DELETED, 'has none and should be where it was, which was at least 2'",
    "UNREAD_EVENTS_TRIMMED, has lost records"
  })
  void damageIsFoundWithNoBookmark(Damage damage, String message) {
    deployment.publish(ID, add("w"));

    damage.inflict(operator);

    assertThat(deployment.refusal(folder)).contains(message).doesNotContain("--reset-offsets");
  }

  private void goesOn(int sequence) {
    try (AttributionService service = deployment.start(Settings.DEFAULT, folder)) {
      deployment.publish(ID, add("w"));

      assertThat(deployment.awaitUpdate(update -> update.sequence() == sequence))
          .hasSize(sequence)
          .last()
          .extracting(Update::factCount)
          .isEqualTo(sequence + 1);
    }
  }

  private void apply(Event event, long offset) throws Exception {
    deployment.publish(ID, event);
    patiently().until(() -> operator.ends(INPUT).get(input) == offset + 1);
    answer.accept(Input.of(event), new Origin(input.partition(), offset, null), rejection -> {});
    String updates = deployment.topics.updates();
    byte[] update =
        Records.WIRE.updateEncoder(Format.AVRO, updates).encode(answer.round(Settings.DEFAULT));
    try (Producer<byte[], byte[]> producer = deployment.producer(Map.of())) {
      byte[] key = KeyKind.HEADER.key(ID).get();
      producer
          .send(new ProducerRecord<>(deployment.changelog(), input.partition(), key, answer.save()))
          .get();
      producer.send(new ProducerRecord<>(updates, Records.utf8(ID), update)).get();
    }
    operator.commit(Map.of(input, new OffsetAndMetadata(offset + 1, STREAMS_NOTE)));
  }

  private static int home(String id, int partitions) {
    return Intake.partitionOf(Records.utf8(id), partitions);
  }
}
