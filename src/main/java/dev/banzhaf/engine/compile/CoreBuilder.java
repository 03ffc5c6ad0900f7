package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.EliminationOrder;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/**
 * Makes cores of connected rows, with whatever the cores they came from can pass on: all their work
 * if nothing has really changed, and else their elimination order.
 */
final class CoreBuilder {
  private final Atoms atoms;
  private final InputProvenance provenance;
  private final TaskContext context;
  private final Agenda agenda;
  private final List<Node> buried = new ArrayList<>();
  private final IntList scratch = new IntList();

  /** Each atom's number as a variable of its core, or -1. */
  private final int[] variableOf;

  /** A core's formula and inputs, and for each input where it came from. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Draft(CoreFormula formula, Node[] inputs, int[] origins) {}

  CoreBuilder(Atoms atoms, InputProvenance provenance, TaskContext context) {
    this.atoms = atoms;
    this.provenance = provenance;
    this.context = context;
    agenda = context.agenda();
    variableOf = IntList.filled(atoms.size(), -1);
  }

  /** Cores found inside another's input. The tables need exact inputs, so these must be opened. */
  List<Node> buried() {
    return buried;
  }

  /** Leaves out the atoms of degree 0. With twins merged, a row has at most one of degree 1. */
  void build(List<int[]> rows, int[] degree, Consumer<Node> result) {
    IntList inputs = new IntList(2 * rows.size());
    int[][] variables = new int[rows.size()][];
    int[] privates = new int[rows.size()];
    agenda.each(
        rows.size(), r -> privates[r] = numberVariables(rows.get(r), degree, inputs, variables, r));
    agenda.then(
        () -> {
          int variableCount = inputs.size();
          IntPredicate hasPrivate = r -> privates[r] != CoreFormula.NO_INPUT;
          agenda.eachIf(
              privates.length, hasPrivate, r -> privates[r] = number(privates[r], inputs));
          agenda.then(() -> draft(inputs, variableCount, variables, privates, result));
        });
  }

  private static int number(int atom, IntList inputs) {
    inputs.add(atom);
    return inputs.size() - 1;
  }

  /** Fills in the variables of row r, and returns its private atom. */
  private int numberVariables(int[] row, int[] degree, IntList inputs, int[][] variables, int r) {
    int privateAtom = CoreFormula.NO_INPUT;
    scratch.truncate(0);
    for (int atom : row) {
      if (degree[atom] == 1) {
        privateAtom = atom;
      } else if (degree[atom] > 1) {
        variableOf[atom] = variableOf[atom] < 0 ? number(atom, inputs) : variableOf[atom];
        scratch.add(variableOf[atom]);
      }
    }
    variables[r] = scratch.toArray();
    agenda.spend(4 + 2L * row.length);
    return privateAtom;
  }

  private void draft(
      IntList inputAtoms, int variables, int[][] rows, int[] privates, Consumer<Node> result) {
    Node[] inputs = new Node[inputAtoms.size()];
    int[] origins = new int[inputs.length];
    int before = buried.size();
    agenda.each(
        inputs.length,
        i -> {
          inputs[i] = atoms.node(inputAtoms.get(i));
          origins[i] = atoms.origin(inputAtoms.get(i));
          findBuried(inputs[i]);
        });
    Draft draft = new Draft(new CoreFormula(inputs, variables, rows, privates), inputs, origins);
    CoreInitializer core = new CoreInitializer(draft.formula, inputs, atoms, context, result);
    agenda.either(() -> buried.size() > before, core::placeholder, () -> reuseOrStart(draft, core));
  }

  private void findBuried(Node node) {
    if (node instanceof Core) {
      buried.add(node);
    } else if (node.cores().count() > 0) {
      agenda.each(node.children().length, i -> findBuried(node.children()[i]));
    }
  }

  /** Takes over an old core's bounds and search, if it has the same rows and the same chances. */
  private void reuseOrStart(Draft draft, CoreInitializer core) {
    Core old = provenance.core(draft.origins[0]);
    int count = draft.inputs.length;
    boolean alike = old != null && old.children().length == count && !old.isPlaceholder();
    if (old == null || !alike || old.formula().rowCount() != draft.formula.rowCount()) {
      start(draft, core);
      return;
    }
    Node[] inOldOrder = new Node[count];
    boolean[] same = {true};
    agenda.each(count, i -> same[0] = same[0] && matchInput(draft, i, old, inOldOrder));
    agenda.thenIf(() -> same[0], () -> compareRows(draft, old.formula(), same));
    agenda.either(() -> same[0], () -> core.takeOver(old, inOldOrder), () -> start(draft, core));
  }

  /** Puts an input in the place of the old one that it came from, if they have the same chances. */
  private boolean matchInput(Draft draft, int input, Core old, Node[] inOldOrder) {
    int origin = draft.origins[input];
    if (provenance.core(origin) != old || inOldOrder[provenance.input(origin)] != null) {
      return false;
    }
    Node before = old.children()[provenance.input(origin)];
    Node now = draft.inputs[input];
    inOldOrder[provenance.input(origin)] = now;
    return now.holds().equals(before.holds()) && now.fails().equals(before.fails());
  }

  private void compareRows(Draft draft, CoreFormula old, boolean[] same) {
    RowSet known = new RowSet(old.rowCount(), old.inputCount());
    agenda.each(
        old.rowCount(),
        r -> {
          int[] row = old.inputsOf(r);
          known.intern(row, RowSet.hash(row));
          agenda.spend(4 + 2L * row.length);
        });
    agenda.each(
        draft.formula.rowCount(),
        r -> {
          int[] row = draft.formula.inputsOf(r);
          Arrays.setAll(row, i -> provenance.input(draft.origins[row[i]]));
          same[0] &= known.contains(row, RowSet.hash(row));
          agenda.spend(4 + 4L * row.length);
        });
  }

  /**
   * The old order, with inputs that are newly variables first, is worth trying before a new one.
   */
  private void start(Draft draft, CoreInitializer core) {
    int[] order = new int[draft.formula.variables()];
    Core first = provenance.core(draft.origins[0]);
    Core old = first == null ? provenance.core(draft.origins[order.length - 1]) : first;
    if (old == null || !old.state().order().isKnown()) {
      core.start(EliminationOrder.NONE);
      return;
    }
    List<Integer> byOrigin = new ArrayList<>(order.length);
    agenda.each(order.length, byOrigin::add);
    agenda.sort(byOrigin, Comparator.comparingInt(variable -> draft.origins[variable]));
    agenda.each(order.length, i -> order[i] = byOrigin.get(i));
    EliminationOrder before = old.state().order();
    agenda.then(
        () -> core.start(new EliminationOrder(order, before.cells(), before.searchedCells())));
  }
}
