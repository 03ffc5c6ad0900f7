package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Precision;

/**
 * What the cores of a subtree add up to, so that one in need of work is found without a scan.
 *
 * @param count how many there are
 * @param unsolved how many are not solved
 * @param busy how many have work waiting
 * @param precision the least at which any of them is solved
 * @param inputs their inputs
 * @param cells the table cells that solving them takes
 * @param bytes their memory
 */
public record CoreSummary(
    int count, int unsolved, int busy, Precision precision, int inputs, double cells, long bytes) {
  static final CoreSummary NONE = new CoreSummary(0, 0, 0, Precision.EXACT, 0, 0, 0);

  CoreSummary plus(CoreSummary other) {
    if (count == 0 || other.count == 0) {
      return count == 0 ? other : this;
    }
    return new CoreSummary(
        count + other.count,
        unsolved + other.unsolved,
        busy + other.busy,
        precision.isBelow(other.precision) ? precision : other.precision,
        inputs + other.inputs,
        cells + other.cells,
        bytes + other.bytes);
  }
}
