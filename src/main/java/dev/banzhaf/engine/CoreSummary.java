package dev.banzhaf.engine;

/**
 * What the cores of a subtree add up to, so that one in need of work is found without a scan.
 *
 * @param cores how many there are
 * @param open how many are not solved
 * @param busy how many have work waiting
 * @param bits the precision at which all of them are sharpened
 * @param inputs their inputs
 * @param cells the table cells that solving them takes
 * @param bytes their memory
 */
record CoreSummary(int cores, int open, int busy, int bits, int inputs, double cells, long bytes) {
  static final CoreSummary NONE = new CoreSummary(0, 0, 0, Dyadic.EXACT, 0, 0, 0);

  CoreSummary plus(CoreSummary other) {
    if (cores == 0 || other.cores == 0) {
      return cores == 0 ? other : this;
    }
    return new CoreSummary(
        cores + other.cores,
        open + other.open,
        busy + other.busy,
        Math.min(bits, other.bits),
        inputs + other.inputs,
        cells + other.cells,
        bytes + other.bytes);
  }
}
