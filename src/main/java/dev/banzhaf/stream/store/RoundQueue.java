package dev.banzhaf.stream.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.engine.storage.CorruptStateException;
import java.nio.ByteBuffer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The answers of one partition that want more rounds, in the order of their turns.
 *
 * <p>It is a doubly linked ring in the state store. So every operation is a few point reads, and
 * none scans the tombstones that a queue leaves in a log-structured store. Passing the turn on is
 * one write, an answer can leave from the middle, and an empty queue has no key.
 */
public final class RoundQueue {
  private static final byte FORMAT_VERSION = 1;
  private static final int FIXED_BYTES = 1 + Integer.BYTES;
  private static final Bytes QUEUE = KeyKind.QUEUE.key("");

  private final KeyValueStore<Bytes, byte[]> store;
  private String front = "";
  private int size;

  private record Link(String previous, String next) {}

  /** Every stored value is the format version, a number and some text. */
  private record Value(int number, String text) {}

  public RoundQueue(KeyValueStore<Bytes, byte[]> store) {
    this.store = store;
    byte[] stored = store.get(QUEUE);
    if (stored != null) {
      Value value = decode(stored);
      size = value.number();
      front = value.text();
    }
  }

  public int size() {
    return size;
  }

  /** The answer whose turn it is, in a queue that is not empty. */
  public String front() {
    return front;
  }

  /** Puts an answer that is not in the queue at its back. */
  public void add(String id) {
    if (size == 0) {
      put(id, new Link(id, id));
      front = id;
    } else {
      String back = link(front).previous();
      put(id, new Link(back, front));
      join(back, id);
      put(front, new Link(id, link(front).next()));
    }
    size++;
    saveFront();
  }

  /** Takes out an answer that is in the queue. */
  public void remove(String id) {
    Link link = link(id);
    store.put(KeyKind.LINK.key(id), null);
    if (--size > 0) {
      join(link.previous(), link.next());
      put(link.next(), new Link(link.previous(), link(link.next()).next()));
      if (front.equals(id)) {
        front = link.next();
      }
    }
    saveFront();
  }

  /** Sends the front answer to the back. */
  public void rotate() {
    if (size > 1) {
      front = link(front).next();
      saveFront();
    }
  }

  private void join(String id, String next) {
    put(id, new Link(link(id).previous(), next));
  }

  private void saveFront() {
    store.put(QUEUE, size == 0 ? null : encode(size, front));
  }

  private void put(String id, Link link) {
    store.put(
        KeyKind.LINK.key(id), encode(link.previous().length(), link.previous() + link.next()));
  }

  private Link link(String id) {
    byte[] stored = store.get(KeyKind.LINK.key(id));
    if (stored == null) {
      throw new CorruptStateException("the round queue has lost answer " + id);
    }
    Value value = decode(stored);
    if (value.number() >= value.text().length()) {
      throw new CorruptStateException("the round queue is damaged at answer " + id);
    }
    return new Link(
        value.text().substring(0, value.number()), value.text().substring(value.number()));
  }

  private static byte[] encode(int number, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    ByteBuffer value = ByteBuffer.allocate(FIXED_BYTES + bytes.length);
    return value.put(FORMAT_VERSION).putInt(number).put(bytes).array();
  }

  private static Value decode(byte[] stored) {
    if (stored.length > 0 && stored[0] > FORMAT_VERSION) {
      throw new CorruptStateException(
          "the round queue has format version %d, from a newer release; this one reads up to %d"
              .formatted(stored[0], FORMAT_VERSION));
    }
    int number = stored.length > FIXED_BYTES ? ByteBuffer.wrap(stored).getInt(1) : 0;
    if (number < 1 || stored[0] != FORMAT_VERSION) {
      throw new CorruptStateException("the round queue is damaged");
    }
    return new Value(number, new String(stored, FIXED_BYTES, stored.length - FIXED_BYTES, UTF_8));
  }
}
