package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.work.HashIndex;
import java.util.ArrayList;
import java.util.List;

/** Numbers rows by the atoms that they hold. The hash only finds candidates; content decides. */
final class RowSet {
  private final List<int[]> rows = new ArrayList<>();
  private final HashIndex keys;
  private final int[] seenAt;
  private int clock;

  RowSet(int expected, int atoms) {
    keys = new HashIndex(expected);
    seenAt = new int[atoms];
  }

  static long hash(int atom) {
    return HashIndex.mix(atom + HashIndex.GOLDEN);
  }

  /** A sum, so that it ignores order, and an atom can be swapped in constant time. */
  static long hash(int[] row) {
    long sum = 0;
    for (int atom : row) {
      sum += hash(atom);
    }
    return sum;
  }

  /** The row's number, given now if it has none. */
  int intern(int[] row, long hash) {
    int number = keys.add(hash);
    if (number < rows.size() && !same(row, rows.get(number))) {
      number = keys.add(key(row, hash));
    }
    if (number == rows.size()) {
      rows.add(row);
    }
    return number;
  }

  boolean contains(int[] row, long hash) {
    return keys.find(key(row, hash)) != HashIndex.ABSENT;
  }

  int size() {
    return rows.size();
  }

  int[] get(int number) {
    return rows.get(number);
  }

  /** The hash, or if another row has taken that, the next key that none has. */
  private long key(int[] row, long hash) {
    for (long key = hash; ; key++) {
      int number = keys.find(key);
      if (number == HashIndex.ABSENT || same(row, rows.get(number))) {
        return key;
      }
    }
  }

  private boolean same(int[] row, int[] other) {
    clock++;
    for (int atom : row) {
      seenAt[atom] = clock;
    }
    for (int atom : other) {
      if (seenAt[atom] != clock) {
        return false;
      }
    }
    return row.length == other.length;
  }
}
