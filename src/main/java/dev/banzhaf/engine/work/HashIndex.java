package dev.banzhaf.engine.work;

import java.util.Arrays;

/**
 * Numbers distinct {@code long} keys from 0, in the order that they come. It is an open-addressed
 * hash table without boxing, and its numbers never depend on where a key lands in the table.
 */
public final class HashIndex {
  public static final int ABSENT = -1;

  /** 2^64 over the golden ratio. Multiplying by it spreads neighbouring keys far apart. */
  public static final long GOLDEN = 0x9E3779B97F4A7C15L;

  private long[] keys;

  /** One more than a key's number, or 0 for a free slot. Never more than half full. */
  private int[] slots;

  private int size;

  /** It grows beyond {@code expected} keys if it must. */
  public HashIndex(int expected) {
    keys = new long[2 * Integer.highestOneBit(expected | 1)];
    slots = new int[2 * keys.length];
  }

  /** Scatters the bits of a number (Stafford's 13th mixer). */
  public static long mix(long value) {
    long z = (value ^ value >>> 30) * 0xBF58476D1CE4E5B9L;
    z = (z ^ z >>> 27) * 0x94D049BB133111EBL;
    return z ^ z >>> 31;
  }

  public int size() {
    return size;
  }

  public long key(int number) {
    return keys[number];
  }

  /** The key's number, or {@link #ABSENT}. */
  public int find(long key) {
    return slots[slot(key)] - 1;
  }

  /** The key's number. A new key gets the {@link #size} from before the call. */
  public int add(long key) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 2 * size);
      slots = new int[2 * keys.length];
      for (int number = 0; number < size; number++) {
        slots[slot(keys[number])] = number + 1;
      }
    }
    int slot = slot(key);
    if (slots[slot] == 0) {
      keys[size] = key;
      slots[slot] = ++size;
    }
    return slots[slot] - 1;
  }

  private int slot(long key) {
    int slot = (int) (key * GOLDEN >>> Long.numberOfLeadingZeros(slots.length - 1));
    while (slots[slot] != 0 && keys[slots[slot] - 1] != key) {
      slot = slot + 1 & slots.length - 1;
    }
    return slot;
  }
}
