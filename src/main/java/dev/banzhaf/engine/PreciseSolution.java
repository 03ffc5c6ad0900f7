package dev.banzhaf.engine;

import java.util.List;

/**
 * A core solved again at a higher precision, as far as that has come.
 *
 * @param bits the precision, or {@link Dyadic#EXACT}
 * @param waiting the paths to the branches still to solve
 * @param bytes the memory of the sums
 */
record PreciseSolution(int bits, List<int[]> waiting, BranchSums<Dyadic> sums, long bytes) {

  int finishedBits() {
    return waiting.isEmpty() ? bits : 0;
  }
}
