package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.HashIndex;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/**
 * Finds an elimination order. While the tables would cost far more than the search has, it keeps a
 * random prefix of the best order and tries another end.
 */
public final class OrderSearch {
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

  private final int[] vertex;
  private int[] best = {};
  private double bestCells = Double.POSITIVE_INFINITY;
  private int tries;

  private OrderSearch(CoreFormula formula, Agenda agenda, long allowance) {
    this.formula = formula;
    this.agenda = agenda;
    this.allowance = allowance;
    started = agenda.spent();
    order = new IntList(formula.variables());
    vertex = new int[formula.variables()];
  }

  /** Gives all variables in order, and stops improving after {@code allowance} units. */
  public static void find(
      CoreFormula formula, long allowance, Agenda agenda, Consumer<int[]> result) {
    OrderSearch ordering = new OrderSearch(formula, agenda, allowance);
    if (formula.variables() <= DENSE) {
      ordering.fromRows();
    } else {
      ordering.fromSparse();
    }
    agenda.then(() -> result.accept(ordering.order.toArray()));
  }

  private void fromRows() {
    boolean[] inARow = new boolean[formula.variables()];
    agenda.each(formula.rowCount(), r -> note(formula.row(r), inARow));
    agenda.each(
        inARow.length,
        v -> {
          if (inARow[v]) {
            addVertex(v);
          } else {
            order.add(v);
          }
        });
    agenda.then(() -> searchDense(formula.rowCount(), this::clique));
  }

  private void note(int[] row, boolean[] inARow) {
    for (int variable : row) {
      inARow[variable] = true;
    }
    agenda.spend(row.length);
  }

  private void addVertex(int variable) {
    vertex[variable] = variables.size();
    variables.add(variable);
  }

  private void clique(MinFill graph, int r) {
    int[] row = formula.row(r);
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
    agenda.eachIf(vertex.length, variable -> !sparse.gone[variable], this::addVertex);
    Runnable search =
        () -> searchDense(variables.size(), (graph, i) -> copyEdges(sparse, i, graph));
    Runnable asTheyCome = () -> agenda.each(variables.size(), i -> order.add(variables.get(i)));
    agenda.either(() -> variables.size() <= MAX_DENSE, search, asTheyCome);
  }

  private void copyEdges(SparseElimination sparse, int from, MinFill graph) {
    IntList all = sparse.neighbours[variables.get(from)];
    agenda.eachIf(
        all.size(), i -> !sparse.gone[all.get(i)], i -> graph.link(from, vertex[all.get(i)]));
  }

  /** The cheap start of the order is fixed. The search is over the graph that it leaves. */
  private void searchDense(int parts, ObjIntConsumer<MinFill> addEdges) {
    MinFill graph = new MinFill(variables.size(), agenda);
    agenda.each(parts, part -> addEdges.accept(graph, part));
    graph.prepare();
    graph.run(0, CHEAP_CELLS_PER_VARIABLE * variables.size() + CHEAP_CELLS);
    agenda.then(() -> searchRest(graph, graph.left()));
  }

  private void searchRest(MinFill graph, int[] left) {
    agenda.each(graph.order.size(), i -> order.add(variables.get(graph.order.get(i))));
    if (left.length > 0) {
      agenda.repeat(() -> tryAgain(graph));
      agenda.each(left.length, i -> order.add(variables.get(left[best[i]])));
    }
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
    agenda.then(() -> keepIfBetter(rest, rest.left()));
    return true;
  }

  /**
   * A try stops once it is worse than the best. If even the first stops, there is no good order.
   */
  private void keepIfBetter(MinFill tried, int[] left) {
    if (left.length == 0 || best.length == 0) {
      bestCells = left.length == 0 ? tried.cells : 0;
      best = IntStream.concat(Arrays.stream(tried.order.toArray()), Arrays.stream(left)).toArray();
    }
  }
}
