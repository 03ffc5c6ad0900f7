package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes a batch of edits into the d-tree: opens the paths to the facts that they name, edits the
 * rows that this gives, merges twins, and decomposes. A first lineage is the same, with no tree.
 *
 * <p>Every fact of an edited clause is opened, so a removed clause stands as a row of its own, and
 * the rows that an added clause absorbs, or is absorbed by, are all in the pool.
 */
final class Rebuild implements Task {
  private final DTree tree;
  private final Lineage lineage;
  private final Agenda agenda;
  private final CoreInitializer work;
  private final Batch batch;
  private final List<Node> retired = new ArrayList<>();
  private @Nullable Node root;
  private boolean alwaysHolds;
  private long steps;

  /**
   * @param edits how many of the waiting edits to take
   * @param minimal whether no clause absorbs another after them
   */
  record Batch(int edits, boolean minimal) {}

  Rebuild(DTree tree, Lineage lineage, Batch batch, CoreInitializer work) {
    this.tree = tree;
    this.lineage = lineage;
    this.batch = batch;
    this.work = work;
    agenda = work.agenda;
    root = tree.root;
    alwaysHolds = tree.alwaysHolds;
    if (root != null) {
      agenda.each(batch.edits, i -> touch(lineage.edits.get(i)));
    }
    agenda.then(() -> pass(batch.edits));
  }

  @Override
  public void commit() {
    tree.replace(root, alwaysHolds, retired);
    tree.steps += steps + work.steps;
    lineage.edits.dropFirst(batch.edits);
  }

  private void touch(Edits.Edit edit) {
    for (int id : edit.facts()) {
      Fact fact = lineage.facts.get(id);
      if (fact.parent != null || fact == root) {
        fact.assumed |= edit.kind() == Edits.Kind.ASSUME;
        Unfolding.touch(fact, agenda);
      }
    }
    agenda.spend(edit.facts().length);
  }

  private void pass(int edits) {
    Atoms pool = new Atoms(agenda, retired);
    InputProvenance origins = new InputProvenance(agenda);
    if (alwaysHolds) {
      pool.rows.add(new int[0]);
    } else if (root != null) {
      new Unfolding(pool, origins).open(root, Atoms.NO_ORIGIN, pool.rows);
    }
    if (edits > 0) {
      agenda.then(() -> edit(pool));
    }
    if (edits > 0 && !batch.minimal) {
      agenda.then(() -> new Absorption(pool).run());
    }
    agenda.then(() -> new Twins(pool).run());
    agenda.then(() -> decompose(pool, new CoreBuilder(pool, origins, work)));
  }

  private void edit(Atoms pool) {
    int[][] edited = new int[batch.edits][];
    agenda.each(
        edited.length,
        i -> {
          int[] row = lineage.edits.get(i).facts().clone();
          for (int j = 0; j < row.length; j++) {
            row[j] = pool.unit(lineage.facts.get(row[j]), Atoms.NO_ORIGIN);
          }
          edited[i] = row;
          agenda.spend(4 + 3L * row.length);
        });
    agenda.then(() -> apply(pool, edited));
  }

  private void apply(Atoms pool, int[][] edited) {
    int capacity = pool.rows.size() + edited.length;
    RowSet known = new RowSet(capacity, pool.units.size());
    boolean[] present = new boolean[capacity];
    agenda.each(pool.rows, row -> present[number(row, known)] = true);
    agenda.each(
        edited.length,
        i -> {
          Edits.Kind kind = lineage.edits.get(i).kind();
          if (kind != Edits.Kind.ASSUME) {
            present[number(edited[i], known)] = kind == Edits.Kind.ADD;
          }
        });
    List<int[]> rows = new ArrayList<>(capacity);
    agenda.then(
        () ->
            agenda.each(
                known.rows.size(),
                r -> {
                  if (present[r]) {
                    rows.add(known.rows.get(r));
                  }
                }));
    pool.rows = rows;
  }

  private int number(int[] row, RowSet known) {
    agenda.spend(6L + row.length);
    return known.intern(row, RowSet.hash(row));
  }

  private void decompose(Atoms pool, CoreBuilder cores) {
    root = null;
    alwaysHolds = !pool.rows.isEmpty() && pool.rows.get(0).length == 0;
    if (alwaysHolds || pool.rows.isEmpty()) {
      return;
    }
    new Factoring(pool, cores).build(pool.rows, node -> root = node);
    agenda.each(cores.buried, core -> Unfolding.touch(core, agenda));
    agenda.then(
        () -> {
          steps += pool.steps;
          if (!cores.buried.isEmpty()) {
            pass(0);
          }
        });
  }
}
