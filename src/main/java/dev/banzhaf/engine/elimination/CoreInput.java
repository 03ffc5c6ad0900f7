package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Interval;

/** What a formula needs to know of one of its inputs. No two inputs share a fact. */
public interface CoreInput {
  /** The chance that it holds. Kept beside its complement, since either may be tiny. */
  Interval holds();

  Interval fails();

  /** Both chances are multiples of 2^-this. */
  int bits();

  /** Whether each of its facts has the chance 1/2. Then neither of its own is 0. */
  boolean isEven();
}
