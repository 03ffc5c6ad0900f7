package dev.banzhaf.stream.continuity;

import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A running task's place in its input partition, which keeps the stored {@link Bookmark} current.
 * The store's cache turns all the writes of one transaction into one record of the changelog.
 */
public final class Place {
  /** Finds a task's place, or throws if its state cannot be trusted. */
  public interface Finder {
    Place find(TaskId task, KeyValueStore<Bytes, byte[]> state);
  }

  private final KeyValueStore<Bytes, byte[]> state;
  private Bookmark bookmark;
  private @Nullable OffsetAndMetadata claim;

  public Place(KeyValueStore<Bytes, byte[]> state, Bookmark bookmark) {
    this.state = state;
    this.bookmark = bookmark;
  }

  long next() {
    return bookmark.next();
  }

  public void pass(long offset) {
    bookmark = new Bookmark(offset + 1, bookmark.layout());
    save();
  }

  /** A transaction of rounds alone saves it too, so it is always near the changelog's end. */
  public void save() {
    state.put(Bookmark.KEY, bookmark.encode());
  }

  /** Has the next transaction store the bookmark and commit its offset, even with no event. */
  void claim() {
    save();
    claim = new OffsetAndMetadata(next());
  }

  /** The offset that {@link #claim} wants committed, once. */
  @Nullable OffsetAndMetadata takeClaim() {
    OffsetAndMetadata taken = claim;
    claim = null;
    return taken;
  }

  /** What the task had not committed is gone with it. */
  public void close() {
    claim = null;
  }
}
