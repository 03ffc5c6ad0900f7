package dev.banzhaf.stream;

import dev.banzhaf.stream.continuity.GroupOffsets;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * A stream thread's producer, whose transactions commit only while the thread is in its group and
 * the input is the topic that it was.
 *
 * <p>Under {@code exactly_once_v2} the broker stops a thread that has lost its partitions by
 * refusing the offsets in its transaction. A thread that has only refined since it got its tasks
 * has no offsets to send. After a long pause it could commit a round that the partition's new owner
 * publishes too. Such a transaction here commits the group's offsets once more, unchanged.
 */
final class FencedProducer extends KafkaProducer<byte[], byte[]> {
  private final Supplier<Runnable> inputCheck;

  /**
   * For a config with a transactional id.
   *
   * @param inputCheck begins a check of the input topic, and gives what waits for its verdict
   */
  FencedProducer(Map<String, Object> config, Supplier<Runnable> inputCheck) {
    super(config, new ByteArraySerializer(), new ByteArraySerializer());
    this.inputCheck = inputCheck;
  }

  /** Kafka Streams calls this just before each commit, with or without offsets. */
  @Override
  public void sendOffsetsToTransaction(
      Map<TopicPartition, OffsetAndMetadata> read, ConsumerGroupMetadata group) {
    // Asked after the last event was fetched, and answered while the offsets travel.
    Runnable verdict = read.isEmpty() ? () -> {} : inputCheck.get();
    GroupOffsets own = GroupOffsets.ofThisThread();
    Map<TopicPartition, OffsetAndMetadata> offsets = own.withReceipts(read);
    orFailThread(
        () -> super.sendOffsetsToTransaction(offsets.isEmpty() ? own.committed() : offsets, group));
    orFailThread(verdict);
  }

  @Override
  public void commitTransaction() {
    orFailThread(super::commitTransaction);
  }

  /**
   * After a timeout Kafka Streams resets only the tasks that had offsets to commit. One that has
   * only refined would go on from rounds that may never be published, so all must be reset.
   */
  private static void orFailThread(Runnable step) {
    try {
      step.run();
    } catch (TimeoutException e) {
      throw new KafkaException("the commit timed out", e);
    }
  }
}
