package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Interval;
import org.jspecify.annotations.Nullable;

/** A fact in the d-tree. A fact that is in no minimal clause has no leaf. */
public final class Leaf extends Node {
  /** {@link #snap} is not tried beyond this many facts, where few intervals are narrow enough. */
  private static final int SNAP_FACTS = 62;

  private static final Node[] NO_CHILDREN = {};

  private final Chance chance;

  public Leaf(int factId, String name, Chance chance) {
    id = factId;
    this.chance = chance;
    setChance(chance);
    setContents(name, CoreSummary.NONE);
  }

  /**
   * Narrows a power, or a sum of them. Among n facts of chance 1/2 it is a multiple of 2^-(n-1),
   * and in a small lineage its interval often holds just one. Under other chances a tree's {@link
   * #bits} and one more stand for n.
   */
  public static Interval snap(Interval power, int facts) {
    return facts <= SNAP_FACTS ? power.snap(facts - 1) : power;
  }

  public Chance chance() {
    return chance;
  }

  /** Whether both are children of one gate, with one chance. Then they are equal by any measure. */
  public boolean isTwin(Leaf other) {
    return head() instanceof Gate && head() == other.head() && chance.equals(other.chance);
  }

  private @Nullable Node head() {
    Node above = parent();
    while (above != null && Gate.isBlock(above)) {
      above = above.parent();
    }
    return above;
  }

  public int factId() {
    return id;
  }

  public String name() {
    return leader();
  }

  @Override
  public Node[] children() {
    return NO_CHILDREN;
  }

  @Override
  void recount() {}
}
