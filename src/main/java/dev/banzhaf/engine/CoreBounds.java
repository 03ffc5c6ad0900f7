package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * What is proven about a core.
 *
 * <p>An input's gain is its power within the core divided by the chance Q that the core fails. It
 * depends only on the ratio r of Q with the input present to Q with it absent, so it can be tight
 * while Q is loose.
 */
final class CoreBounds {
  static final int GROUP_BITS = 4;
  static final int GROUP = 1 << GROUP_BITS;

  final Interval fails;
  final Interval holds;
  final Interval[] gains;
  final boolean solved;

  /** A tournament over the inputs: first each one's gain times its best, then maxima of groups. */
  final List<long[]> peaks = new ArrayList<>();

  /** The sum of each input's gain times its total. */
  Interval total = Interval.ZERO;

  int leadingInput;

  private CoreBounds(Interval fails, Interval holds, Interval[] gains, boolean solved) {
    this.fails = fails;
    this.holds = holds;
    this.gains = gains;
    this.solved = solved;
  }

  /** For a core that is about to be opened again. */
  static CoreBounds unknown() {
    CoreBounds bounds = new CoreBounds(Interval.CHANCE, Interval.CHANCE, new Interval[0], true);
    bounds.peaks.add(new long[] {Real.ONE});
    return bounds;
  }

  /** Narrows each chance by its complement, and ranks the inputs. */
  static void of(
      Node[] inputs,
      Interval fails,
      Interval holds,
      Interval[] gains,
      boolean solved,
      Agenda agenda,
      Consumer<CoreBounds> result) {
    Interval narrowed = fails.meet(Interval.ONE.minus(holds));
    ranked(inputs, narrowed, holds.meet(Interval.ONE.minus(fails)), gains, solved, agenda, result);
  }

  /** Ranks the inputs, once the steps before it have filled in the gains. */
  static void ranked(
      Node[] inputs,
      Interval fails,
      Interval holds,
      Interval[] gains,
      boolean solved,
      Agenda agenda,
      Consumer<CoreBounds> result) {
    CoreBounds bounds = new CoreBounds(fails, holds, gains, solved);
    long[] keys = new long[inputs.length];
    bounds.peaks.add(keys);
    agenda.each(
        inputs.length,
        i -> {
          keys[i] = Real.times(gains[i].hi(), inputs[i].best, true);
          int leading = bounds.leadingInput;
          if (Node.leading(keys[i], inputs[i].leader, keys[leading], inputs[leading].leader) < 0) {
            bounds.leadingInput = i;
          }
          bounds.total = bounds.total.plus(gains[i].times(inputs[i].total));
          agenda.spend(8);
        });
    for (long[] level = keys; level.length > 1; ) {
      long[] below = level;
      long[] above = new long[(below.length + GROUP - 1) / GROUP];
      agenda.each(below.length, i -> above[i / GROUP] = Math.max(above[i / GROUP], below[i]));
      bounds.peaks.add(above);
      level = above;
    }
    agenda.then(() -> result.accept(bounds));
  }

  long peak() {
    return peaks.get(peaks.size() - 1)[0];
  }
}
