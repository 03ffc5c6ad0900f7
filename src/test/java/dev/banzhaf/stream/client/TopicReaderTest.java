package dev.banzhaf.stream.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcessor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Each test starts on offsets 0 and 1 committed, 2 a marker, 3 aborted and 4 a marker. */
@Timeout(180)
class TopicReaderTest {
  private final KafkaSettings settings = KafkaSettings.of(TestBroker.bootstrapServers());
  private final Topics topics = Topics.of(TestBroker.newPrefix());
  private final TopicPartition partition = new TopicPartition(topics.events(), 0);
  @AutoClose private final Admin admin = Admin.create(settings.admin());
  @AutoClose private final TopicReader reader = new TopicReader(settings);

  @BeforeEach
  void writeTwoTransactions() {
    new TopicCreator(admin, settings, topics).createMissing(Topics.Role.INPUT, Optional.of(1));
    Map<String, Object> config = settings.producer();
    config.put("transactional.id", topics.prefix());
    try (KafkaProducer<String, String> producer =
        new KafkaProducer<>(config, new StringSerializer(), new StringSerializer())) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(topics.events(), "a"));
      producer.send(new ProducerRecord<>(topics.events(), "b"));
      producer.commitTransaction();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(topics.events(), "aborted"));
      producer.flush();
      producer.abortTransaction();
    }
    await()
        .pollInSameThread()
        .atMost(TestProcessor.PATIENCE)
        .until(() -> reader.endOffsets(List.of(partition)).get(partition) == 5);
  }

  @Test
  void aRangeEndsBehindMarkersAndLeavesOutWhatWasAborted() {
    reader.range(topics.events());
    assertThat(drain()).containsExactly("a", "b");

    reader.range(partition, 0, 1);
    assertThat(drain()).containsExactly("a");

    reader.range(partition, 2, 5);
    assertThat(drain()).isEmpty();
  }

  @Test
  void aMissingTopicIsEmptyAndStaysMissing() throws Exception {
    reader.range(topics.rejects());

    assertThat(drain()).isEmpty();
    assertThat(admin.listTopics().names().get()).doesNotContain(topics.rejects());
  }

  @Test
  void removedRecordsFailARangeButNotAFollower() throws Exception {
    admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(1))).all().get();

    reader.range(partition, 0, 5);
    assertThatThrownBy(reader::next)
        .isInstanceOf(ClusterException.class)
        .hasMessageContaining("retention has removed");

    List<String> followed = new ArrayList<>();
    reader.follow(Map.of(partition, 0L));
    while (!reader.reached(Map.of(partition, 5L))) {
      reader.poll(Duration.ofMillis(100)).forEach(record -> followed.add(text(record)));
    }
    assertThat(followed).containsExactly("b");
  }

  @Test
  void aBacklogOfNothingButMarkersIsNoBacklog() throws Exception {
    try (Backlog backlog = new Backlog(settings, topics)) {
      assertThat(backlog.remaining()).isEqualTo(5);
      commit(1);
      assertThat(backlog.remaining()).isEqualTo(4);
      commit(2);
      assertThat(backlog.remaining()).isZero();
    }
  }

  private void commit(long offset) throws Exception {
    Map<TopicPartition, OffsetAndMetadata> offsets =
        Map.of(partition, new OffsetAndMetadata(offset));
    admin.alterConsumerGroupOffsets(topics.applicationId(), offsets).all().get();
  }

  private List<String> drain() {
    List<String> values = new ArrayList<>();
    for (var record = reader.next(); record != null; record = reader.next()) {
      values.add(text(record));
    }
    return values;
  }

  private static String text(ConsumerRecord<byte[], byte[]> record) {
    return new String(record.value(), UTF_8);
  }
}
