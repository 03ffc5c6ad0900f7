package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.lineage.Edits;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Takes a batch of edits into the d-tree. A first lineage is the same, with no tree.
 *
 * <p>To add {@code u z} to OR(AND(x, y), AND(u, v)):
 *
 * <ol>
 *   <li>{@link Unfolding} opens the path to u, which gives the rows {@code u v | A}. The subtree A
 *       = AND(x, y) stays whole, with its numbers, as one of the {@link Atoms}.
 *   <li>The edit gives {@code u v | A | u z}. If clauses differed in length, {@link Absorption}
 *       would now drop each row that contains another.
 *   <li>{@link Twins} merges v with z, and so on, as far as it can: here to one atom.
 *   <li>{@link Factoring} makes gates and cores of the rows that are left.
 * </ol>
 *
 * <p>Every fact of an edited clause is opened. So a removed clause stands as a row of its own, and
 * the rows that an added clause absorbs, or is absorbed by, are all there to be seen.
 */
public final class Rebuild implements Task {
  private final Lineage lineage;
  private final Batch batch;
  private final TaskContext context;
  private final Agenda agenda;
  private final List<Node> retired = new ArrayList<>();
  private @Nullable Node root;
  private boolean alwaysHolds;
  private final List<Atoms> passes = new ArrayList<>();

  /** What the last stage of the pass under way gave. */
  private List<int[]> rows = List.of();

  /**
   * The edits to take in.
   *
   * @param edits how many of those that wait
   * @param minimal whether no clause absorbs another after them
   */
  public record Batch(int edits, boolean minimal) {
    public static final Batch NONE = new Batch(0, true);
  }

  public Rebuild(DTree tree, Lineage lineage, Batch batch, TaskContext context) {
    this.lineage = lineage;
    this.batch = batch;
    this.context = context;
    agenda = context.agenda();
    root = tree.root();
    alwaysHolds = tree.alwaysHolds();
    Unfolding unfolding = new Unfolding(agenda, retired::add, this::newLeaf);
    if (root != null) {
      agenda.each(batch.edits, i -> unfolding.mark(lineage.edits().get(i), tree));
    }
    agenda.then(() -> pass(unfolding, true));
  }

  @Override
  public Change result() {
    long steps = passes.stream().mapToLong(Atoms::steps).sum();
    return new Change.Rebuilt(root, alwaysHolds, retired, steps);
  }

  private void pass(Unfolding unfolding, boolean withEdits) {
    Atoms atoms = unfolding.atoms();
    passes.add(atoms);
    rows = alwaysHolds ? List.of(new int[0]) : unfolding.rowsOf(root, InputProvenance.NONE);
    if (withEdits) {
      agenda.then(() -> rows = edited(rows, atoms));
    }
    if (withEdits && !batch.minimal) {
      agenda.then(() -> rows = Absorption.minimalRows(rows, atoms.size(), agenda));
    }
    agenda.then(() -> new Twins(rows, atoms, agenda).merge(merged -> rows = merged));
    agenda.then(() -> factor(atoms, new CoreBuilder(atoms, unfolding.provenance(), context)));
  }

  private List<int[]> edited(List<int[]> before, Atoms atoms) {
    int[][] edits = new int[batch.edits][];
    agenda.each(edits.length, i -> edits[i] = rowOf(lineage.edits().get(i), atoms));
    List<int[]> after = new ArrayList<>(before.size() + edits.length);
    agenda.then(() -> replay(before, edits, atoms.size(), after));
    return after;
  }

  private int[] rowOf(Edits.Edit edit, Atoms atoms) {
    int[] row = new int[edit.kind() == Edits.Kind.CHANCE ? 0 : edit.facts().length];
    for (int i = 0; i < row.length; i++) {
      row[i] = atoms.of(edit.facts()[i]);
    }
    agenda.spend(4 + 3L * row.length);
    return row;
  }

  /** Edits that came after the batch may have changed the fact's chance again. */
  private Leaf newLeaf(int fact) {
    return new Leaf(fact, lineage.facts().get(fact).name(), lineage.chanceAfter(batch.edits, fact));
  }

  /** The last edit of a row decides whether it is there. */
  private void replay(List<int[]> before, int[][] edits, int atoms, List<int[]> after) {
    RowSet known = new RowSet(before.size() + edits.length, atoms);
    boolean[] present = new boolean[before.size() + edits.length];
    agenda.each(before, row -> present[number(row, known)] = true);
    IntFunction<Edits.Kind> kind = i -> lineage.edits().get(i).kind();
    IntConsumer apply = i -> present[number(edits[i], known)] = kind.apply(i) == Edits.Kind.ADD;
    agenda.eachIf(edits.length, i -> kind.apply(i).isOfClause(), apply);
    agenda.then(() -> agenda.eachIf(known.size(), r -> present[r], r -> after.add(known.get(r))));
  }

  private int number(int[] row, RowSet known) {
    agenda.spend(6L + row.length);
    return known.intern(row, RowSet.hash(row));
  }

  /** A core that ends up inside another's input is opened by one more pass. */
  private void factor(Atoms atoms, CoreBuilder cores) {
    root = null;
    alwaysHolds = !rows.isEmpty() && rows.get(0).length == 0;
    if (alwaysHolds || rows.isEmpty()) {
      return;
    }
    new Factoring(atoms, cores, agenda).build(rows, node -> root = node);
    Unfolding next = new Unfolding(agenda, retired::add, this::newLeaf);
    agenda.each(cores.buried(), core -> next.markBuried(core, Objects.requireNonNull(root)));
    agenda.thenIf(() -> !cores.buried().isEmpty(), () -> pass(next, false));
  }
}
