package dev.banzhaf.engine;

/**
 * A core's tree decomposition, as an elimination order.
 *
 * @param order the shared inputs; empty until it is found
 * @param cells the table cells that it takes
 * @param freshCells those of the last order that was searched for, and not mended
 */
@SuppressWarnings("ArrayRecordComponent")
record EliminationOrder(int[] order, double cells, double freshCells) {
  static final EliminationOrder NONE = new EliminationOrder(new int[0], 0, 0);
}
