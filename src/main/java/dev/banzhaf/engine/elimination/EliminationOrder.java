package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import java.util.function.BiConsumer;

/**
 * The order in which a core's tables sum its variables out.
 *
 * @param variables empty until an order is found
 * @param cells the table cells that it takes
 * @param searchedCells those of the last order that was searched for, and not mended after an edit
 */
@SuppressWarnings("ArrayRecordComponent")
public record EliminationOrder(int[] variables, double cells, double searchedCells) {
  public static final EliminationOrder NONE = new EliminationOrder(new int[0], 0, 0);

  /** The most units that the search for a whole core's order may take. */
  private static final long SEARCH_ALLOWANCE = 1 << 25;

  /** A mended order is kept up to this many times the cells of the last search's, ... */
  private static final double MENDED_GROWTH = 2;

  /** ... and this many more for each row, since a new search has its own cost. */
  private static final double MENDED_CELLS_PER_ROW = 100;

  public boolean isKnown() {
    return variables.length > 0;
  }

  /** Searches for an order, and gives it with its bags. */
  public static void find(CoreFormula formula, Agenda agenda, Found result) {
    OrderSearch.find(
        formula, SEARCH_ALLOWANCE, agenda, order -> measure(formula, order, agenda, result));
  }

  private static void measure(CoreFormula formula, int[] order, Agenda agenda, Found result) {
    TreeDecomposition bags = new TreeDecomposition(formula, order, agenda);
    agenda.then(() -> result.accept(new EliminationOrder(order, bags.cells(), bags.cells()), bags));
  }

  /**
   * Keeps this order, made over from before an edit, unless a new one is likely to repay its cost.
   */
  public void keepOrFind(CoreFormula formula, Agenda agenda, Found result) {
    TreeDecomposition bags = new TreeDecomposition(formula, variables, agenda);
    double tolerable = MENDED_GROWTH * searchedCells + MENDED_CELLS_PER_ROW * formula.rowCount();
    Runnable keep =
        () -> result.accept(new EliminationOrder(variables, bags.cells(), searchedCells), bags);
    agenda.either(() -> bags.cells() <= tolerable, keep, () -> find(formula, agenda, result));
  }

  /** Takes an order, and its bags. */
  public interface Found extends BiConsumer<EliminationOrder, TreeDecomposition> {}
}
