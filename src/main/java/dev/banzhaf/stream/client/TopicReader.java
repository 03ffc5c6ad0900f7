package dev.banzhaf.stream.client;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * Reads committed records, in no group, and writes nothing to the cluster. It either follows
 * partitions ({@link #follow}, {@link #poll}) or reads a range of them ({@link #range}, {@link
 * #next}). A broker that stays away ends any call in a {@link ClusterException}. Not thread-safe.
 *
 * <p>An end is judged by the consumer's position, never by a record's offset, because the last
 * offsets of a partition are often transaction markers or aborted records.
 */
public final class TopicReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration QUIET = Duration.ofSeconds(2);

  private final KafkaSettings settings;
  private final Consumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, Long> until = new HashMap<>();
  private Iterator<ConsumerRecord<byte[], byte[]>> fetched = Collections.emptyIterator();
  private boolean following;
  private long lastHeard = System.nanoTime();

  public TopicReader(KafkaSettings settings) {
    this.settings = settings;
    try {
      consumer =
          new KafkaConsumer<>(
              settings.consumer(), new ByteArrayDeserializer(), new ByteArrayDeserializer());
    } catch (KafkaException e) {
      throw ClusterException.of("connect", settings, e);
    }
  }

  /** In order; empty if the topic does not exist. */
  public List<TopicPartition> partitions(String topic) {
    return call(() -> consumer.partitionsFor(topic)).stream()
        .map(info -> new TopicPartition(topic, info.partition()))
        .sorted(Comparator.comparingInt(TopicPartition::partition))
        .toList();
  }

  /** The first offsets that retention has left. */
  public Map<TopicPartition, Long> beginningOffsets(Collection<TopicPartition> partitions) {
    return call(() -> consumer.beginningOffsets(partitions));
  }

  /** The offsets after the last record that is not in or behind an open transaction. */
  public Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> partitions) {
    return call(() -> consumer.endOffsets(partitions));
  }

  /** The offset of the first record stamped at this time or later, or null if there is none. */
  public @Nullable Long offsetAt(TopicPartition partition, Instant time) {
    Map<TopicPartition, Long> query = Map.of(partition, Math.max(0, time.toEpochMilli()));
    OffsetAndTimestamp found = call(() -> consumer.offsetsForTimes(query)).get(partition);
    return found == null ? null : found.offset();
  }

  /** Reads on from these offsets, or from a partition's start where that offset is gone. */
  public void follow(Map<TopicPartition, Long> from) {
    seek(from);
    following = true;
  }

  /** What has arrived, after waiting at most this long for something. */
  public List<ConsumerRecord<byte[], byte[]>> poll(Duration wait) {
    return call(() -> fetch(wait));
  }

  /** Whether every record before these offsets has been returned. */
  public boolean reached(Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream().allMatch(end -> position(end.getKey()) >= end.getValue());
  }

  /** The offset at which the next {@link #poll} goes on. */
  public long position(TopicPartition partition) {
    return call(() -> consumer.position(partition));
  }

  /** Makes {@link #next} give the records from one offset up to, and not including, another. */
  public void range(TopicPartition partition, long from, long until) {
    range(Map.of(partition, from), Map.of(partition, until));
  }

  /** The same for several partitions, each in its own order. */
  public void range(Map<TopicPartition, Long> from, Map<TopicPartition, Long> until) {
    seek(from);
    following = false;
    from.forEach(
        (partition, start) -> this.until.put(partition, until.getOrDefault(partition, 0L)));
  }

  /** A range over all that a topic holds now. A missing topic holds nothing. */
  public void range(String topic) {
    List<TopicPartition> partitions = partitions(topic);
    range(beginningOffsets(partitions), endOffsets(partitions));
  }

  /** The next record of the range, or null at its end. */
  public @Nullable ConsumerRecord<byte[], byte[]> next() {
    while (!fetched.hasNext()) {
      List<TopicPartition> done =
          until.keySet().stream().filter(p -> position(p) >= until.getOrDefault(p, 0L)).toList();
      consumer.pause(done);
      done.forEach(until::remove);
      if (until.isEmpty()) {
        return null;
      }
      fetched = poll(POLL).stream().filter(this::inRange).iterator();
    }
    return fetched.next();
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }

  private void seek(Map<TopicPartition, Long> from) {
    until.clear();
    fetched = Collections.emptyIterator();
    consumer.assign(from.keySet());
    consumer.resume(from.keySet());
    from.forEach(consumer::seek);
    lastHeard = System.nanoTime();
  }

  private boolean inRange(ConsumerRecord<byte[], byte[]> record) {
    TopicPartition partition = new TopicPartition(record.topic(), record.partition());
    return record.offset() < until.getOrDefault(partition, 0L);
  }

  private List<ConsumerRecord<byte[], byte[]>> fetch(Duration wait) {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try {
      consumer.poll(wait).forEach(records::add);
    } catch (OffsetOutOfRangeException e) {
      if (!following) {
        throw new ClusterException(
            "cannot read from %s: retention has removed those records, or the topic was made anew"
                .formatted(e.offsetOutOfRangePartitions()));
      }
      beginningOffsets(e.partitions()).forEach(consumer::seek);
    }
    if (!records.isEmpty()) {
      lastHeard = System.nanoTime();
    } else if (System.nanoTime() - lastHeard > QUIET.toNanos()) {
      // An empty poll looks the same whether the topic is quiet or the broker is gone.
      endOffsets(consumer.assignment());
      lastHeard = System.nanoTime();
    }
    return records;
  }

  private <T> T call(Supplier<T> call) {
    try {
      return call.get();
    } catch (InterruptException e) {
      throw e;
    } catch (KafkaException e) {
      throw ClusterException.of("read", settings, e);
    }
  }
}
