package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.elimination.Literals;

/**
 * A node in a core's tree of Shannon expansions.
 *
 * @param parent its place among the branches, or -1 for the root
 * @param literal the one that leads here from the parent
 * @param sides where its two sides start, absent first; or {@link #OPEN} or {@link #SOLVED}
 * @param bound if solved, its Q. If open, that Q over its absent sibling's, or Q if it has none
 * @param level that of the {@link WeitzRecursion} behind an open bound
 * @param cost the units that this bound took
 */
public record Branch(int parent, int literal, int sides, Interval bound, int level, int cost) {
  static final int OPEN = -1;
  static final int SOLVED = -2;

  public static Branch open(int parent, int literal) {
    return new Branch(parent, literal, OPEN, Interval.CHANCE, 0, 0);
  }

  public Branch expanded(int firstSide) {
    return new Branch(parent, literal, firstSide, bound, level, cost);
  }

  public Branch solved(Interval fails) {
    return new Branch(parent, literal, SOLVED, fails, level, cost);
  }

  /** With one more bound on its ratio, from a probe at this level and cost. */
  public Branch probed(Interval ratio, int atLevel, long units) {
    // In a branch that cannot occur the ratio is 0 / 0, and its bounds need not agree.
    boolean agree = ratio.lo() <= bound.hi() && bound.lo() <= ratio.hi();
    int spent = (int) Math.min(Integer.MAX_VALUE, units);
    return new Branch(parent, literal, sides, agree ? bound.meet(ratio) : ratio, atLevel, spent);
  }

  public boolean isPresentSide() {
    return parent >= 0 && Literals.value(literal) == 1;
  }
}
