package dev.banzhaf.stream.continuity;

import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.stream.client.Topics.Role;
import dev.banzhaf.stream.continuity.Layout.Shape;
import dev.banzhaf.stream.store.KeyKind;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Bytes;

/**
 * Where the state of one partition stands. It is stored with that state, so whatever happens to the
 * one happens to the other.
 *
 * @param next the state holds the effect of every event before this offset, and of no other
 * @param layout the topics that it was made from and has written to; empty where that is not known
 */
public record Bookmark(long next, Layout layout) {
  public static final Bytes KEY = KeyKind.BOOKMARK.key("");

  private static final byte FORMAT_VERSION = 1;

  /** In their stored order. No answer rests on the rejects, so their topic may be made anew. */
  static final List<Role> ROLES = List.of(Role.INPUT, Role.CHANGELOG, Role.UPDATES, Role.TOP_K);

  private static final int BYTES = 1 + Long.BYTES + ROLES.size() * (2 * Long.BYTES + Integer.BYTES);

  byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(BYTES).put(FORMAT_VERSION).putLong(next);
    for (Role role : ROLES) {
      Shape shape = layout.shape(role);
      out.putLong(shape.id().getMostSignificantBits());
      out.putLong(shape.id().getLeastSignificantBits());
      out.putInt(shape.partitions());
    }
    return out.array();
  }

  static Bookmark decode(byte[] stored) {
    if (stored.length > 0 && stored[0] > FORMAT_VERSION) {
      throw new CorruptStateException(
          "the bookmark has format version %d, from a newer release; this one reads up to %d"
              .formatted(stored[0], FORMAT_VERSION));
    }
    ByteBuffer in = ByteBuffer.wrap(stored);
    if (stored.length != BYTES || in.get() != FORMAT_VERSION) {
      throw new CorruptStateException("the bookmark is damaged");
    }
    long next = in.getLong();
    Map<Role, Shape> shapes = new EnumMap<>(Role.class);
    for (Role role : ROLES) {
      shapes.put(role, new Shape(new Uuid(in.getLong(), in.getLong()), in.getInt()));
    }
    return new Bookmark(next, new Layout(shapes));
  }
}
