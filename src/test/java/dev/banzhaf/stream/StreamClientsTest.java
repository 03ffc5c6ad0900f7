package dev.banzhaf.stream;

import static dev.banzhaf.stream.Fixture.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class StreamClientsTest {
  private static final int RECORDS = 60;
  private static final Duration TRANSACTION = Duration.ofSeconds(40);

  private final Fixture deployment = new Fixture();
  private final String topic = deployment.topics.events();
  private final String group = deployment.topics.applicationId();
  private final TopicPartition partition = new TopicPartition(topic, 0);
  private final AtomicLong clock = new AtomicLong();
  private Consumer<byte[], byte[]> consumer;

  @BeforeEach
  void fillATopicAndSubscribe() {
    try (Producer<byte[], byte[]> producer = deployment.producer(Map.of())) {
      for (int i = 0; i < RECORDS; i++) {
        producer.send(new ProducerRecord<>(topic, 0, null, new byte[1]));
      }
    }
    Map<String, Object> config = deployment.kafka.consumer();
    config.putAll(
        Map.of("group.id", group, "auto.offset.reset", "earliest", "max.poll.records", 20));
    consumer = new PacedConsumer(config, TRANSACTION, clock::get);
    consumer.subscribe(List.of(topic));
  }

  @AfterEach
  void close() {
    consumer.close();
  }

  @Test
  void aSlowBatchShrinksTheNextAndLosesNoRecord() {
    List<Integer> sizes = new ArrayList<>();
    List<Long> offsets = new ArrayList<>();
    while (offsets.size() < RECORDS) {
      ConsumerRecords<byte[], byte[]> batch = nextBatch();
      sizes.add(batch.count());
      batch.forEach(record -> offsets.add(record.offset()));
      // Kafka Streams commits this once it has worked through the batch.
      assertThat(batch.nextOffsets().get(partition).offset()).isEqualTo(offsets.size());
      if (sizes.size() == 1) {
        clock.addAndGet(TRANSACTION.toNanos());
      }
    }

    assertThat(sizes).containsExactly(20, 5, 10, 20, 5);
    assertThat(offsets).isSorted().doesNotHaveDuplicates().endsWith(RECORDS - 1L);
  }

  @Test
  @Timeout(120)
  void doesNotWaitForEventsWhileARoundIsWanted() {
    nextBatch();
    consumer.pause(consumer.assignment());
    Turns.ofThisThread().join(this);
    try {
      assertThat(consumer.poll(Duration.ofDays(1))).isEmpty();
    } finally {
      Turns.ofThisThread().leave(this);
    }
  }

  @Test
  void aThreadThatLostItsPartitionsCannotCommitRoundsAlone() throws Exception {
    nextBatch();
    consumer.commitSync(Map.of(partition, new OffsetAndMetadata(7)));
    String output = deployment.topics.updates();
    Map<String, Object> config = deployment.kafka.producer();
    config.put("transactional.id", group);
    try (Producer<byte[], byte[]> producer = new FencedProducer(config, () -> () -> {});
        Admin admin = deployment.admin()) {
      producer.initTransactions();
      beginRoundWithNoEvent(producer, output);
      commit(producer);
      assertThat(consumer.committed(consumer.assignment()).get(partition).offset()).isEqualTo(7);

      beginRoundWithNoEvent(producer, output);
      admin
          .removeMembersFromConsumerGroup(group, new RemoveMembersFromConsumerGroupOptions())
          .all()
          .get();

      assertThatExceptionOfType(CommitFailedException.class).isThrownBy(() -> commit(producer));
      producer.abortTransaction();
    }
    assertThat(deployment.awaitRecords(output, 1)).hasSize(1);
  }

  private void beginRoundWithNoEvent(Producer<byte[], byte[]> producer, String output) {
    producer.beginTransaction();
    producer.send(new ProducerRecord<>(output, new byte[1]));
  }

  /** What Kafka Streams does for a task that has had ticks, and no record. */
  private void commit(Producer<byte[], byte[]> producer) {
    producer.sendOffsetsToTransaction(Map.of(), consumer.groupMetadata());
    producer.commitTransaction();
  }

  private ConsumerRecords<byte[], byte[]> nextBatch() {
    return patiently()
        .pollInSameThread()
        .until(() -> consumer.poll(Duration.ofMillis(100)), batch -> !batch.isEmpty());
  }
}
