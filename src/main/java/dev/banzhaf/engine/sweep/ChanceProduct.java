package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;

/**
 * The chance that some facts are all present, however small.
 *
 * @param positive the product of the chances above 0
 * @param zeros how many others there are
 */
record ChanceProduct(Dyadic positive, int zeros) {
  static final ChanceProduct OF_NONE = new ChanceProduct(Dyadic.ONE, 0);

  /** Millions of factors then round less than one {@link Interval} does. */
  private static final int BITS = 80;

  ChanceProduct times(double chance) {
    return chance == 0
        ? new ChanceProduct(positive, zeros + 1)
        : new ChanceProduct(positive.times(Chance.of(chance).exact(), BITS), zeros);
  }

  Interval all() {
    return zeros > 0 ? Interval.ZERO : positive.toInterval();
  }

  /** Without one of the facts, which has this chance. */
  Interval without(double chance) {
    return chance == 0
        ? new ChanceProduct(positive, zeros - 1).all()
        : all().over(Chance.of(chance).holds());
  }
}
