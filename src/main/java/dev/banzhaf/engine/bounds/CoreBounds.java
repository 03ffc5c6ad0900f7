package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.elimination.Solution;
import dev.banzhaf.engine.work.Agenda;
import java.util.Arrays;

/**
 * What is proven about a core.
 *
 * <p>An input's <em>gain</em> is its power within the core divided by the chance Q that the core
 * fails. It depends only on the ratio r of Q with the input present to Q with it absent, so it can
 * be tight while Q is loose. In {@code x y | y z}, Q is 5/8 and y has the power 3/4 and the gain
 * 6/5.
 *
 * <p>Where facts have other chances than 1/2, Q may be 0, or too small to divide by. Its lower
 * bound is then kept at 0, and the gains are the drops themselves.
 *
 * @param gains by input; never changed once the steps that fill it have run
 * @param solved whether only rounding is left in these intervals
 */
@SuppressWarnings("ArrayRecordComponent")
public record CoreBounds(Interval fails, Interval holds, Interval[] gains, boolean solved) {
  /** The least Q that is divided by. One over it, times any count, is still a {@link Real}. */
  static final long LEAST_SCALE = Real.twoTo(-(1 << 23));

  /** Narrows each of the two chances by the other. */
  public static CoreBounds of(Interval fails, Interval holds, Interval[] gains, boolean solved) {
    Interval narrowed = fails.meet(Interval.ONE.minus(holds));
    narrowed = fails.lo() < LEAST_SCALE ? new Interval(Real.ZERO, narrowed.hi()) : narrowed;
    return new CoreBounds(narrowed, holds.meet(Interval.ONE.minus(fails)), gains, solved);
  }

  /** Of a core that tables have solved whole. Its gains are complete for later steps. */
  public static CoreBounds of(Solution<Interval> solution, Agenda agenda) {
    Interval[] gains = new Interval[solution.drops().size()];
    CoreBounds bounds = of(solution.fails().meet(Interval.CHANCE), Interval.CHANCE, gains, true);
    Interval inverse = Interval.ONE.over(bounds.scale());
    agenda.each(gains.length, 3, i -> gains[i] = solution.drops().get(i).times(inverse));
    return bounds;
  }

  /** Whether the gains are drops over Q, and not the drops themselves. */
  public boolean isScaled() {
    return fails.lo() != Real.ZERO;
  }

  /** What a gain is multiplied by to give a drop. */
  public Interval scale() {
    return isScaled() ? fails : Interval.ONE;
  }

  /** Whether Q is known, and no input has any drop. Only chances of 0 and 1 lead to that. */
  public boolean isConstant() {
    return fails.isExact() && Arrays.stream(gains).allMatch(Interval::isZero);
  }

  /** What is proven of Q with one more bound. It stays scaled, or not, as it is. */
  public Interval failsWith(Interval found) {
    return fails.meet(isScaled() ? found : new Interval(Real.ZERO, found.hi()));
  }

  /** What two bounds on one core prove together. */
  public CoreBounds meet(CoreBounds other) {
    Interval[] both = gains.clone();
    if (isScaled() == other.isScaled()) {
      Arrays.setAll(both, i -> gains[i].meet(other.gains[i]));
    }
    return of(failsWith(other.fails), holds.meet(other.holds), both, solved);
  }
}
