package dev.banzhaf.stream.continuity;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.stream.store.KeyKind;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The last bookmark in each partition of the changelog, read backwards from its end.
 *
 * <p>State of the first release has none, and is read whole. Its answers still tell something: each
 * knows the offset of its last event, and lies in the partition that its id had at the time.
 */
final class Bookmarks {
  private static final long FIRST_STEP = 64;
  private static final int GROWTH = 8;

  private final int partitions;
  private final boolean everWritten;
  private final Map<Integer, Bookmark> stored = new HashMap<>();

  /** For each partition with records, the offset after the last event that an answer names. */
  private final Map<Integer, Long> applied = new HashMap<>();

  private boolean displaced;

  /**
   * Reads up to these ends of a changelog that begins at 0.
   *
   * @param partitions how many the input has
   */
  Bookmarks(TopicReader reader, Map<TopicPartition, Long> ends, int partitions) {
    this.partitions = partitions;
    Map<TopicPartition, Long> until = new HashMap<>(ends);
    until.values().removeIf(end -> end == 0);
    everWritten = !until.isEmpty();
    for (long step = FIRST_STEP; !until.isEmpty(); step *= GROWTH) {
      Map<TopicPartition, Long> from = new HashMap<>();
      for (Map.Entry<TopicPartition, Long> end : until.entrySet()) {
        from.put(end.getKey(), Math.max(0, end.getValue() - step));
      }
      reader.range(from, until);
      for (var record = reader.next(); record != null; record = reader.next()) {
        take(record);
      }
      from.entrySet().removeIf(at -> at.getValue() == 0 || isStored(at.getKey().partition()));
      until = from;
    }
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    byte[] key = record.key();
    byte[] value = record.value();
    long next = 0;
    if (value != null && Arrays.equals(key, Bookmark.KEY.get())) {
      stored.put(record.partition(), Bookmark.decode(value));
    } else if (value != null && key != null && key.length > 1 && key[0] == KeyKind.HEADER.tag()) {
      next = Answer.lastOffset(value) + 1;
      byte[] id = Arrays.copyOfRange(key, 1, key.length);
      displaced |= partitions > 0 && Intake.partitionOf(id, partitions) != record.partition();
    }
    applied.merge(record.partition(), next, Math::max);
  }

  private boolean isStored(int partition) {
    return stored.containsKey(partition);
  }

  /** Null if the partition has no state. Of the first release's, it gives the least it can be. */
  @Nullable Bookmark of(int partition) {
    Long least = applied.get(partition);
    Bookmark last = stored.getOrDefault(partition, new Bookmark(0, Layout.NONE));
    // In an upgrade the first release may have gone on from a bookmark, without moving it.
    return least == null ? null : new Bookmark(Math.max(least, last.next()), last.layout());
  }

  /** The topics that any of the state was made with. */
  Set<Layout> layouts() {
    Set<Layout> layouts = new HashSet<>();
    stored.values().forEach(bookmark -> layouts.add(bookmark.layout()));
    return layouts;
  }

  /** Whether some answer lies in another partition than its events now go to. */
  boolean displaced() {
    return displaced;
  }

  boolean everWritten() {
    return everWritten;
  }

  boolean isEmpty() {
    return applied.isEmpty();
  }
}
