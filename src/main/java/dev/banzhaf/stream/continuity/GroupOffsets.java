package dev.banzhaf.stream.continuity;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What one stream thread commits of its input partitions. Kafka Streams makes a thread's consumer,
 * producer and tasks apart, so they find this through the thread, which is all that they share.
 */
public final class GroupOffsets {
  private static final Logger LOG = LoggerFactory.getLogger(GroupOffsets.class);
  private static final ThreadLocal<GroupOffsets> OF_THREAD = new ThreadLocal<>();
  private static final Duration SKIP_PERIOD = Duration.ofSeconds(1);

  private final Consumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, Place> places = new HashMap<>();

  /** The offset after the last event that was fetched. */
  private final Map<TopicPartition, Long> fetched = new HashMap<>();

  /** Where the consumer stands, if it has gone on from there over offsets that hold no event. */
  private final Map<TopicPartition, OffsetAndMetadata> skipped = new HashMap<>();

  private long lastSkip = System.nanoTime();

  public GroupOffsets(Consumer<byte[], byte[]> consumer) {
    this.consumer = consumer;
  }

  /** Only on a stream thread, which polls before it does anything else. */
  public static GroupOffsets ofThisThread() {
    return Objects.requireNonNull(OF_THREAD.get());
  }

  public void bindToThisThread() {
    OF_THREAD.set(this);
  }

  Consumer<byte[], byte[]> consumer() {
    return consumer;
  }

  void track(TopicPartition partition, Place place) {
    places.put(partition, place);
  }

  /** The offsets for a transaction: those of its events and of new bookmarks, with receipts. */
  public Map<TopicPartition, OffsetAndMetadata> withReceipts(
      Map<TopicPartition, OffsetAndMetadata> read) {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    places.forEach(
        (partition, place) -> {
          OffsetAndMetadata offset = read.getOrDefault(partition, place.takeClaim());
          if (offset != null) {
            offsets.put(partition, Receipt.attach(offset, place.next()));
          }
        });
    return offsets;
  }

  /** What the group has committed of this thread's partitions. */
  public Map<TopicPartition, OffsetAndMetadata> committed() {
    Map<TopicPartition, OffsetAndMetadata> committed =
        new HashMap<>(consumer.committed(consumer.assignment()));
    committed.values().removeIf(Objects::isNull);
    return committed;
  }

  public void polled(ConsumerRecords<byte[], byte[]> records) {
    for (TopicPartition partition : records.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> events = records.records(partition);
      fetched.put(partition, events.get(events.size() - 1).offset() + 1);
    }
    skipped.putAll(records.nextOffsets());
    skipped.entrySet().removeIf(at -> at.getValue().offset() <= fetched(at.getKey()));
  }

  /**
   * Commits past markers and aborted records, which Kafka Streams does only behind an event of its
   * own. They would count as lag for ever, and as lost events once retention had removed them.
   */
  public void commitSkipped() {
    if (skipped.isEmpty() || System.nanoTime() - lastSkip < SKIP_PERIOD.toNanos()) {
      return;
    }
    skipped.keySet().retainAll(consumer.assignment());
    try {
      Map<TopicPartition, OffsetAndMetadata> further = new HashMap<>();
      consumer
          .committed(Set.copyOf(skipped.keySet()), SKIP_PERIOD)
          .forEach(
              (partition, commit) -> {
                long bookmark = Receipt.bookmark(commit);
                // Otherwise a transaction has yet to commit a claim, or events that came before.
                if (bookmark >= 0 && commit.offset() >= fetched(partition)) {
                  OffsetAndMetadata position = skipped.remove(partition);
                  if (position != null && position.offset() > commit.offset()) {
                    further.put(partition, Receipt.attach(position, bookmark));
                    skipped.put(partition, position); // until it is seen to be committed
                  }
                }
              });
      if (!further.isEmpty()) {
        consumer.commitSync(further);
      }
    } catch (TimeoutException | CommitFailedException | RebalanceInProgressException e) {
      LOG.debug("cannot commit now: {}", e.getMessage());
    }
    lastSkip = System.nanoTime();
  }

  private long fetched(TopicPartition partition) {
    return fetched.getOrDefault(partition, 0L);
  }
}
