package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Interval;

/**
 * What is proven about a core.
 *
 * <p>An input's <em>gain</em> is its power within the core divided by the chance Q that the core
 * fails. It depends only on the ratio r of Q with the input present to Q with it absent, so it can
 * be tight while Q is loose. In {@code x y | y z}, Q is 5/8 and y has the power 3/4 and the gain
 * 6/5.
 *
 * @param gains by input; never changed once the steps that fill it have run
 * @param solved whether only rounding is left in these intervals
 */
@SuppressWarnings("ArrayRecordComponent")
public record CoreBounds(Interval fails, Interval holds, Interval[] gains, boolean solved) {
  /** Narrows each of the two chances by the other. */
  public static CoreBounds of(Interval fails, Interval holds, Interval[] gains, boolean solved) {
    Interval narrowed = fails.meet(Interval.ONE.minus(holds));
    return new CoreBounds(narrowed, holds.meet(Interval.ONE.minus(fails)), gains, solved);
  }
}
