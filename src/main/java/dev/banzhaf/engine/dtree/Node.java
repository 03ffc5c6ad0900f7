package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Chance;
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
  /** A node with this many {@link #bits} may have more, and is never solved exactly. */
  public static final int MAX_BITS = 1 << 28;

  static final int NOT_STORED = -1;

  /** Powers this many {@link Real} steps apart may differ by rounding alone. */
  private static final long NEAR = 256;

  /** A leaf has its fact's id. {@link TreeStore} numbers the others when it first saves them. */
  int id = NOT_STORED;

  private @Nullable Node parent;
  private Interval holds = Interval.HALF;
  private Interval fails = Interval.HALF;
  private Interval powerSum = Interval.ONE;
  private long maxPower = Real.ONE;
  private String leader = "";
  private int factCount = 1;
  private int bits = 1;
  private boolean even = true;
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
  public final int bits() {
    return bits;
  }

  @Override
  public final boolean isEven() {
    return even;
  }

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

  final void setContents(String leader, CoreSummary cores) {
    this.leader = leader;
    this.cores = cores;
  }

  final void setChance(Chance chance) {
    setNumbers(chance.holds(), chance.fails(), Interval.ONE, Real.ONE);
    bits = chance.bits();
    even = bits == 1;
  }

  /** Adds up what does not change as cores are refined. */
  final void countFacts() {
    long sum = 0;
    factCount = 0;
    for (Node child : children()) {
      factCount += child.factCount;
      sum += child.bits;
      even &= child.even;
    }
    bits = (int) Math.min(MAX_BITS, sum);
  }

  /** Orders by falling power, and powers that rounding cannot tell apart by name. */
  public static int leading(long power, String name, long otherPower, String otherName) {
    return Math.abs(power - otherPower) > NEAR
        ? Long.compare(otherPower, power)
        : name.compareTo(otherName);
  }
}
