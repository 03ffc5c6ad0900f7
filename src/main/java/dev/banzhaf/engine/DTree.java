package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The d-tree of the lineage's minimal clauses, as of the last batch of edits. */
final class DTree {
  /** Null if no fact matters. */
  @Nullable Node root;

  /** Whether the lineage has a clause with no counted fact. */
  boolean alwaysHolds;

  /** The precision that the goal has been found to need, or 0 while doubles may do. */
  int bits;

  long steps;

  /** The stored nodes that have left the tree since the last save. */
  final List<Node> retired = new ArrayList<>();

  /** The stored cores that have changed since the last save. */
  final Set<Core> changed = new LinkedHashSet<>();

  boolean holds(Fact fact) {
    return fact.parent != null || fact == root;
  }

  CoreSummary census() {
    return root == null ? CoreSummary.NONE : root.census;
  }

  void replace(@Nullable Node newRoot, boolean holdsAlways, List<Node> gone) {
    root = newRoot;
    alwaysHolds = holdsAlways;
    bits = 0;
    for (Node node : gone) {
      if (node.id >= 0) {
        retired.add(node);
      }
    }
  }

  /** Passes a core's new numbers up to the root. */
  void changed(Core core) {
    if (core.id >= 0) {
      changed.add(core);
    }
    for (Node node = core; node != null; node = node.parent) {
      node.recount();
    }
  }

  /** The first core whose census passes a test that the root's passes. */
  Core find(Predicate<CoreSummary> test) {
    Node node = Objects.requireNonNull(root);
    while (node instanceof Gate) {
      int i = 0;
      while (!test.test(node.children()[i].census)) {
        i++;
      }
      node = node.children()[i];
    }
    return (Core) node;
  }
}
