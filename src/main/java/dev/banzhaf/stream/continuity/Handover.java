package dev.banzhaf.stream.continuity;

import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.TaskCorruptedException;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks {@link Continuity} when a stream thread has been given a partition and has its state.
 *
 * @param layout the topics as they were at the start
 */
public record Handover(Continuity continuity, String input, Layout layout) implements Place.Finder {
  private static final Logger LOG = LoggerFactory.getLogger(Handover.class);

  @Override
  public Place find(TaskId task, KeyValueStore<Bytes, byte[]> state) {
    TopicPartition partition = new TopicPartition(input, task.partition());
    GroupOffsets offsets = GroupOffsets.ofThisThread();
    try {
      continuity.checkTopics(layout);
      Place place = find(task, partition, state, offsets.consumer());
      offsets.track(partition, place);
      return place;
    } catch (TimeoutException e) {
      // Wrapped, so that the whole thread starts again, as for a commit that timed out.
      throw new KafkaException("cannot check " + partition, e);
    }
  }

  private Place find(
      TaskId task,
      TopicPartition partition,
      KeyValueStore<Bytes, byte[]> state,
      Consumer<byte[], byte[]> consumer) {
    OffsetAndMetadata commit = consumer.committed(Set.of(partition)).get(partition);
    long receipt = Receipt.bookmark(commit);
    byte[] stored = state.get(Bookmark.KEY);
    long next = stored == null ? -1 : Bookmark.decode(stored).next();
    if (receipt >= 0 && receipt == next) {
      return new Place(state, new Bookmark(next, layout));
    }

    boolean unused = commit == null && isEmpty(state);
    boolean inherited = commit != null && Receipt.byFirstRelease(commit) && commit.offset() >= next;
    if (!unused && !inherited) {
      Bookmark logged = continuity.check(p -> p == task.partition()).of(task.partition());
      if (receipt >= 0 && logged != null && logged.next() != next) {
        // The changelog is right, and this copy of it old: the thread may have lost the partition.
        throw new TaskCorruptedException(Set.of(task));
      }
    }
    long resume =
        commit == null
            ? consumer.beginningOffsets(Set.of(partition)).getOrDefault(partition, 0L)
            : commit.offset();
    if (unused && resume > 0) {
      LOG.warn("{} begins at offset {}; no answer will hold an earlier event", partition, resume);
    }
    Place place = new Place(state, new Bookmark(resume, layout));
    place.claim();
    return place;
  }

  private static boolean isEmpty(KeyValueStore<Bytes, byte[]> state) {
    try (KeyValueIterator<Bytes, byte[]> all = state.all()) {
      return !all.hasNext();
    }
  }
}
