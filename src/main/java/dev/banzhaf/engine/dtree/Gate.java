package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import org.jspecify.annotations.Nullable;

/**
 * An independent OR or AND.
 *
 * <p>A gate of many children is a shallow tree of its own: a head, over children and over blocks of
 * {@link #FAN_OUT}^height children each. So an edit, or a search for the leading facts, visits a
 * logarithmic part of it.
 */
public final class Gate extends Node {
  static final int FAN_OUT = 8;
  static final int HEAD = 0;

  /** The order is part of the stored format. */
  public enum Kind {
    AND,
    OR;

    /** Of a child's two chances, that of leaving the outcome to its siblings. */
    public <N> N neutral(N holds, N fails) {
      return this == OR ? fails : holds;
    }
  }

  private final Kind kind;
  private final int height;
  private final Node[] children;
  private @Nullable Leaf likeLeaves;
  private long slack;

  Gate(Kind kind, int height, Node[] children) {
    this.kind = kind;
    this.height = height;
    this.children = children;
    countFacts();
    recount();
  }

  public static boolean isBlock(Node node) {
    return node instanceof Gate gate && gate.height != HEAD;
  }

  /** One of the same kind over other children. */
  public Gate over(Node[] others) {
    return new Gate(kind, height, others);
  }

  public Kind kind() {
    return kind;
  }

  /** {@link #HEAD}, or that of a block. */
  int height() {
    return height;
  }

  /** One of its children if they all, through blocks, are leaves of one chance. Else null. */
  public @Nullable Leaf likeLeaves() {
    return likeLeaves;
  }

  /** For an OR, the product of {@link Core#slack} over its children, through blocks. */
  public long slack() {
    return slack;
  }

  @Override
  public Node[] children() {
    return children;
  }

  /** The chance that a node leaves this gate's outcome to its siblings. */
  public Interval neutral(Node node) {
    return kind.neutral(node.holds(), node.fails());
  }

  /**
   * Each child scales the powers of those before it by its neutral chance, and they scale its own.
   */
  @Override
  void recount() {
    Node first = children[0];
    Interval decisive = kind.neutral(first.fails(), first.holds());
    GateChances<Interval> chances =
        new GateChances<>(kind, Arithmetic.UNCOUNTED, neutral(first), decisive);
    Interval sum = first.powerSum();
    long max = first.maxPower();
    String leader = first.leader();
    for (int i = 1; i < children.length; i++) {
      Node child = children[i];
      long kept = Real.times(max, neutral(child).hi(), true);
      long offered = Real.times(child.maxPower(), chances.undecided().hi(), true);
      leader = leading(offered, child.leader(), kept, leader) < 0 ? child.leader() : leader;
      max = Math.max(kept, offered);
      sum = sum.times(neutral(child)).plus(child.powerSum().times(chances.undecided()));
      chances.include(child.holds(), child.fails());
    }
    Interval undecided = chances.undecided();
    Interval decided = chances.decided();
    decided = decided.isExact() ? decided : decided.meet(Interval.ONE.minus(undecided));
    setNumbers(kind.neutral(undecided, decided), kind.neutral(decided, undecided), sum, max);
    recountContents(leader);
  }

  private void recountContents(String leader) {
    CoreSummary cores = CoreSummary.NONE;
    likeLeaves = asLeaves(children[0]);
    slack = Real.ONE;
    for (Node child : children) {
      cores = cores.plus(child.cores());
      Leaf like = likeLeaves;
      Leaf own = like == null ? null : asLeaves(child);
      likeLeaves = like != null && own != null && own.chance().equals(like.chance()) ? like : null;
      if (child instanceof Gate block && block.height != HEAD) {
        slack = Real.times(slack, block.slack, false);
      } else if (child instanceof Core core && kind == Kind.OR) {
        slack = Real.times(slack, core.slack(), false);
      }
    }
    setContents(leader, cores);
  }

  private static @Nullable Leaf asLeaves(Node child) {
    if (child instanceof Leaf leaf) {
      return leaf;
    }
    return isBlock(child) ? ((Gate) child).likeLeaves : null;
  }
}
