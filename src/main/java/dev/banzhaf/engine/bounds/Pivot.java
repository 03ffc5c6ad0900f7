package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.TreeDecomposition;
import dev.banzhaf.engine.work.Agenda;
import java.util.function.Consumer;

/**
 * The variable to expand next: one that is in the large tables, and is rarely present, so that its
 * other branch has little mass and may never need solving.
 *
 * @param variable -1 if no row has one
 * @param part the part of all table cells that it halves
 */
record Pivot(int variable, double part) {

  /** A longer row counts as this long, so that sums of 2^length stay finite. */
  private static final int LONGEST_ROW = 500;

  static void choose(
      TreeDecomposition bags, Incidence incidence, Agenda agenda, Consumer<Pivot> result) {
    CoreFormula formula = bags.formula();
    double[] halved = new double[formula.variables()];
    int[] degree = new int[formula.variables()];
    boolean measured = bags.cells() < Double.POSITIVE_INFINITY;
    agenda.each(
        formula.rowCount(),
        r -> {
          int[] row = formula.row(r);
          for (int variable : row) {
            degree[variable]++;
            halved[variable] += Math.scalb(1.0, Math.min(row.length, LONGEST_ROW));
          }
          agenda.spend(2L * row.length);
        });
    agenda.each(
        measured ? formula.variables() : 0,
        at -> {
          int[] bag = bags.bag(at);
          for (int i = 0; bag != null && i < bag.length; i++) {
            halved[bags.order()[bag[i]]] += Math.scalb(1.0, bag.length);
            agenda.spend(1);
          }
        });
    Pivot[] best = {new Pivot(-1, 0)};
    double[] bestScore = {0};
    agenda.each(
        formula.variables(),
        variable -> {
          double part = measured ? halved[variable] / bags.cells() : halved[variable];
          // Rarity changes a score by a factor of 3 at most, and degree by a quarter.
          double rarity = 1 / (0.5 + Math.sqrt(incidence.guess[variable]));
          double score = part * rarity * (1 + degree[variable] / (4.0 * formula.rowCount()));
          if (degree[variable] > 0 && score > bestScore[0]) {
            bestScore[0] = score;
            best[0] = new Pivot(variable, part);
          }
          agenda.spend(3);
        });
    agenda.then(() -> result.accept(best[0]));
  }
}
