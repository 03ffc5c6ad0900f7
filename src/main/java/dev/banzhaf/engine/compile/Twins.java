package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.GateBuilder;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.HashIndex;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Merges twin atoms until there are none.
 *
 * <p>Atoms in exactly the same rows become one AND: {@code x y a | x y b} is {@code (x and y) a |
 * (x and y) b}. Atoms whose rows are the same, once the atom itself is taken out, become one OR:
 * {@code x a | x b} is {@code x (a or b)}. Neither changes the function, and since atoms share no
 * facts both gates are independent. A hierarchical lineage ends as a single atom.
 */
final class Twins {
  private final Atoms atoms;
  private final Agenda agenda;

  /** The atom that each atom merges into: itself, or its first twin. */
  private final int[] into;

  private final @Nullable GateBuilder[] gates;
  private final int[] degree;
  private final IntList kept = new IntList();

  /** The atoms that are still in a row. */
  private IntList live;

  private List<int[]> rows;

  /** The lengths of all rows together. */
  private long entries;

  private boolean merged;

  Twins(List<int[]> rows, Atoms atoms, Agenda agenda) {
    this.rows = rows;
    this.atoms = atoms;
    this.agenda = agenda;
    into = new int[atoms.size()];
    degree = new int[into.length];
    gates = new GateBuilder[into.length];
    live = new IntList(into.length);
  }

  /**
   * Uses up its list of rows, and gives those that are left. Atoms that are in no row are
   * discarded.
   */
  void merge(Consumer<List<int[]>> result) {
    agenda.each(rows, this::count);
    agenda.each(into.length, this::keepOrDiscard);
    agenda.then(() -> pass(Gate.Kind.AND, true, result));
  }

  private void count(int[] row) {
    for (int atom : row) {
      degree[atom]++;
    }
    entries += row.length;
    agenda.spend(row.length);
  }

  private void keepOrDiscard(int atom) {
    into[atom] = atom;
    if (degree[atom] > 0) {
      live.add(atom);
    } else {
      atoms.discard(atom);
    }
  }

  /** Merging one kind of twin can only bring out twins of the other kind. */
  private void pass(Gate.Kind kind, boolean first, Consumer<List<int[]>> result) {
    if (rows.size() <= 1) {
      result.accept(rows);
      return;
    }
    merged = false;
    boolean and = kind == Gate.Kind.AND;
    if (and) {
      findAndTwins();
    } else {
      findOrTwins();
    }
    Runnable next =
        () -> agenda.then(() -> pass(and ? Gate.Kind.OR : Gate.Kind.AND, false, result));
    agenda.either(
        () -> merged, () -> mergeFound(kind, next), first ? next : () -> result.accept(rows));
  }

  private void findAndTwins() {
    int[] classOf = SameRows.classes(rows, into.length, entries, agenda);
    int[] first = IntList.filled(Math.toIntExact(entries + 1), -1);
    agenda.each(
        live.size(),
        i -> {
          int atom = live.get(i);
          int group = classOf[atom];
          if (first[group] >= 0) {
            into[atom] = first[group];
            merged = true;
          } else {
            first[group] = atom;
          }
        });
  }

  /** A hash of each atom's rows without it names the candidates. */
  private void findOrTwins() {
    long[] rowHash = new long[rows.size()];
    long[] signature = new long[into.length];
    HashIndex signatures = new HashIndex(live.size());
    IntList firstWith = new IntList(live.size());
    Arrays.fill(degree, 0);
    agenda.each(
        rows.size(),
        r -> {
          int[] row = rows.get(r);
          long hash = RowSet.hash(row);
          rowHash[r] = hash;
          for (int atom : row) {
            signature[atom] += HashIndex.mix(hash - RowSet.hash(atom) + 1);
            degree[atom]++;
          }
          agenda.spend(3L * row.length);
        });
    agenda.each(live.size(), 3, i -> propose(live.get(i), signature, signatures, firstWith));
    agenda.thenIf(() -> merged, () -> confirm(rowHash));
  }

  private void propose(int atom, long[] signature, HashIndex signatures, IntList firstWith) {
    int known = signatures.add(signature[atom]);
    if (known == firstWith.size()) {
      firstWith.add(atom);
    } else if (degree[firstWith.get(known)] == degree[atom]) {
      into[atom] = firstWith.get(known);
      merged = true;
    }
  }

  /** With equal degrees, two atoms are twins if swapping one in always gives a row. */
  private void confirm(long[] rowHash) {
    RowSet known = new RowSet(rows.size(), into.length);
    agenda.each(rows.size(), 4, r -> known.intern(rows.get(r), rowHash[r]));
    agenda.each(rows.size(), r -> confirmIn(rows.get(r), rowHash[r], known));
  }

  private void confirmIn(int[] row, long hash, RowSet known) {
    for (int i = 0; i < row.length; i++) {
      int atom = row[i];
      int twin = into[atom];
      if (twin != atom) {
        int[] swapped = row.clone();
        swapped[i] = twin;
        boolean found = known.contains(swapped, hash - RowSet.hash(atom) + RowSet.hash(twin));
        into[atom] = found ? twin : atom;
        agenda.spend(8 + 2L * row.length);
      }
    }
    agenda.spend(row.length);
  }

  private void mergeFound(Gate.Kind kind, Runnable next) {
    IntList before = live;
    List<int[]> oldRows = rows;
    live = new IntList(before.size());
    rows = new ArrayList<>(oldRows.size());
    entries = 0;
    agenda.each(before.size(), i -> join(before.get(i), kind));
    agenda.each(before.size(), i -> closeGate(before.get(i)));
    agenda.each(oldRows, row -> rewrite(row, kind));
    agenda.then(oldRows::clear);
    next.run();
  }

  private void closeGate(int atom) {
    GateBuilder gate = gates[atom];
    if (gate != null) {
      atoms.replace(atom, gate.build());
      gates[atom] = null;
    }
    if (into[atom] == atom) {
      live.add(atom);
    }
  }

  private void join(int atom, Gate.Kind kind) {
    int twin = into[atom];
    if (twin == atom) {
      return;
    }
    GateBuilder gate = gates[twin];
    if (gate == null) {
      gate = atoms.gate(kind);
      gate.add(atoms.node(twin));
      gates[twin] = gate;
    }
    gate.add(atoms.node(atom));
    atoms.inheritOrigin(twin, atom);
  }

  /** An AND takes the merged atoms out of a row. An OR takes out the rows that hold one. */
  private void rewrite(int[] row, Gate.Kind kind) {
    kept.truncate(0);
    for (int atom : row) {
      if (into[atom] == atom) {
        kept.add(atom);
      }
    }
    if (kept.size() == row.length || kind == Gate.Kind.AND) {
      rows.add(kept.size() == row.length ? row : kept.toArray());
      entries += kept.size();
    }
    agenda.spend(2L * row.length);
  }
}
