package dev.banzhaf.stream.store;

import dev.banzhaf.answer.Answer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The most recently used answers of all tasks in this process, within one bound on their heap. An
 * answer is saved before it comes here, so any may be dropped at any time.
 *
 * <p>A small answer that wants no more rounds is kept only once it has come by twice in a short
 * while. The collector would spend more on copying it than a second read from the store costs.
 */
public final class AnswerCache {
  /** The map's entry, the key and the slot. */
  private static final int ENTRY_BYTES = 128;

  private static final int SMALL_BYTES = 64 << 10;
  private static final int RECENT = 512;

  private final long maxBytes;
  private final Map<Key, Slot> slots = new LinkedHashMap<>();
  private long bytes;

  private record Key(Shelf shelf, String id) {}

  private record Slot(Answer answer, long bytes) {}

  public AnswerCache(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** A place for one task's answers, for as long as that task stays open. */
  public Shelf newShelf() {
    return new Shelf();
  }

  public synchronized long bytes() {
    return bytes;
  }

  private synchronized @Nullable Answer take(Key key) {
    Slot slot = slots.remove(key);
    if (slot == null) {
      return null;
    }
    bytes -= slot.bytes();
    return slot.answer();
  }

  private synchronized void put(Key key, Slot slot) {
    slots.put(key, slot);
    bytes += slot.bytes();
    for (Iterator<Slot> oldest = slots.values().iterator(); bytes > maxBytes; oldest.remove()) {
      bytes -= oldest.next().bytes();
    }
  }

  private synchronized void clear(Shelf shelf) {
    slots.keySet().removeIf(key -> key.shelf() == shelf);
    bytes = slots.values().stream().mapToLong(Slot::bytes).sum();
  }

  /** One task's view of the cache. */
  public final class Shelf {
    /** Hashes of ids that were turned away. A collision only lets an answer in early. */
    private final int[] recent = new int[RECENT];

    private boolean wasKept;

    /** Removes the answer while it is worked on, so that a failure cannot leave it half changed. */
    public @Nullable Answer take(String id) {
      Answer answer = AnswerCache.this.take(new Key(this, id));
      wasKept = answer != null;
      return answer;
    }

    /** Offers the answer that was last asked for, whether it was taken or then loaded. */
    public void put(String id, Answer answer) {
      long size = ENTRY_BYTES + answer.heapBytes();
      if (size <= maxBytes && (wasKept || size > SMALL_BYTES || answer.refining() || again(id))) {
        AnswerCache.this.put(new Key(this, id), new Slot(answer, size));
      }
    }

    private boolean again(String id) {
      int slot = Math.floorMod(id.hashCode(), RECENT);
      boolean seen = recent[slot] == id.hashCode();
      recent[slot] = id.hashCode();
      return seen;
    }

    /** After an aborted transaction these answers are ahead of the store. */
    public void clear() {
      AnswerCache.this.clear(this);
    }
  }
}
