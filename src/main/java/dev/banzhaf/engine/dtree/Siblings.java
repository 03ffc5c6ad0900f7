package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Interval;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;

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

  /** Shows each child of a gate with what the gate multiplies its powers by, times a scale. */
  public static void forEach(Gate gate, Interval scale, BiConsumer<Node, Interval> action) {
    Node[] children = gate.children();
    IntFunction<Interval> neutral = i -> gate.neutral(children[i]);
    forEach(children.length, neutral, scale, (product, i) -> action.accept(children[i], product));
  }

  /** Shows for each of some factors the product of the others, times a scale. */
  public static void forEach(
      int count, IntFunction<Interval> factor, Interval scale, ObjIntConsumer<Interval> action) {
    Siblings<Interval> siblings = new Siblings<>(count, factor, scale, Arithmetic.UNCOUNTED);
    for (int i = count - 2; i >= 0; i--) {
      siblings.prepare(i);
    }
    for (int i = 0; i < count; i++) {
      action.accept(siblings.allNeutral(i), i);
      siblings.pass(i);
    }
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
