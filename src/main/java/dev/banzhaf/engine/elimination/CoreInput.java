package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Interval;

/** What a formula needs to know of one of its inputs. No two inputs share a fact. */
public interface CoreInput {
  /** The chance that it holds. Kept beside its complement, since either may be tiny. */
  Interval holds();

  Interval fails();

  /** Both chances are multiples of 2^-this. */
  int factCount();
}
