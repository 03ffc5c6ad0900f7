package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;

/**
 * For each child of a gate, the chance that all its siblings are neutral, in any arithmetic. That
 * is what the gate multiplies the child's powers by. Products from both ends give all of them in
 * linear time, with no division.
 */
public final class Siblings<N> {
  private final Arithmetic<N> math;
  private final IntFunction<N> neutral;
  private final List<N> after;
  private N before;

  /** Every result has {@code scale} as a factor. */
  public Siblings(int children, IntFunction<N> neutral, N scale, Arithmetic<N> math) {
    this.math = math;
    this.neutral = neutral;
    after = new ArrayList<>(Collections.nCopies(children, math.one()));
    before = scale;
  }

  /** First call this for each child, from the last but one down to 0. */
  public void prepare(int child) {
    after.set(child, math.times(after.get(child + 1), neutral.apply(child + 1)));
  }

  /** Then go up from child 0: ask for this, and {@link #pass} the child. */
  public N allNeutral(int child) {
    return math.times(before, after.get(child));
  }

  public void pass(int child) {
    before = math.times(before, neutral.apply(child));
  }
}
