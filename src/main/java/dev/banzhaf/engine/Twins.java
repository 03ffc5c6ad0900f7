package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Merges twin units until there are none. Units in exactly the same rows become one AND. Units
 * whose rows are the same, once the unit itself is taken out, become one OR. A hierarchical lineage
 * ends as a single unit.
 */
final class Twins {
  private final Atoms pool;
  private final Agenda agenda;

  /** The unit that each unit merges into: itself, or its first twin. */
  private final int[] into;

  private final @Nullable GateBuilder[] gates;
  private final int[] degree;

  /** The units that are still in a row. */
  private final IntList live;

  private long literals;
  private boolean merged;

  Twins(Atoms pool) {
    this.pool = pool;
    agenda = pool.agenda;
    into = new int[pool.units.size()];
    degree = new int[into.length];
    gates = new GateBuilder[into.length];
    live = new IntList(into.length);
  }

  void run() {
    agenda.each(
        pool.rows,
        row -> {
          for (int unit : row) {
            degree[unit]++;
          }
          literals += row.length;
          agenda.spend(row.length);
        });
    agenda.each(
        into.length,
        unit -> {
          into[unit] = unit;
          if (degree[unit] > 0) {
            live.add(unit);
          } else {
            pool.discard(pool.units.get(unit));
          }
        });
    agenda.then(() -> pass(Gate.Kind.AND, true));
  }

  /** Merging one kind of twin can only bring out twins of the other kind. */
  private void pass(Gate.Kind kind, boolean first) {
    if (pool.rows.size() <= 1) {
      return;
    }
    merged = false;
    boolean and = kind == Gate.Kind.AND;
    if (and) {
      findAndTwins();
    } else {
      findOrTwins();
    }
    agenda.then(
        () -> {
          if (merged) {
            merge(kind);
          }
          if (merged || first) {
            agenda.then(() -> pass(and ? Gate.Kind.OR : Gate.Kind.AND, false));
          }
        });
  }

  /**
   * Partition refinement: each row splits every class of units into those it holds and the rest.
   */
  private void findAndTwins() {
    List<int[]> rows = pool.rows;
    int[] classOf = new int[into.length];
    int[] splitBy = new int[Math.toIntExact(literals + 1)];
    int[] splitOff = new int[splitBy.length];
    int[] classes = {1};
    agenda.each(
        rows.size(),
        r -> {
          int[] row = rows.get(r);
          for (int unit : row) {
            int old = classOf[unit];
            if (splitBy[old] != r + 1) {
              splitBy[old] = r + 1;
              splitOff[old] = classes[0]++;
            }
            classOf[unit] = splitOff[old];
          }
          agenda.spend(2L * row.length);
        });
    agenda.each(
        live.size(),
        i -> {
          int unit = live.get(i);
          int group = classOf[unit];
          if (splitBy[group] < 0) {
            into[unit] = splitOff[group];
            merged = true;
          } else {
            splitBy[group] = -1;
            splitOff[group] = unit;
          }
        });
  }

  /** A hash of each unit's rows without it names the candidates. */
  private void findOrTwins() {
    List<int[]> rows = pool.rows;
    long[] rowHash = new long[rows.size()];
    long[] signature = new long[into.length];
    int[] table = new int[IntList.tableSize(live.size())];
    Arrays.fill(degree, 0);
    agenda.each(
        rows.size(),
        r -> {
          int[] row = rows.get(r);
          long hash = RowSet.hash(row);
          rowHash[r] = hash;
          for (int unit : row) {
            signature[unit] += IntList.mix(hash - RowSet.hash(unit) + 1);
            degree[unit]++;
          }
          agenda.spend(3L * row.length);
        });
    agenda.each(
        live.size(),
        i -> {
          int unit = live.get(i);
          int slot = (int) signature[unit] & table.length - 1;
          while (table[slot] != 0 && signature[table[slot] - 1] != signature[unit]) {
            slot = slot + 1 & table.length - 1;
          }
          if (table[slot] == 0) {
            table[slot] = unit + 1;
          } else if (degree[table[slot] - 1] == degree[unit]) {
            into[unit] = table[slot] - 1;
            merged = true;
          }
          agenda.spend(3);
        });
    agenda.then(
        () -> {
          if (merged) {
            confirm(rows, rowHash);
          }
        });
  }

  /** With equal degrees, two units are twins if swapping one in always gives a row. */
  private void confirm(List<int[]> rows, long[] rowHash) {
    RowSet known = new RowSet(rows.size(), into.length);
    agenda.each(
        rows.size(),
        r -> {
          known.intern(rows.get(r), rowHash[r]);
          agenda.spend(4);
        });
    agenda.each(
        rows.size(),
        r -> {
          int[] row = rows.get(r);
          for (int i = 0; i < row.length; i++) {
            int unit = row[i];
            int twin = into[unit];
            if (twin != unit) {
              int[] swapped = row.clone();
              swapped[i] = twin;
              long hash = rowHash[r] - RowSet.hash(unit) + RowSet.hash(twin);
              into[unit] = known.contains(swapped, hash) ? twin : unit;
              agenda.spend(8 + 2L * row.length);
            }
          }
          agenda.spend(row.length);
        });
  }

  private void merge(Gate.Kind kind) {
    int count = live.size();
    int[] kept = {0};
    agenda.each(count, i -> join(live.get(i), kind));
    agenda.each(
        count,
        i -> {
          int unit = live.get(i);
          GateBuilder gate = gates[unit];
          if (gate != null) {
            pool.units.set(unit, gate.build());
            pool.steps++;
            gates[unit] = null;
          }
          if (into[unit] == unit) {
            live.set(kept[0]++, unit);
          }
        });
    List<int[]> rows = new ArrayList<>(pool.rows.size());
    literals = 0;
    agenda.each(pool.rows, row -> rewrite(row, kind, rows));
    pool.rows = rows;
    agenda.then(() -> live.truncate(kept[0]));
  }

  private void join(int unit, Gate.Kind kind) {
    int twin = into[unit];
    if (twin == unit) {
      return;
    }
    GateBuilder gate = gates[twin];
    if (gate == null) {
      gate = pool.gate(kind);
      gate.add(pool.units.get(twin));
      gates[twin] = gate;
    }
    gate.add(pool.units.get(unit));
    pool.origin.set(twin, Math.max(pool.origin.get(twin), pool.origin.get(unit)));
  }

  /** An AND takes the merged units out of a row. An OR takes out the rows that hold one. */
  private void rewrite(int[] row, Gate.Kind kind, List<int[]> rows) {
    int size = 0;
    for (int unit : row) {
      if (into[unit] == unit) {
        row[size++] = unit;
      }
    }
    if (size == row.length || kind == Gate.Kind.AND) {
      rows.add(size == row.length ? row : Arrays.copyOf(row, size));
      literals += size;
    }
    agenda.spend(2L * row.length);
  }
}
