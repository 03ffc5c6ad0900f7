package dev.banzhaf.engine.dtree;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.IncrementalSolver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** What must be true of a tree that has taken in all its edits. */
public final class Invariants {
  private Invariants() {}

  /** A solver shows its tree to nobody, so this reads the field. */
  public static DTree treeOf(IncrementalSolver solver) {
    return (DTree) assertThat(solver).extracting("rounds.tree").actual();
  }

  public static void check(IncrementalSolver solver) {
    DTree tree = treeOf(solver);
    List<Node> nodes = new ArrayList<>();
    if (tree.root() != null) {
      assertThat(tree.root().parent()).isNull();
      nodes.add(tree.root());
    }
    for (int i = 0; i < nodes.size(); i++) {
      Node node = nodes.get(i);
      if (node instanceof Leaf leaf) {
        assertThat(tree.leaf(leaf.factId())).isSameAs(leaf);
      }
      int facts = node instanceof Leaf ? 1 : 0;
      for (Node child : node.children()) {
        assertThat(child.parent() == node).as("a child points to its parent").isTrue();
        assertThat(node instanceof Core && child.cores().count() > 0)
            .as("a core within a core")
            .isFalse();
        if (node instanceof Gate gate && child instanceof Gate below) {
          assertThat(below.kind() == gate.kind())
              .as("blocks, and only they, are of their parent's kind")
              .isEqualTo(Gate.isBlock(below));
        }
        facts += child.factCount();
        nodes.add(child);
      }
      assertThat(node.factCount()).isEqualTo(facts);
      if (Gate.isBlock(node)) {
        assertThat(node.children().length).isEqualTo(Gate.FAN_OUT);
      }
    }
    Leaf[] known = (Leaf[]) assertThat(tree).extracting("leaves").actual();
    assertThat(Arrays.stream(known).filter(Objects::nonNull).count())
        .as("no fact keeps a leaf that has left the tree")
        .isEqualTo(nodes.stream().filter(Leaf.class::isInstance).count());
  }
}
