package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Arithmetic;

/**
 * The chances of an independent OR or AND, as its children are taken in, in any arithmetic.
 *
 * <p>A child is <em>neutral</em> when it leaves the outcome to its siblings: when it fails under an
 * OR, or holds under an AND. The gate is undecided while all its children are. Else some child is
 * the first to decide it, and those chances add up: x or y holds with 1/2 + 1/2 * 1/2. There is no
 * subtraction, so a tiny chance keeps its precision.
 */
public final class GateChances<N> {
  private final Gate.Kind kind;
  private final Arithmetic<N> math;
  private N undecided;
  private N decided;

  public GateChances(Gate.Kind kind, Arithmetic<N> math, N undecided, N decided) {
    this.kind = kind;
    this.math = math;
    this.undecided = undecided;
    this.decided = decided;
  }

  public void include(N holds, N fails) {
    decided = math.plus(decided, math.times(undecided, kind.neutral(fails, holds)));
    undecided = math.times(undecided, kind.neutral(holds, fails));
  }

  public N undecided() {
    return undecided;
  }

  public N decided() {
    return decided;
  }
}
