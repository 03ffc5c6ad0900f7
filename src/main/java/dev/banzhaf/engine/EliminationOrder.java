package dev.banzhaf.engine;

import java.util.function.BiConsumer;

/**
 * The order in which a core's tables sum its variables out.
 *
 * @param variables empty until an order is found
 * @param cells the table cells that it takes
 * @param searchedCells those of the last order that was searched for, and not mended after an edit
 */
@SuppressWarnings("ArrayRecordComponent")
record EliminationOrder(int[] variables, double cells, double searchedCells) {
  static final EliminationOrder NONE = new EliminationOrder(new int[0], 0, 0);

  /** The most units that the search for a whole core's order may take. */
  private static final long SEARCH_ALLOWANCE = 1 << 25;

  /** A mended order is kept up to this many times the cells of the last search's, ... */
  private static final double MENDED_GROWTH = 2;

  /** ... and this many more for each row, since a new search has its own cost. */
  private static final double MENDED_CELLS_PER_ROW = 100;

  boolean isKnown() {
    return variables.length > 0;
  }

  /** Searches for an order, and gives it with its bags. */
  static void find(
      CoreFormula formula, Agenda agenda, BiConsumer<EliminationOrder, TreeDecomposition> result) {
    OrderSearch.find(
        formula,
        SEARCH_ALLOWANCE,
        agenda,
        order -> {
          TreeDecomposition bags = new TreeDecomposition(formula, order, agenda);
          agenda.then(
              () -> result.accept(new EliminationOrder(order, bags.cells(), bags.cells()), bags));
        });
  }

  /**
   * Keeps this order, made over from before an edit, unless a new one is likely to repay its cost.
   */
  void keepOrFind(
      CoreFormula formula, Agenda agenda, BiConsumer<EliminationOrder, TreeDecomposition> result) {
    TreeDecomposition bags = new TreeDecomposition(formula, variables, agenda);
    double tolerable = MENDED_GROWTH * searchedCells + MENDED_CELLS_PER_ROW * formula.rowCount();
    agenda.then(
        () -> {
          if (bags.cells() <= tolerable) {
            result.accept(new EliminationOrder(variables, bags.cells(), searchedCells), bags);
          } else {
            find(formula, agenda, result);
          }
        });
  }
}
