package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Precision;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The result of a {@link Task}: every way in which a {@link DTree} can change. */
public sealed interface Change {
  /**
   * A new structure, which shares with the old one whatever the edits left alone.
   *
   * @param root null if no fact matters
   * @param alwaysHolds whether the lineage has a clause with no counted fact
   * @param retired the nodes that are not in it
   * @param steps the expansions made
   */
  record Rebuilt(@Nullable Node root, boolean alwaysHolds, List<Node> retired, long steps)
      implements Change {}

  /** New states for some cores. */
  record Refined(Map<Core, CoreState> states, long steps) implements Change {}

  /** The precision that the goal has been found to need. */
  record Needs(Precision precision) implements Change {}
}
