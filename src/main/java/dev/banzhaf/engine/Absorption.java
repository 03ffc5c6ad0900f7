package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;

/**
 * Drops the rows that contain another. Units share no facts, so a clause contains another just when
 * its row contains the other's. The facts that this leaves in no row have value 0.
 */
final class Absorption {
  private final Atoms pool;
  private final Agenda agenda;
  private final List<int[]> rows;
  private final int[] degree;
  private final int[] firstUse;
  private final int[] seenBy;
  private final boolean[] absorbed;

  /** Linked lists of the rows that hold each unit. Entry 0 ends a list. */
  private final IntList useRow = IntList.of(0);

  private final IntList nextUse = IntList.of(0);
  private int longest;

  Absorption(Atoms pool) {
    this.pool = pool;
    agenda = pool.agenda;
    rows = pool.rows;
    degree = new int[pool.units.size()];
    firstUse = new int[degree.length];
    seenBy = IntList.filled(degree.length, -1);
    absorbed = new boolean[rows.size()];
  }

  void run() {
    agenda.each(rows.size(), this::index);
    agenda.each(rows.size(), this::absorbLonger);
    List<int[]> kept = new ArrayList<>(rows.size());
    agenda.each(
        rows.size(),
        r -> {
          if (!absorbed[r]) {
            kept.add(rows.get(r));
          }
        });
    pool.rows = kept;
  }

  private void index(int r) {
    int[] row = rows.get(r);
    for (int unit : row) {
      degree[unit]++;
      nextUse.add(firstUse[unit]);
      firstUse[unit] = useRow.size();
      useRow.add(r);
    }
    longest = Math.max(longest, row.length);
    agenda.spend(2L * row.length);
  }

  private void absorbLonger(int r) {
    int[] row = rows.get(r);
    if (row.length == longest || absorbed[r]) {
      return;
    }
    if (row.length == 0) {
      agenda.each(rows.size(), other -> absorbed[other] = other != r);
      return;
    }
    int rarest = row[0];
    for (int unit : row) {
      seenBy[unit] = r;
      rarest = degree[unit] < degree[rarest] ? unit : rarest;
    }
    agenda.spend(row.length);
    if (degree[rarest] == 1) {
      return;
    }
    int[] use = {firstUse[rarest]};
    agenda.each(
        degree[rarest],
        i -> {
          int other = useRow.get(use[0]);
          use[0] = nextUse.get(use[0]);
          absorbed[other] |= contains(rows.get(other), r, row.length);
        });
  }

  private boolean contains(int[] candidate, int r, int length) {
    if (candidate.length <= length) {
      return false;
    }
    int shared = 0;
    for (int unit : candidate) {
      shared += seenBy[unit] == r ? 1 : 0;
    }
    agenda.spend(candidate.length);
    return shared == length;
  }
}
