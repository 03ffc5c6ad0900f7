package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.HashIndex;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;

/**
 * The first part of an elimination order for a formula of many variables: those with few
 * neighbours, fewest first, in time near linear.
 */
final class SparseElimination {
  /** A variable with more neighbours is left to {@link MinFill}. */
  private static final int MAX_DEGREE = 20;

  /** Bounds the memory of the set of edges, which may grow to three times what is expected. */
  private static final int MAX_EXPECTED_EDGES = 1 << 21;

  /** A longer row fits no table whatever the order, so its other variables are not linked. */
  static final int MAX_CLIQUE = 64;

  /** May still list variables that are gone. */
  final IntList[] neighbours;

  final boolean[] gone;

  private final CoreFormula formula;
  private final Agenda agenda;
  private final IntList order;
  private final int[] degree;
  private final IntList[] byDegree = new IntList[MAX_DEGREE + 1];

  private HashIndex edges = new HashIndex(0);
  private long pairs;

  SparseElimination(CoreFormula formula, Agenda agenda, IntList order) {
    this.formula = formula;
    this.agenda = agenda;
    this.order = order;
    neighbours = new IntList[formula.variables()];
    degree = new int[formula.variables()];
    gone = new boolean[formula.variables()];
    Arrays.setAll(byDegree, i -> new IntList());
  }

  /** Goes on past the variables that cost nothing only while more than {@code few} are left. */
  void run(int few) {
    agenda.each(degree.length, variable -> neighbours[variable] = new IntList(4));
    agenda.each(formula.rowCount(), r -> pairs += linked(r) * (linked(r) - 1L) / 2);
    agenda.then(() -> edges = new HashIndex(expectedEdges() / 2));
    agenda.each(formula.rowCount(), r -> clique(formula.row(r), linked(r)));
    agenda.each(degree.length, this::enqueue);
    agenda.repeat(() -> next(degree.length - order.size() > few ? MAX_DEGREE : 2));
  }

  private int linked(int r) {
    return Math.min(formula.row(r).length, MAX_CLIQUE);
  }

  private int expectedEdges() {
    return (int) Math.min(MAX_EXPECTED_EDGES, 2 * pairs + 256);
  }

  private boolean next(int maxDegree) {
    for (int least = 0; least <= maxDegree; least++) {
      if (!byDegree[least].isEmpty()) {
        int variable = byDegree[least].removeLast();
        if (!gone[variable] && degree[variable] == least) {
          eliminate(variable);
        }
        agenda.spend(3);
        return true;
      }
    }
    return false;
  }

  private void eliminate(int variable) {
    gone[variable] = true;
    order.add(variable);
    int[] live = IntList.filter(neighbours[variable].toArray(), other -> !gone[other]);
    agenda.spend(8 + 4L * live.length);
    clique(live, live.length);
    for (int neighbour : live) {
      degree[neighbour]--;
      enqueue(neighbour);
    }
  }

  private void enqueue(int variable) {
    if (degree[variable] <= MAX_DEGREE) {
      byDegree[degree[variable]].add(variable);
    }
  }

  private void clique(int[] variables, int size) {
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        link(variables[i], variables[j]);
      }
    }
    agenda.spend(6L * size * (size - 1));
  }

  /** A full set takes no more edges: the order gets worse, and its cost is measured anyway. */
  private void link(int a, int b) {
    long edge = (long) Math.max(a, b) << 32 | Math.min(a, b);
    int known = edges.size();
    if (known < 3 * Integer.highestOneBit(expectedEdges()) && edges.add(edge) == known) {
      neighbours[a].add(b);
      neighbours[b].add(a);
      degree[a]++;
      degree[b]++;
    }
  }
}
