package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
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

  /** The nodes to open. These three are only looked up, so their hash order reaches nothing. */
  private final Set<Node> marked = new HashSet<>();

  /** The leaves to take as present. */
  private final Set<Node> assumed = new HashSet<>();

  /** The links of an earlier pass, which the tree has yet to make. */
  private final Map<Node, Node> newParents = new HashMap<>();

  Unfolding(Agenda agenda, Consumer<Node> retire) {
    this.agenda = agenda;
    atoms = new Atoms(agenda, retire);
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

  /** The rows of a whole tree, once its paths are marked. */
  List<int[]> rows(@Nullable Node root) {
    List<int[]> rows = new ArrayList<>();
    if (root != null) {
      open(root, InputProvenance.NONE, rows);
    }
    return rows;
  }

  /** Adds a node's rows to a list. */
  private void open(Node node, int origin, List<int[]> rows) {
    if (node instanceof Gate gate && marked.contains(gate)) {
      openGate(gate, origin, rows);
    } else if (node instanceof Core core && marked.contains(core)) {
      openCore(core, rows);
    } else if (assumed.contains(node)) {
      atoms.retire(node);
      rows.add(EMPTY_ROW);
    } else {
      rows.add(new int[] {atoms.add(node, origin)});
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
    agenda.then(
        () -> {
          if (!rest.isEmpty()) {
            parts.add(rest.build());
          }
        });
    if (head.kind() == Gate.Kind.OR) {
      agenda.each(parts, part -> open(part, origin, rows));
      return;
    }
    List<List<int[]>> factors = new ArrayList<>();
    agenda.each(
        parts,
        part -> {
          List<int[]> factor = new ArrayList<>(2);
          factors.add(factor);
          open(part, origin, factor);
        });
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
            List<int[]> factor = new ArrayList<>(2);
            opened.add(factor);
            atomOf[i] = -opened.size();
            open(inputs[i], origin[i], factor);
          } else {
            atomOf[i] = atoms.add(inputs[i], origin[i]);
          }
        });
    agenda.each(
        core.formula().rowCount(), r -> openRow(core.formula().inputsOf(r), atomOf, opened, rows));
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
    agenda.repeat(
        () -> {
          int length = 0;
          for (int i = 0; i < chosen.length; i++) {
            length += factors.get(i).get(chosen[i]).length;
          }
          int[] row = new int[length];
          int size = 0;
          for (int i = 0; i < chosen.length; i++) {
            for (int atom : factors.get(i).get(chosen[i])) {
              row[size++] = atom;
            }
          }
          rows.add(row);
          agenda.spend(4 + 2L * length);
          for (int i = 0; i < chosen.length; i++) {
            if (++chosen[i] < factors.get(i).size()) {
              return true;
            }
            chosen[i] = 0;
          }
          return false;
        });
  }
}
