package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The d-tree of the lineage's minimal clauses, as of the last batch of edits. It changes only
 * through {@link #apply}, which keeps parents, numbers and what is yet to be saved in step.
 *
 * <p>{@code x y | x z | u} is the tree OR(AND(x, OR(y, z)), u). Every node has its chances and a
 * bound on the powers below it, so a change to one core is passed up one path.
 */
public final class DTree {
  private final TreeStore store = new TreeStore();

  /** By fact id. */
  private @Nullable Leaf[] leaves = new Leaf[0];

  private @Nullable Node root;
  private boolean alwaysHolds;
  private Precision precision = Precision.DOUBLES;
  private long steps;

  /** Null if no fact matters. */
  public @Nullable Node root() {
    return root;
  }

  /** Whether the lineage has a clause with no counted fact. */
  public boolean alwaysHolds() {
    return alwaysHolds;
  }

  /** What the goal has been found to need. */
  public Precision precision() {
    return precision;
  }

  /** The expansions ever made. */
  public long steps() {
    return steps;
  }

  /** Null for a fact that is in no minimal clause, and so has value 0. */
  public @Nullable Leaf leaf(int factId) {
    return factId < leaves.length ? leaves[factId] : null;
  }

  public CoreSummary cores() {
    return root == null ? CoreSummary.NONE : root.cores();
  }

  /** The first core whose summary passes a test that the root's passes. */
  public Core find(Predicate<CoreSummary> test) {
    Node node = Objects.requireNonNull(root);
    while (node instanceof Gate) {
      int i = 0;
      while (!test.test(node.children()[i].cores())) {
        i++;
      }
      node = node.children()[i];
    }
    return (Core) node;
  }

  public void apply(Change change) {
    if (change instanceof Change.Rebuilt rebuilt) {
      rebuilt.retired().forEach(this::retire);
      plant(rebuilt.root());
      alwaysHolds = rebuilt.alwaysHolds();
      precision = Precision.DOUBLES;
      steps += rebuilt.steps();
    } else if (change instanceof Change.Refined refined) {
      refined.states().forEach(this::update);
      steps += refined.steps();
    } else {
      precision = ((Change.Needs) change).precision();
    }
  }

  /**
   * Shows each child and parent under a new root that are not yet linked. It goes into no subtree
   * that the edits left alone.
   */
  public static void forEachNewLink(Node top, BiConsumer<Node, Node> childAndParent) {
    Deque<Node> stack = new ArrayDeque<>(List.of(top));
    while (!stack.isEmpty()) {
      Node node = stack.pop();
      for (Node child : node.children()) {
        // Only new nodes have no parent, and the old root, whose links are merely shown again.
        if (child.parent() == null && !(child instanceof Leaf)) {
          stack.push(child);
        }
        childAndParent.accept(child, node);
      }
    }
  }

  /** Writes the records that changed, and adds the rest to {@code out}. */
  public void save(PagedRecords records, ByteWriter out) {
    store.save(root, records, out);
    out.flag(alwaysHolds).number(precision.bits()).number(steps);
  }

  /** For a new tree, whose lineage has been loaded with its waiting edits. */
  public void load(Lineage lineage, PagedRecords records, ByteReader in) {
    load(lineage.facts(), fact -> lineage.chanceAfter(0, fact), records, in);
  }

  /** For a new tree. Its leaves get these chances, by fact id. */
  public void load(Facts facts, IntFunction<Chance> chances, PagedRecords records, ByteReader in) {
    plant(store.load(facts, chances, records, in));
    alwaysHolds = in.flag();
    precision = new Precision(in.integer());
    steps = in.number();
  }

  private void retire(Node node) {
    if (!(node instanceof Leaf)) {
      store.retired(node);
    } else if (leaf(node.id) == node) {
      leaves[node.id] = null;
    }
  }

  private void plant(@Nullable Node top) {
    root = top;
    if (top != null) {
      link(top, null);
      forEachNewLink(top, this::link);
    }
  }

  private void link(Node child, @Nullable Node parent) {
    child.setParent(parent);
    if (child instanceof Leaf leaf) {
      leaves = leaf.id < leaves.length ? leaves : Arrays.copyOf(leaves, 2 * leaf.id + 1);
      leaves[leaf.id] = leaf;
    }
  }

  private void update(Core core, CoreState state) {
    core.setState(state);
    store.changed(core);
    for (Node node = core; node != null; node = node.parent()) {
      node.recount();
    }
  }
}
