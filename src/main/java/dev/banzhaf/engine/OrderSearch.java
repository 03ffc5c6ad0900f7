package dev.banzhaf.engine;

import java.util.function.Consumer;

/**
 * Finds an elimination order. While the tables would cost far more than the search has, it keeps a
 * random prefix of the best order and tries another end.
 */
final class OrderSearch {
  /** Up to this many variables go straight to {@link MinFill}, whose graph is a square of bits. */
  private static final int DENSE = 1_024;

  /** If {@link SparseElimination} leaves more than this many, they are taken as they come. */
  private static final int MAX_DENSE = 4_096;

  /** The start of an order is cheap, and is never tried again, within these cells. */
  private static final double CHEAP_CELLS = 8_192;

  private static final double CHEAP_CELLS_PER_VARIABLE = 48;

  /** One try in this many keeps nothing of the best order. */
  private static final int FRESH_TRY = 4;

  /** The tables must cost this many times the search. */
  private static final int PAYOFF = 24;

  private final CoreFormula formula;
  private final Agenda agenda;
  private final long allowance;
  private final long started;
  private final IntList order;

  /** The variable of each vertex of the dense graph. */
  private final IntList variables = new IntList();

  private int[] best = {};
  private double bestCells;
  private int tries;

  private OrderSearch(CoreFormula formula, Agenda agenda, long allowance) {
    this.formula = formula;
    this.agenda = agenda;
    this.allowance = allowance;
    started = agenda.spent();
    order = new IntList(formula.variables());
  }

  /** Gives all variables in order, and stops improving after {@code allowance} units. */
  static void find(CoreFormula formula, long allowance, Agenda agenda, Consumer<int[]> result) {
    OrderSearch ordering = new OrderSearch(formula, agenda, allowance);
    if (formula.variables() <= DENSE) {
      ordering.fromRows();
    } else {
      ordering.fromSparse();
    }
    agenda.then(() -> result.accept(ordering.order.toArray()));
  }

  private void fromRows() {
    int[] vertex = IntList.filled(formula.variables(), -1);
    agenda.each(
        formula.rowCount(),
        r -> {
          for (int variable : formula.row(r)) {
            vertex[variable] = 0;
          }
          agenda.spend(formula.row(r).length);
        });
    agenda.each(
        vertex.length,
        variable -> {
          boolean used = vertex[variable] == 0;
          vertex[variable] = variables.size();
          (used ? variables : order).add(variable);
        });
    agenda.then(
        () -> {
          MinFill graph = new MinFill(variables.size(), agenda);
          agenda.each(formula.rowCount(), r -> clique(graph, formula.row(r), vertex));
          dense(graph);
        });
  }

  private void clique(MinFill graph, int[] row, int[] vertex) {
    int length = Math.min(row.length, SparseElimination.MAX_CLIQUE);
    for (int i = 0; i < length; i++) {
      for (int j = 0; j < i; j++) {
        graph.link(vertex[row[i]], vertex[row[j]]);
      }
    }
    agenda.spend(length * (length - 1L) / 2);
  }

  private void fromSparse() {
    SparseElimination sparse = new SparseElimination(formula, agenda, order);
    sparse.run(DENSE);
    int[] vertex = new int[formula.variables()];
    agenda.each(
        vertex.length,
        variable -> {
          if (!sparse.gone[variable]) {
            vertex[variable] = variables.size();
            variables.add(variable);
          }
        });
    agenda.then(
        () -> {
          if (variables.size() > MAX_DENSE) {
            agenda.each(variables.size(), i -> order.add(variables.get(i)));
            return;
          }
          MinFill graph = new MinFill(variables.size(), agenda);
          agenda.each(variables.size(), i -> copyEdges(sparse, i, graph, vertex));
          dense(graph);
        });
  }

  private void copyEdges(SparseElimination sparse, int from, MinFill graph, int[] vertex) {
    IntList around = sparse.neighbours[variables.get(from)];
    agenda.each(
        around.size(),
        j -> {
          if (!sparse.gone[around.get(j)]) {
            graph.link(from, vertex[around.get(j)]);
          }
        });
  }

  /** The cheap start of the order is fixed. The search is over the graph that it leaves. */
  private void dense(MinFill graph) {
    graph.prepare();
    graph.run(0, CHEAP_CELLS_PER_VARIABLE * variables.size() + CHEAP_CELLS);
    agenda.then(
        () -> {
          agenda.each(graph.order.size(), i -> order.add(variables.get(graph.order.get(i))));
          int[] left = graph.left();
          if (left.length > 0) {
            bestCells = Double.POSITIVE_INFINITY;
            agenda.repeat(() -> tryAgain(graph));
            agenda.each(left.length, i -> order.add(variables.get(left[best[i]])));
          }
        });
  }

  private boolean tryAgain(MinFill graph) {
    long spent = agenda.spent() - started;
    if (tries > 0 && (spent > allowance || spent > bestCells / PAYOFF)) {
      return false;
    }
    long seed = HashIndex.mix(tries++);
    MinFill rest = graph.rest();
    rest.prepare();
    int kept = tries % FRESH_TRY == 1 ? 0 : (int) ((seed >>> 40) % best.length);
    agenda.each(kept, i -> rest.eliminate(best[i]));
    rest.run(seed, bestCells);
    agenda.then(
        () -> {
          int[] left = rest.left();
          if (left.length == 0 || best.length == 0) {
            bestCells = left.length == 0 ? rest.cells : 0;
            for (int vertex : left) {
              rest.order.add(vertex);
            }
            best = rest.order.toArray();
          }
        });
    return true;
  }
}
