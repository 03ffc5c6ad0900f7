package dev.banzhaf.audit;

import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * How far the topics and the processor had come when a {@link TopicCopy} was made. They tell a
 * record that is missing from one that has expired, or has yet to be written.
 *
 * @param starts the first offsets that retention has left
 * @param processed events before these offsets have their updates in the copy
 * @param firm updates before these offsets have all their pages and their top-k record in the copy
 */
record Watermarks(
    Map<TopicPartition, Long> starts,
    Map<TopicPartition, Long> processed,
    Map<TopicPartition, Long> firm) {
  long start(TopicPartition partition) {
    return starts.getOrDefault(partition, 0L);
  }

  /** Whether retention has removed records from any partition of this topic. */
  boolean isTrimmed(String topic) {
    return starts.keySet().stream().anyMatch(one -> one.topic().equals(topic) && start(one) > 0);
  }

  /** Says what retention has removed from this partition. */
  String loss(TopicPartition trimmed) {
    return "retention has removed the records before offset %s from partition %s of %s"
        .formatted(start(trimmed), trimmed.partition(), trimmed.topic());
  }
}
