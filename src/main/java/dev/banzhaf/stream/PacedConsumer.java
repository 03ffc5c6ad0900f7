package dev.banzhaf.stream;

import dev.banzhaf.stream.continuity.GroupOffsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A stream thread's consumer of events.
 *
 * <p>It waits for events only while no answer wants a round: one fixed {@code poll.ms} would either
 * waste the thread's time or spin when idle.
 *
 * <p>It also shrinks the batch after a slow one. {@link Sizing} covers the rounds, but loading a
 * large answer or writing a long list lies outside the budget, and a batch of those that overran
 * its transaction would otherwise come back whole and overrun it again.
 */
final class PacedConsumer extends KafkaConsumer<byte[], byte[]> {
  private static final Logger LOG = LoggerFactory.getLogger(PacedConsumer.class);

  private final GroupOffsets offsets = new GroupOffsets(this);
  private final long targetNanos;
  private final LongSupplier nanos;
  private long cap = Integer.MAX_VALUE;
  private int lastCount;
  private long lastReturned;

  PacedConsumer(Map<String, Object> config, Duration transactionTimeout, LongSupplier nanos) {
    super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.targetNanos = transactionTimeout.toNanos() / 4;
    this.nanos = nanos;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    offsets.bindToThisThread();
    adjustCap();
    offsets.commitSkipped();
    Turns turns = Turns.ofThisThread();
    ConsumerRecords<byte[], byte[]> records;
    try {
      records = super.poll(turns.roundsWaiting() ? Duration.ZERO : timeout);
    } catch (OffsetOutOfRangeException e) {
      // Wrapped, or Kafka Streams would go on from the first event that is left.
      throw new KafkaException(e);
    }
    if (records.count() > cap) {
      records = cut(records);
    }
    offsets.polled(records);
    lastCount = records.count();
    lastReturned = nanos.getAsLong();
    turns.polled(lastCount);
    return records;
  }

  private void adjustCap() {
    if (lastCount > 0) {
      long took = nanos.getAsLong() - lastReturned;
      if (took > targetNanos) {
        cap = Math.max(1, lastCount * targetNanos / took);
        LOG.warn(
            "a batch of {} took {} ms, over a quarter of transaction.timeout.ms; {}",
            lastCount,
            took / 1_000_000,
            lastCount > 1
                ? "the next has " + cap
                : "raise that with -X, as an event that outlasts it is tried again for ever");
      } else if (lastCount == cap) {
        cap *= 2;
      }
      lastCount = 0;
    }
  }

  /** Keeps the first records up to the cap, and rewinds to fetch the others again. */
  private ConsumerRecords<byte[], byte[]> cut(ConsumerRecords<byte[], byte[]> records) {
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> kept = new HashMap<>();
    Map<TopicPartition, OffsetAndMetadata> next = new HashMap<>(records.nextOffsets());
    int room = (int) cap;
    for (TopicPartition partition : records.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> all = records.records(partition);
      int count = Math.min(room, all.size());
      room -= count;
      if (count > 0) {
        kept.put(partition, all.subList(0, count));
      }
      if (count < all.size()) {
        ConsumerRecord<byte[], byte[]> first = all.get(count);
        OffsetAndMetadata again = new OffsetAndMetadata(first.offset(), first.leaderEpoch(), "");
        seek(partition, again);
        next.put(partition, again);
      }
    }
    return new ConsumerRecords<>(kept, next);
  }
}
