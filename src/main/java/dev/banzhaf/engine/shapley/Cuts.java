package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The subtrees that are taken as constants at some points.
 *
 * <p>A subtree holds more often as t grows. So one that almost surely holds at a point does at all
 * above it, and one that almost never holds does not at any below. Each such <em>cut</em> adds the
 * chance that it is wrong to one total. At any point, that bounds the chance that the tree with its
 * cuts differs from the whole one.
 */
final class Cuts {
  /** A subtree of fewer facts is evaluated about as quickly as it is looked up. */
  private static final int LEAST_FACTS = 16;

  /** It fails at the points up to one, and holds from another on. */
  private record Range(int failsUpTo, int holdsFrom) {
    static final Range NONE = new Range(-1, Integer.MAX_VALUE);
  }

  private final Map<Node, Range> ranges = new LinkedHashMap<>();
  private long wrong = Real.ZERO;

  Cuts copy() {
    Cuts copy = new Cuts();
    copy.ranges.putAll(ranges);
    copy.wrong = wrong;
    return copy;
  }

  int size() {
    return ranges.size();
  }

  long wrong() {
    return wrong;
  }

  static boolean isWorthIt(Node node) {
    return node.factCount() >= LEAST_FACTS;
  }

  /** Whether a node is taken to hold at a point, or null if it is not cut there. */
  @Nullable Boolean at(Node node, int point) {
    Range range = ranges.getOrDefault(node, Range.NONE);
    return point > range.failsUpTo && point < range.holdsFrom ? null : point >= range.holdsFrom;
  }

  /** For a node that is not cut at this point. */
  void add(Node node, int point, boolean holds, long chanceOfError) {
    Range old = ranges.getOrDefault(node, Range.NONE);
    ranges.put(node, holds ? new Range(old.failsUpTo, point) : new Range(point, old.holdsFrom));
    wrong = Real.plus(wrong, chanceOfError, true);
  }

  /** A node is named by a leaf below it, and the steps up from there. */
  void write(ByteWriter out) {
    out.word(wrong).number(ranges.size());
    ranges.forEach(
        (node, range) -> {
          int steps = 0;
          Node below = node;
          for (; !(below instanceof Leaf); steps++) {
            below = below.children()[0];
          }
          out.number(((Leaf) below).factId()).number(steps);
          out.number(range.failsUpTo + 1L).number(range.holdsFrom);
        });
  }

  static Cuts read(DTree tree, ByteReader in) {
    Cuts cuts = new Cuts();
    cuts.wrong = in.word();
    for (int left = in.count(); left > 0; left--) {
      Node node = tree.leaf(in.integer());
      for (int steps = in.integer(); steps > 0 && node != null; steps--) {
        node = node.parent();
      }
      in.require(node != null, "it cuts a subtree that it does not have");
      Range range = new Range(in.integer() - 1, (int) in.upTo(Integer.MAX_VALUE));
      cuts.ranges.put(Objects.requireNonNull(node), range);
    }
    return cuts;
  }
}
