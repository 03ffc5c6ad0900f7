package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.GateBuilder;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.lineage.Edits;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns a d-tree back into rows, along marked paths only. Whatever hangs beside those paths stays
 * whole, with its numbers, as an atom. The tree itself is left as it is.
 *
 * <p>An OR gives its children's rows one after another, and an AND their product. With y marked,
 * AND(x, OR(y, B)) gives the rows {@code x y | x B}.
 */
final class Unfolding {
  private static final int[] EMPTY_ROW = {};

  private final Agenda agenda;
  private final Atoms atoms;
  private final InputProvenance provenance;

  /** The nodes to open. These four are only looked up, so their hash order reaches nothing. */
  private final Set<Node> marked = new HashSet<>();

  /** The leaves to take as present. */
  private final Set<Node> assumed = new HashSet<>();

  /** The leaves whose chances were edited. */
  private final Set<Node> stale = new HashSet<>();

  /** The links of an earlier pass, which the tree has yet to make. */
  private final Map<Node, Node> newParents = new HashMap<>();

  Unfolding(Agenda agenda, Consumer<Node> retire, IntFunction<Leaf> leaves) {
    this.agenda = agenda;
    atoms = new Atoms(agenda, retire, leaves);
    provenance = new InputProvenance(agenda);
  }

  Atoms atoms() {
    return atoms;
  }

  InputProvenance provenance() {
    return provenance;
  }

  /** Marks the paths from an edit's facts up to the root. */
  void mark(Edits.Edit edit, DTree tree) {
    for (int id : edit.facts()) {
      Leaf leaf = tree.leaf(id);
      if (leaf != null && edit.kind() == Edits.Kind.ASSUME) {
        assumed.add(leaf);
      } else if (leaf != null && edit.kind() == Edits.Kind.CHANCE) {
        stale.add(leaf);
      }
      markPath(leaf);
    }
    agenda.spend(edit.facts().length);
  }

  /** Marks the path from a core up to a root that an earlier pass has built. */
  void markBuried(Node core, Node root) {
    if (newParents.isEmpty()) {
      DTree.forEachNewLink(root, newParents::put);
    }
    markPath(core);
  }

  private void markPath(@Nullable Node start) {
    Node node = start;
    while (node != null && marked.add(node)) {
      node = newParents.getOrDefault(node, node.parent());
      agenda.spend(2);
    }
  }

  /** The rows of a subtree, once its paths are marked. */
  List<int[]> rowsOf(@Nullable Node node, int origin) {
    List<int[]> rows = new ArrayList<>(2);
    if (node != null) {
      open(node, origin, rows);
    }
    return rows;
  }

  /** Adds a node's rows to a list. */
  private void open(Node node, int origin, List<int[]> rows) {
    if (!marked.contains(node)) {
      rows.add(new int[] {atoms.add(node, origin)});
    } else if (node instanceof Gate gate) {
      openGate(gate, origin, rows);
    } else if (node instanceof Core core) {
      openCore(core, rows);
    } else if (assumed.contains(node)) {
      atoms.retire(node);
      rows.add(EMPTY_ROW);
    } else {
      Leaf leaf = stale.contains(node) ? atoms.renewed((Leaf) node) : (Leaf) node;
      rows.add(new int[] {atoms.addEdited(leaf, origin)});
    }
  }

  /** The children that are not marked stay together, as one atom. */
  private void openGate(Gate head, int origin, List<int[]> rows) {
    List<Gate> opened = new ArrayList<>(List.of(head));
    List<Node> parts = new ArrayList<>();
    GateBuilder rest = atoms.gate(head.kind());
    agenda.each(
        opened,
        gate -> {
          atoms.retire(gate);
          for (Node child : gate.children()) {
            if (!marked.contains(child)) {
              rest.add(child);
            } else if (Gate.isBlock(child)) {
              opened.add((Gate) child);
            } else {
              parts.add(child);
            }
          }
          agenda.spend(gate.children().length);
        });
    agenda.thenIf(() -> !rest.isEmpty(), () -> parts.add(rest.build()));
    if (head.kind() == Gate.Kind.OR) {
      agenda.each(parts, part -> open(part, origin, rows));
      return;
    }
    List<List<int[]>> factors = new ArrayList<>();
    agenda.each(parts, part -> factors.add(rowsOf(part, origin)));
    agenda.then(() -> multiply(factors, rows));
  }

  private void openCore(Core core, List<int[]> rows) {
    atoms.retire(core);
    Node[] inputs = core.children();
    int[] origin = provenance.enrol(core);
    // An input that is not marked is one atom. A marked one has -1 - its place among the opened.
    int[] atomOf = new int[inputs.length];
    List<List<int[]>> opened = new ArrayList<>();
    agenda.each(
        inputs.length,
        i -> {
          if (marked.contains(inputs[i])) {
            opened.add(rowsOf(inputs[i], origin[i]));
            atomOf[i] = -opened.size();
          } else {
            atomOf[i] = atoms.add(inputs[i], origin[i]);
          }
        });
    CoreFormula formula = core.formula();
    agenda.each(formula.rowCount(), r -> openRow(formula.inputsOf(r), atomOf, opened, rows));
  }

  private void openRow(int[] row, int[] atomOf, List<List<int[]>> opened, List<int[]> rows) {
    List<List<int[]>> factors = null;
    int size = 0;
    for (int input : row) {
      if (atomOf[input] >= 0) {
        row[size++] = atomOf[input];
      } else {
        factors = factors == null ? new ArrayList<>() : factors;
        factors.add(opened.get(-1 - atomOf[input]));
      }
    }
    agenda.spend(2L * row.length);
    if (factors == null) {
      rows.add(row);
    } else {
      factors.add(List.of(Arrays.copyOf(row, size)));
      multiply(factors, rows);
    }
  }

  /** Adds a row for each way to choose one row of every factor. */
  private void multiply(List<List<int[]>> factors, List<int[]> rows) {
    int[] chosen = new int[factors.size()];
    agenda.repeat(() -> addChoice(factors, chosen, rows));
  }

  /** Adds one such row, and counts on to the next choice. Returns false after the last. */
  private boolean addChoice(List<List<int[]>> factors, int[] chosen, List<int[]> rows) {
    IntList row = new IntList();
    for (int i = 0; i < chosen.length; i++) {
      for (int atom : factors.get(i).get(chosen[i])) {
        row.add(atom);
      }
    }
    rows.add(row.toArray());
    agenda.spend(4 + 2L * row.size());
    for (int i = 0; i < chosen.length; i++) {
      if (++chosen[i] < factors.get(i).size()) {
        return true;
      }
      chosen[i] = 0;
    }
    return false;
  }
}
