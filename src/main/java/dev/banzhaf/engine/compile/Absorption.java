package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Drops the rows that contain another. Atoms share no facts, so a clause contains another just when
 * its row contains the other's. The facts that this leaves in no row have value 0.
 */
final class Absorption {

  private final Agenda agenda;
  private final List<int[]> rows;

  /** By atom: the rows that hold it. */
  private final IntList[] rowsOf;

  /** By atom: the last row to be held against the others that has it. */
  private final int[] seenBy;

  private final boolean[] absorbed;

  private int longest;

  private Absorption(List<int[]> rows, int atoms, Agenda agenda) {
    this.rows = rows;
    this.agenda = agenda;
    rowsOf = new IntList[atoms];
    Arrays.setAll(rowsOf, atom -> new IntList(2));
    seenBy = IntList.filled(atoms, -1);
    absorbed = new boolean[rows.size()];
  }

  /** Of distinct rows, those that contain no other. */
  static List<int[]> minimalRows(List<int[]> rows, int atoms, Agenda agenda) {
    Absorption absorption = new Absorption(rows, atoms, agenda);
    agenda.each(rows.size(), absorption::index);
    agenda.each(rows.size(), absorption::absorbLonger);
    List<int[]> kept = new ArrayList<>(rows.size());
    agenda.eachIf(rows.size(), r -> !absorption.absorbed[r], r -> kept.add(rows.get(r)));
    return kept;
  }

  private void index(int r) {
    int[] row = rows.get(r);
    for (int atom : row) {
      rowsOf[atom].add(r);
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
    IntList rarest = rowsOf[row[0]];
    for (int atom : row) {
      seenBy[atom] = r;
      rarest = rowsOf[atom].size() < rarest.size() ? rowsOf[atom] : rarest;
    }
    agenda.spend(row.length);
    IntList others = rarest;
    agenda.eachBackward(others.size() == 1 ? 0 : others.size(), i -> absorb(others.get(i), r));
  }

  private void absorb(int other, int by) {
    int[] candidate = rows.get(other);
    if (candidate.length > rows.get(by).length) {
      int shared = 0;
      for (int atom : candidate) {
        shared += seenBy[atom] == by ? 1 : 0;
      }
      absorbed[other] |= shared == rows.get(by).length;
      agenda.spend(candidate.length);
    }
  }
}
