package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Gathers nodes into one gate, carrying full blocks upward like the digits of a counter. */
public final class GateBuilder {
  /** The work in making a gate, for each child. */
  private static final long CHILD_UNITS = 24;

  private final Gate.Kind kind;
  private final Agenda agenda;
  private final Consumer<Node> retire;

  /** Loose children and blocks, by falling height. */
  private final List<Node> pieces = new ArrayList<>();

  /** Heads of the same kind are taken apart, and given to {@code retire}. */
  public GateBuilder(Gate.Kind kind, Agenda agenda, Consumer<Node> retire) {
    this.kind = kind;
    this.agenda = agenda;
    this.retire = retire;
  }

  public boolean isEmpty() {
    return pieces.isEmpty();
  }

  public void add(Node node) {
    if (node instanceof Gate gate && gate.kind() == kind && gate.height() == Gate.HEAD) {
      retire.accept(gate);
      for (Node child : gate.children()) {
        place(child);
      }
    } else {
      place(node);
    }
  }

  public Node build() {
    if (pieces.size() == 1 && !Gate.isBlock(pieces.get(0))) {
      return pieces.get(0);
    }
    return gate(Gate.HEAD, pieces);
  }

  private void place(Node node) {
    int height = heightOf(node);
    int end = pieces.size();
    while (end > 0 && heightOf(pieces.get(end - 1)) < height) {
      end--;
    }
    pieces.add(end++, node);
    agenda.spend(4);
    while (end >= Gate.FAN_OUT && heightOf(pieces.get(end - Gate.FAN_OUT)) == height) {
      List<Node> full = pieces.subList(end - Gate.FAN_OUT, end);
      Gate block = gate(++height, full);
      full.clear();
      end -= Gate.FAN_OUT;
      pieces.add(end++, block);
    }
  }

  private Gate gate(int height, List<Node> children) {
    agenda.spend(CHILD_UNITS * children.size());
    return new Gate(kind, height, children.toArray(new Node[0]));
  }

  private static int heightOf(Node node) {
    return node instanceof Gate gate ? gate.height() : 0;
  }
}
