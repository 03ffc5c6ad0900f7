package dev.banzhaf.engine;

/**
 * An independent OR or AND.
 *
 * <p>A gate of many children is a shallow tree of its own: a head, over children and over blocks of
 * {@link #FAN_OUT}^rank children each. So an edit, or a search for the leading facts, visits a
 * logarithmic part of it.
 */
final class Gate extends Node {
  static final int FAN_OUT = 8;
  static final int HEAD = 0;

  /** The units of work in making a gate, for each child. */
  static final int COST = 24;

  /** The order is part of the stored format. */
  enum Kind {
    AND,
    OR
  }

  final Kind kind;

  /** {@link #HEAD}, or a block's height. */
  final int rank;

  private final Node[] children;

  /** Whether all its children, through blocks, are facts. */
  boolean flat;

  /** For an OR, the product of {@link Core#slack} over its children, through blocks. */
  long slack;

  Gate(Kind kind, int rank, Node[] children) {
    this.kind = kind;
    this.rank = rank;
    this.children = children;
    for (Node child : children) {
      child.parent = this;
    }
    recount();
  }

  static boolean isBlock(Node node) {
    return node instanceof Gate gate && gate.rank != HEAD;
  }

  @Override
  Node[] children() {
    return children;
  }

  /** The chance that a node leaves this gate's outcome to its siblings. */
  Interval neutral(Node node) {
    return kind == Kind.OR ? node.fails : node.holds;
  }

  private Interval decisive(Node node) {
    return kind == Kind.OR ? node.holds : node.fails;
  }

  /** Sums and products only, so nothing cancels. */
  @Override
  void recount() {
    Node first = children[0];
    Interval allNeutral = neutral(first);
    Interval decided = decisive(first);
    total = first.total;
    best = first.best;
    leader = first.leader;
    for (int i = 1; i < children.length; i++) {
      Node child = children[i];
      Interval neutral = neutral(child);
      long kept = Real.times(best, neutral.hi(), true);
      long offered = Real.times(child.best, allNeutral.hi(), true);
      if (leading(offered, child.leader, kept, leader) < 0) {
        leader = child.leader;
      }
      best = Math.max(kept, offered);
      total = total.times(neutral).plus(child.total.times(allNeutral));
      decided = decided.plus(decisive(child).times(allNeutral));
      allNeutral = allNeutral.times(neutral);
    }
    if (!decided.isExact()) {
      decided = decided.meet(Interval.ONE.minus(allNeutral));
    }
    holds = kind == Kind.OR ? decided : allNeutral;
    fails = kind == Kind.OR ? allNeutral : decided;
    takeCensus();
  }

  private void takeCensus() {
    factCount = 0;
    census = CoreSummary.NONE;
    flat = true;
    slack = Real.ONE;
    for (Node child : children) {
      factCount += child.factCount;
      census = census.plus(child.census);
      if (child instanceof Gate block && block.rank != HEAD) {
        flat &= block.flat;
        slack = Real.times(slack, block.slack, false);
      } else if (child instanceof Core core && kind == Kind.OR) {
        flat = false;
        slack = Real.times(slack, core.slack(), false);
      } else {
        flat &= child instanceof Fact;
      }
    }
  }
}
