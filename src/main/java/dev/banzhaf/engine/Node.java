package dev.banzhaf.engine;

import org.jspecify.annotations.Nullable;

/**
 * A node of the d-tree: a function of the facts below it, which no other node shares. Its numbers
 * treat it as if it were the whole lineage, with every fact present with chance 1/2.
 *
 * <p>A node's children never change. An edit builds new nodes above the ones it leaves alone.
 */
abstract sealed class Node permits Fact, Gate, Core {
  /** Powers this many {@link Real} steps apart may differ by rounding alone. */
  private static final long NEAR = 256;

  /** Its place in storage; for a gate or a core, -1 until it is first saved. */
  int id = -1;

  @Nullable Node parent;

  /** The chance that it holds. Kept beside its complement, since either may be tiny. */
  Interval holds = Interval.HALF;

  /** The chance that it fails. */
  Interval fails = Interval.HALF;

  /** The sum of its facts' powers. */
  Interval total = Interval.ONE;

  /** No power of a fact below it is greater than this {@link Real}. */
  long best = Real.ONE;

  /** The fact that seems to have that power; of equals, the first by name. */
  String leader = "";

  int factCount = 1;

  /** The cores at or below it. */
  CoreSummary census = CoreSummary.NONE;

  /** Whether the rebuild under way must open it. */
  boolean touched;

  /** Its number in the {@link Atoms} that last held it. */
  int unit;

  abstract Node[] children();

  /** Computes its numbers again from its children's. */
  abstract void recount();

  /** Orders by falling power, and powers that rounding cannot tell apart by name. */
  static int leading(long power, String name, long otherPower, String otherName) {
    return Math.abs(power - otherPower) > NEAR
        ? Long.compare(otherPower, power)
        : name.compareTo(otherName);
  }
}
