package dev.banzhaf.stream.client;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;

/** The events that were on the input topic at one moment, held against the processor's commits. */
final class Backlog implements AutoCloseable {
  private final KafkaSettings settings;
  private final String group;
  private final TopicReader reader;
  private final Admin admin;
  private final Map<TopicPartition, Long> ends;

  /** For each partition with work left, the offset of an event that is known to be there. */
  private final Map<TopicPartition, Long> waiting = new HashMap<>();

  Backlog(KafkaSettings settings, Topics topics) {
    this.settings = settings;
    group = topics.applicationId();
    reader = new TopicReader(settings);
    try {
      ends = new HashMap<>(reader.endOffsets(reader.partitions(topics.events())));
      admin = Admin.create(settings.admin());
    } catch (RuntimeException e) {
      reader.close();
      throw e;
    }
  }

  /** How many offsets the processor has yet to pass; 0 exactly when no event is left. */
  long remaining() {
    if (ends.isEmpty()) {
      return 0;
    }
    Map<TopicPartition, OffsetAndMetadata> commits =
        get(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata());
    long remaining = 0;
    for (Map.Entry<TopicPartition, Long> start :
        reader.beginningOffsets(ends.keySet()).entrySet()) {
      TopicPartition partition = start.getKey();
      OffsetAndMetadata commit = commits.get(partition);
      long from = Math.max(start.getValue(), commit == null ? 0 : commit.offset());
      long end = ends.getOrDefault(partition, 0L);
      if (hasEvent(partition, from, end)) {
        remaining += end - from;
      } else {
        ends.remove(partition);
      }
    }
    return remaining;
  }

  /**
   * Where these partitions end, open transactions included. The processor's commit can show before
   * the markers of the same transaction reach its output, so the stable end may be too early.
   */
  Map<TopicPartition, Long> written(Collection<TopicPartition> partitions) {
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    partitions.forEach(partition -> latest.put(partition, OffsetSpec.latest()));
    Map<TopicPartition, Long> written = new HashMap<>();
    get(admin.listOffsets(latest).all()).forEach((p, info) -> written.put(p, info.offset()));
    return written;
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    reader.close();
  }

  /** What is left may be only markers and aborted records, which nobody will ever commit. */
  private boolean hasEvent(TopicPartition partition, long from, long end) {
    if (from >= end) {
      return false;
    }
    if (from <= waiting.getOrDefault(partition, -1L)) {
      return true;
    }
    reader.range(partition, from, end);
    ConsumerRecord<byte[], byte[]> event = reader.next();
    if (event != null) {
      waiting.put(partition, event.offset());
    }
    return event != null;
  }

  private <T> T get(KafkaFuture<T> call) {
    try {
      return Cluster.result(call);
    } catch (KafkaException e) {
      throw ClusterException.of("see how far the group " + group + " has come", settings, e);
    }
  }
}
