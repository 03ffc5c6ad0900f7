package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;

/**
 * The opened part of a d-tree, as a disjunction of rows. A row is a conjunction of units, and a
 * unit is a whole subtree, so one row can stand for any number of clauses.
 */
final class Atoms {
  static final int NO_ORIGIN = -1;

  final Agenda agenda;

  /** Nodes that are no longer in the tree. */
  final List<Node> retired;

  /** Unit numbers, in no order. */
  List<int[]> rows = new ArrayList<>();

  final List<Node> units = new ArrayList<>();

  /** For each unit, the input of an opened core that it came from; see {@link InputProvenance}. */
  final IntList origin = new IntList();

  /** The expansions made. */
  long steps;

  Atoms(Agenda agenda, List<Node> retired) {
    this.agenda = agenda;
    this.retired = retired;
  }

  /** The node's number as a unit, given now if it has none. */
  int unit(Node node, int from) {
    if (node.unit >= units.size() || units.get(node.unit) != node) {
      node.unit = units.size();
      node.parent = null;
      units.add(node);
      origin.add(from);
    }
    return node.unit;
  }

  GateBuilder gate(Gate.Kind kind) {
    return new GateBuilder(kind, agenda, retired);
  }

  /** Takes a subtree out of the d-tree. */
  void discard(Node top) {
    List<Node> queue = new ArrayList<>(List.of(top));
    agenda.each(
        queue,
        node -> {
          node.parent = null;
          if (!(node instanceof Fact)) {
            retired.add(node);
            Node[] children = node.children();
            agenda.each(children.length, i -> queue.add(children[i]));
          }
        });
  }
}
