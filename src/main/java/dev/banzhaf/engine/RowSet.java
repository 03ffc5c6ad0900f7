package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;

/** Numbers rows by the units that they hold. The hash only finds candidates; content decides. */
final class RowSet {
  final List<int[]> rows = new ArrayList<>();

  private final int[] table;
  private final long[] hashes;
  private final int[] seenAt;
  private int clock;

  RowSet(int capacity, int units) {
    table = new int[IntList.tableSize(capacity)];
    hashes = new long[capacity];
    seenAt = new int[units];
  }

  static long hash(int unit) {
    return IntList.mix(unit + 0x9E3779B97F4A7C15L);
  }

  /** A sum, so that it ignores order, and a unit can be swapped in constant time. */
  static long hash(int[] row) {
    long sum = 0;
    for (int unit : row) {
      sum += hash(unit);
    }
    return sum;
  }

  /** The row's number, given now if it has none. */
  int intern(int[] row, long hash) {
    int slot = slot(row, hash);
    if (table[slot] == 0) {
      hashes[rows.size()] = hash;
      rows.add(row);
      table[slot] = rows.size();
    }
    return table[slot] - 1;
  }

  boolean contains(int[] row, long hash) {
    return table[slot(row, hash)] != 0;
  }

  private int slot(int[] row, long hash) {
    int slot = (int) hash & table.length - 1;
    while (table[slot] != 0
        && !(hashes[table[slot] - 1] == hash && same(row, rows.get(table[slot] - 1)))) {
      slot = slot + 1 & table.length - 1;
    }
    return slot;
  }

  private boolean same(int[] row, int[] other) {
    clock++;
    for (int unit : row) {
      seenAt[unit] = clock;
    }
    for (int unit : other) {
      if (seenAt[unit] != clock) {
        return false;
      }
    }
    return row.length == other.length;
  }
}
