package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.storage.Slots;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Stores a tree's nodes by their children alone; their numbers follow from those. Nodes never
 * change, so a save writes the new ones and frees the retired.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
final class TreeStore {
  private static final int CORE = 0;

  private final Slots<Stored> slots = new Slots<>();

  /**
   * Since the last save: the stored nodes that left the tree, and the stored cores that changed.
   */
  private final List<Node> retired = new ArrayList<>();

  private final Set<Core> changed = new LinkedHashSet<>();

  /**
   * @param tag {@link #CORE}, or 1 + 2 * height + kind
   * @param children each twice a fact's id, or twice a node's id and one
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Stored(int tag, int[] children) {}

  void retired(Node node) {
    if (node.id != Node.NOT_STORED) {
      retired.add(node);
    }
  }

  void changed(Core core) {
    if (core.id != Node.NOT_STORED) {
      changed.add(core);
    }
  }

  /** Adds the root's number to {@code out}. */
  void save(@Nullable Node root, PagedRecords records, ByteWriter out) {
    for (Node node : retired) {
      if (node instanceof Core core) {
        changed.remove(core);
        CoreStore.remove(core, records);
      }
      slots.remove(node.id);
    }
    retired.clear();
    // A node is stored by its children's numbers, so they go first.
    Deque<Node> stack = new ArrayDeque<>(root == null ? List.of() : List.of(root));
    while (!stack.isEmpty()) {
      Node node = stack.element();
      int depth = stack.size();
      for (int i = 0; node.id == Node.NOT_STORED && i < node.children().length; i++) {
        if (node.children()[i].id == Node.NOT_STORED) {
          stack.push(node.children()[i]);
        }
      }
      if (stack.size() == depth && stack.pop().id == Node.NOT_STORED) {
        enter(node, records);
      }
    }
    changed.forEach(core -> CoreStore.saveState(core, records));
    changed.clear();
    slots.save(
        records, Section.NODES, (node, page) -> page.number(node.tag).numbers(node.children));
    out.number(root == null ? 0 : 1 + reference(root));
  }

  /** Returns the root, whose nodes are yet to be linked to their parents. */
  @Nullable Node load(
      Facts facts, IntFunction<Chance> chances, PagedRecords records, ByteReader root) {
    slots.load(records, Section.NODES, (id, in) -> new Stored(in.integer(), in.numbers()));
    int top = root.integer() - 1;
    if (top < 0) {
      return null;
    }
    // Parents come before their children here, and no node may be reached twice.
    IntList order = IntList.of(top);
    BitSet reached = new BitSet();
    for (int i = 0; i < order.size(); i++) {
      int reference = order.get(i);
      int[] children = (reference & 1) == 0 ? new int[0] : slots.get(reference >> 1).children;
      if (reference >> 1 >= Math.max(slots.end(), facts.idLimit()) || reached.get(reference)) {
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
      boolean isLeaf = (reference & 1) == 0;
      built[reference] =
          isLeaf
              ? new Leaf(id, facts.get(id).name(), chances.apply(id))
              : build(id, built, records);
    }
    return built[top];
  }

  private Node build(int id, Node[] built, PagedRecords records) {
    Stored stored = slots.get(id);
    Node[] children = new Node[stored.children.length];
    Arrays.setAll(children, i -> Objects.requireNonNull(built[stored.children[i]]));
    int tag = stored.tag - 1;
    Node node =
        stored.tag == CORE
            ? CoreStore.load(id, children, records)
            : new Gate(Gate.Kind.values()[tag & 1], tag >> 1, children);
    node.id = id;
    return node;
  }

  private void enter(Node node, PagedRecords records) {
    int[] children = new int[node.children().length];
    Arrays.setAll(children, i -> reference(node.children()[i]));
    int tag = node instanceof Gate gate ? 1 + 2 * gate.height() + gate.kind().ordinal() : CORE;
    node.id = slots.add(new Stored(tag, children));
    if (node instanceof Core core) {
      CoreStore.save(core, records);
    }
  }

  private static int reference(Node node) {
    return 2 * node.id + (node instanceof Leaf ? 0 : 1);
  }
}
