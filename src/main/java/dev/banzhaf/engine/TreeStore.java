package dev.banzhaf.engine;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Objects;

/**
 * Stores a tree's nodes by their children alone; their numbers follow from those. Nodes never
 * change, so a save writes the new ones and frees the retired.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
final class TreeStore {
  private static final int CORE = 0;

  private final Slots<Stored> slots = new Slots<>();

  /**
   * @param tag {@link #CORE}, or 1 + 2 * rank + kind
   * @param children each twice a fact's id, or twice a node's id and one
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Stored(int tag, int[] children) {}

  void save(DTree tree, PagedRecords shelf, ByteWriter root) {
    for (Node node : tree.retired) {
      if (node instanceof Core core) {
        tree.changed.remove(core);
        CoreStore.remove(core, shelf);
      }
      slots.remove(node.id);
    }
    tree.retired.clear();
    Deque<Node> stack = new ArrayDeque<>();
    if (tree.root != null) {
      stack.push(tree.root);
    }
    while (!stack.isEmpty()) {
      Node node = stack.element();
      int depth = stack.size();
      for (int i = 0; node.id < 0 && i < node.children().length; i++) {
        if (node.children()[i].id < 0) {
          stack.push(node.children()[i]);
        }
      }
      if (stack.size() == depth && stack.pop().id < 0) {
        enter(node, shelf);
      }
    }
    tree.changed.forEach(core -> CoreStore.saveProgress(core, shelf));
    tree.changed.clear();
    slots.save(
        shelf,
        PagedRecords.Section.NODES,
        (node, out) -> out.number(node.tag).numbers(node.children));
    root.number(tree.root == null ? 0 : 1 + reference(tree.root));
    root.flag(tree.alwaysHolds).number(tree.bits).number(tree.steps);
  }

  void load(DTree tree, Facts facts, PagedRecords shelf, ByteReader root) {
    slots.load(
        shelf, PagedRecords.Section.NODES, (id, in) -> new Stored(in.integer(), in.numbers()));
    int top = root.integer() - 1;
    tree.alwaysHolds = root.flag();
    tree.bits = root.integer();
    tree.steps = root.number();
    if (top < 0) {
      return;
    }
    // Parents come before their children here, and no node may be reached twice.
    IntList order = IntList.of(top);
    BitSet reached = new BitSet();
    for (int i = 0; i < order.size(); i++) {
      int reference = order.get(i);
      int[] children = (reference & 1) == 0 ? new int[0] : slots.get(reference >> 1).children;
      if (reference >> 1 >= Math.max(slots.end(), facts.slots().end()) || reached.get(reference)) {
        throw new CorruptStateException("the stored tree is no tree");
      }
      reached.set(reference);
      for (int child : children) {
        order.add(child);
      }
    }
    Node[] built = new Node[reached.length()];
    while (!order.isEmpty()) {
      int reference = order.removeLast();
      int id = reference >> 1;
      built[reference] = (reference & 1) == 0 ? facts.get(id) : build(id, built, shelf);
    }
    tree.root = built[top];
  }

  private Node build(int id, Node[] built, PagedRecords shelf) {
    Stored stored = slots.get(id);
    Node[] children = new Node[stored.children.length];
    Arrays.setAll(children, i -> Objects.requireNonNull(built[stored.children[i]]));
    int tag = stored.tag - 1;
    Node node =
        stored.tag == CORE
            ? CoreStore.load(id, children, shelf)
            : new Gate(Gate.Kind.values()[tag & 1], tag >> 1, children);
    node.id = id;
    return node;
  }

  private void enter(Node node, PagedRecords shelf) {
    int[] children = new int[node.children().length];
    Arrays.setAll(children, i -> reference(node.children()[i]));
    int tag = node instanceof Gate gate ? 1 + 2 * gate.rank + gate.kind.ordinal() : CORE;
    node.id = slots.add(new Stored(tag, children));
    if (node instanceof Core core) {
      CoreStore.save(core, shelf);
    }
  }

  private static int reference(Node node) {
    return 2 * node.id + (node instanceof Fact ? 0 : 1);
  }
}
