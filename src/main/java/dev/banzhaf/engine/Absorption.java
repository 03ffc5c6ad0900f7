package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;

/**
 * Drops the rows that contain another. Atoms share no facts, so a clause contains another just when
 * its row contains the other's. The facts that this leaves in no row have value 0.
 */
final class Absorption {

  private final Agenda agenda;
  private final List<int[]> rows;
  private final int[] degree;
  private final int[] firstUse;
  private final int[] seenBy;
  private final boolean[] absorbed;

  /** Linked lists of the rows that hold each atom. Entry 0 ends a list. */
  private final IntList useRow = IntList.of(0);

  private final IntList nextUse = IntList.of(0);
  private int longest;

  private Absorption(List<int[]> rows, int atoms, Agenda agenda) {
    this.rows = rows;
    this.agenda = agenda;
    degree = new int[atoms];
    firstUse = new int[atoms];
    seenBy = IntList.filled(atoms, -1);
    absorbed = new boolean[rows.size()];
  }

  /** Of distinct rows, those that contain no other. */
  static List<int[]> minimalRows(List<int[]> rows, int atoms, Agenda agenda) {
    Absorption absorption = new Absorption(rows, atoms, agenda);
    agenda.each(rows.size(), absorption::index);
    agenda.each(rows.size(), absorption::absorbLonger);
    List<int[]> kept = new ArrayList<>(rows.size());
    agenda.each(
        rows.size(),
        r -> {
          if (!absorption.absorbed[r]) {
            kept.add(rows.get(r));
          }
        });
    return kept;
  }

  private void index(int r) {
    int[] row = rows.get(r);
    for (int atom : row) {
      degree[atom]++;
      nextUse.add(firstUse[atom]);
      firstUse[atom] = useRow.size();
      useRow.add(r);
    }
    longest = Math.max(longest, row.length);
    agenda.spend(2L * row.length);
  }

  /** A row that contains this one has its rarest atom too, so only that atom's rows are tried. */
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
    for (int atom : row) {
      seenBy[atom] = r;
      rarest = degree[atom] < degree[rarest] ? atom : rarest;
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
    for (int atom : candidate) {
      shared += seenBy[atom] == r ? 1 : 0;
    }
    agenda.spend(candidate.length);
    return shared == length;
  }
}
