package dev.banzhaf.engine.storage;

import dev.banzhaf.engine.storage.PagedRecords.Section;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives each of many owners its own {@link Pages}, inside one section of some {@link PagedRecords}.
 * So whoever clears or erases those records takes these pages along, without knowing of them.
 */
public final class NestedPages {
  private record Key(int owner, long page) {}

  private final PagedRecords records;

  /** The record that holds each page. Only looked up, so its hash order reaches nothing. */
  private final Map<Key, Integer> places = new HashMap<>();

  private final BitSet taken = new BitSet();

  /** Finds the pages that these records have. */
  public NestedPages(PagedRecords records) {
    this.records = records;
    for (int place : records.indexes(Section.NESTED)) {
      places.put(keyOf(records.get(Section.NESTED, place)), place);
      taken.set(place);
    }
  }

  public Pages of(int owner) {
    return new Pages() {
      @Override
      public byte @Nullable [] get(long number) {
        Integer place = places.get(new Key(owner, number));
        if (place == null) {
          return null;
        }
        ByteReader in = records.get(Section.NESTED, place);
        keyOf(in);
        return in.bytes();
      }

      @Override
      public void put(long number, byte[] page) {
        int place = places.computeIfAbsent(new Key(owner, number), key -> taken.nextClearBit(0));
        taken.set(place);
        records.put(
            Section.NESTED, place, new ByteWriter().number(owner).signed(number).bytes(page));
      }

      @Override
      public void delete(long number) {
        Integer place = places.remove(new Key(owner, number));
        if (place != null) {
          taken.clear(place);
          records.remove(Section.NESTED, place);
        }
      }
    };
  }

  private static Key keyOf(ByteReader in) {
    return new Key(in.integer(), in.signed());
  }
}
