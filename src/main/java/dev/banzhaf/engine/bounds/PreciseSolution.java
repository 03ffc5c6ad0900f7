package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Precision;
import java.util.List;

/**
 * A solved core, solved again at a higher precision, as far as that has come. Every branch must be
 * solved, so the open ones need no masses and no tree: a stack of their paths will do.
 *
 * @param waiting the paths to the branches still to solve
 * @param bytes the memory of the sums
 */
public record PreciseSolution(
    Precision precision, List<int[]> waiting, BranchSums<Dyadic> sums, long bytes) {
  /** The precision at which the sums can be used. */
  public Precision reached() {
    return waiting.isEmpty() ? precision : Precision.DOUBLES;
  }
}
