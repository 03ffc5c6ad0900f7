package dev.banzhaf.engine.storage;

import dev.banzhaf.engine.work.HashIndex;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.zip.CRC32C;

/**
 * Keeps numbered records of any size in {@link Pages}, and writes only the pages that differ from
 * what is there.
 *
 * <p>A record is cut into pages of 8 KiB, numbered {@code section << 56 | index << 24 | part}. The
 * root says how far each section's indexes reach, and has a checksum over all pages, which finds a
 * missing or stale one too. While everything fits in a few KiB, the root holds the pages as well.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
public final class PagedRecords {
  /** The order is part of the stored format. Another engine reads facts, clauses and terms. */
  public enum Section {
    FACTS,
    CLAUSES,
    EDITS,
    NODES,
    CORES,
    TERMS,
    SUMMANDS,
    READINGS,
    NESTED,
    SWEPT,
    INTEGRAL
  }

  /** A root lists at least these sections, which are all that a plain lineage has. */
  private static final int PLAIN_SECTIONS = Section.CORES.ordinal() + 1;

  private static final int PAGE_BYTES = 8 << 10;

  /**
   * Pages leave the root above this size, and return below half of it, so that none go to and fro.
   */
  private static final int ROOT_BYTES = 4 << 10;

  /** A key has 24 bits for a record's part, and no index goes beyond that either. */
  private static final int MAX_INDEX = 1 << 24;

  private final NavigableMap<Long, byte[]> held = new TreeMap<>();
  private final NavigableSet<Long> changed = new TreeSet<>();
  private boolean inRoot = true;
  private long bytes;

  /** Over the pages in {@link #held}, while they are not in the root. */
  private long checksum;

  public long heapBytes() {
    return bytes + 96L * held.size();
  }

  public boolean has(Section section, int index) {
    return held.containsKey(key(section.ordinal(), index));
  }

  int[] indexes(Section section) {
    return held.subMap(key(section.ordinal(), 0), key(section.ordinal() + 1, 0)).keySet().stream()
        .filter(key -> key % MAX_INDEX == 0)
        .mapToInt(PagedRecords::index)
        .toArray();
  }

  public ByteReader get(Section section, int index) {
    long key = key(section.ordinal(), index);
    byte[] record = held.get(key);
    if (record == null) {
      throw new CorruptStateException("the stored tree lacks record " + index + " of " + section);
    }
    if (record.length == PAGE_BYTES) {
      ByteArrayOutputStream whole = new ByteArrayOutputStream();
      held.subMap(key, key + MAX_INDEX).values().forEach(whole::writeBytes);
      record = whole.toByteArray();
    }
    return new ByteReader("the stored tree", record, record.length);
  }

  public void put(Section section, int index, ByteWriter record) {
    long key = key(section.ordinal(), index);
    for (int from = 0; from < record.size(); from += PAGE_BYTES, key++) {
      int to = Math.min(record.size(), from + PAGE_BYTES);
      byte[] old = held.get(key);
      if (old == null || !Arrays.equals(old, 0, old.length, record.buffer(), from, to)) {
        release(key);
        hold(key, Arrays.copyOfRange(record.buffer(), from, to));
      }
    }
    releaseFrom(key);
  }

  public void remove(Section section, int index) {
    releaseFrom(key(section.ordinal(), index));
  }

  /** Forgets every record; the next flush deletes those not put again. */
  public void clear() {
    while (!held.isEmpty()) {
      release(held.firstKey());
    }
  }

  /** The same for all but the facts, clauses and terms, and the edits that wait. */
  public void clearWork() {
    for (Section section : Section.values()) {
      if (section.compareTo(Section.EDITS) > 0 && section != Section.TERMS) {
        int number = section.ordinal();
        List.copyOf(held.subMap(key(number, 0), key(number + 1, 0)).keySet())
            .forEach(this::release);
      }
    }
  }

  /** Writes the changed pages, and adds to the root what {@link #open} needs. */
  public void flush(Pages pages, ByteWriter root) {
    if (inRoot && bytes > ROOT_BYTES) {
      inRoot = false;
      held.forEach(this::account);
    } else if (!inRoot && bytes < ROOT_BYTES / 2) {
      erase(pages);
    }
    root.flag(inRoot);
    if (inRoot) {
      root.number(held.size());
      held.forEach((key, page) -> root.number(key >>> 56).number(index(key)).bytes(page));
      return;
    }
    for (long key : changed) {
      byte[] page = held.get(key);
      if (page == null) {
        pages.delete(key);
      } else {
        pages.put(key, page);
      }
    }
    changed.clear();
    int sections = Math.max(PLAIN_SECTIONS, (int) (held.lastKey() >>> 56) + 1);
    root.word(checksum).number(sections);
    for (int section = 0; section < sections; section++) {
      Long last = held.lowerKey(key(section + 1, 0));
      root.number(last == null || last < key(section, 0) ? 0 : index(last) + 1);
    }
  }

  /** Deletes every stored page. What is held stays, and the next flush writes it again. */
  public void erase(Pages pages) {
    if (!inRoot) {
      changed.addAll(held.keySet());
      changed.forEach(pages::delete);
    }
    changed.clear();
    checksum = 0;
    inRoot = true;
  }

  public static PagedRecords open(ByteReader root, Pages pages) {
    PagedRecords records = new PagedRecords();
    records.inRoot = root.flag();
    if (records.inRoot) {
      for (int count = root.count(); count > 0; count--) {
        records.hold(key(root.below(Byte.MAX_VALUE), root.below(MAX_INDEX)), root.bytes());
      }
      return records;
    }
    long expected = root.word();
    int sections = root.below(Byte.MAX_VALUE);
    for (int section = 0; section < sections; section++) {
      int end = root.below(MAX_INDEX);
      for (int index = 0; index < end; index++) {
        records.read(key(section, index), pages);
      }
    }
    if (records.checksum != expected) {
      throw new CorruptStateException("a page of the stored tree is missing or damaged");
    }
    records.changed.clear();
    return records;
  }

  private void read(long first, Pages pages) {
    long key = first;
    for (byte[] page = pages.get(key); page != null; page = pages.get(++key)) {
      hold(key, page);
      if (page.length != PAGE_BYTES) {
        return;
      }
    }
  }

  private void hold(long key, byte[] page) {
    held.put(key, page);
    bytes += page.length;
    account(key, page);
  }

  private boolean release(long key) {
    byte[] page = held.remove(key);
    if (page != null) {
      bytes -= page.length;
      account(key, page);
    }
    return page != null;
  }

  private void releaseFrom(long first) {
    long key = first;
    while (release(key)) {
      key++;
    }
  }

  /** Notes that a page came or went. */
  private void account(long key, byte[] page) {
    if (!inRoot) {
      CRC32C crc = new CRC32C();
      crc.update(page);
      checksum ^= HashIndex.mix(HashIndex.mix(key + 1) + crc.getValue());
      changed.add(key);
    }
  }

  private static long key(long section, long index) {
    return section << 56 | index << 24;
  }

  private static int index(long key) {
    return (int) (key >>> 24);
  }
}
