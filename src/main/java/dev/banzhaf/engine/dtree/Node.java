package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.elimination.CoreInput;
import org.jspecify.annotations.Nullable;

/**
 * A node of the d-tree: a function of the facts below it, which no other node shares. Its numbers
 * treat it as if it were the whole lineage.
 *
 * <p>A node's children never change. An edit builds new nodes above the ones it leaves alone, and
 * only {@link DTree} then points the children at their new parents.
 */
public abstract sealed class Node implements CoreInput permits Leaf, Gate, Core {
  static final int NOT_STORED = -1;

  /** Powers this many {@link Real} steps apart may differ by rounding alone. */
  private static final long NEAR = 256;

  /** A leaf has its fact's id. {@link TreeStore} numbers the others when it first saves them. */
  int id = NOT_STORED;

  private @Nullable Node parent;
  private Interval holds = Leaf.CHANCE;
  private Interval fails = Leaf.CHANCE;
  private Interval powerSum = Interval.ONE;
  private long maxPower = Real.ONE;
  private String leader = "";
  private int factCount = 1;
  private CoreSummary cores = CoreSummary.NONE;

  /** Only for reading. */
  public abstract Node[] children();

  /** Computes its numbers again from its children's. */
  abstract void recount();

  /** As of the last change that the tree applied. */
  public final @Nullable Node parent() {
    return parent;
  }

  @Override
  public final Interval holds() {
    return holds;
  }

  @Override
  public final Interval fails() {
    return fails;
  }

  @Override
  public final int factCount() {
    return factCount;
  }

  /** The sum of its facts' powers. */
  public final Interval powerSum() {
    return powerSum;
  }

  /** No power of a fact below it is greater than this {@link Real}. */
  public final long maxPower() {
    return maxPower;
  }

  /** The fact that seems to have that power; of equals, the first by name. */
  public final String leader() {
    return leader;
  }

  /** The cores at or below it. */
  public final CoreSummary cores() {
    return cores;
  }

  final void setParent(@Nullable Node node) {
    parent = node;
  }

  final void setNumbers(Interval holds, Interval fails, Interval powerSum, long maxPower) {
    this.holds = holds;
    this.fails = fails;
    this.powerSum = powerSum;
    this.maxPower = maxPower;
  }

  final void setContents(String leader, int factCount, CoreSummary cores) {
    this.leader = leader;
    this.factCount = factCount;
    this.cores = cores;
  }

  /** Orders by falling power, and powers that rounding cannot tell apart by name. */
  public static int leading(long power, String name, long otherPower, String otherName) {
    return Math.abs(power - otherPower) > NEAR
        ? Long.compare(otherPower, power)
        : name.compareTo(otherName);
  }
}
