package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.HashIndex;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;

/**
 * The min-fill heuristic on a graph held as bit sets: it always eliminates the vertex whose
 * neighbours lack the fewest edges. Those counts are kept up to date edge by edge.
 */
final class MinFill {
  /** Past this no order is any use, and finding one is slow. */
  private static final int MAX_DEGREE = 100;

  /** The vertices eliminated so far. */
  final IntList order;

  /** The table cells that eliminating them takes. */
  double cells;

  private final Agenda agenda;
  private final int size;
  private final int words;
  private final long[] edges;
  private final int[] degree;

  /** By vertex: the edges that its neighbours lack, which eliminating it would add. */
  private final int[] fill;

  /** By vertex: what its fill counts for, in 256ths. From 1 to 2 in a random try, and else 1. */
  private final int[] weight;

  private final int[] left;

  /** The cells of the tables so far that range over each vertex. */
  private final double[] load;

  private int leftCount;

  MinFill(int size, Agenda agenda) {
    this.agenda = agenda;
    this.size = size;
    words = (size + 63) >> 6;
    edges = new long[size * words];
    degree = new int[size];
    fill = new int[size];
    weight = new int[size];
    left = new int[size];
    load = new double[size];
    order = new IntList(size);
  }

  void link(int a, int b) {
    edges[a * words + (b >> 6)] |= 1L << b;
    edges[b * words + (a >> 6)] |= 1L << a;
  }

  /** Counts degrees and fills, once all edges are in. */
  void prepare() {
    agenda.each(size, this::count);
  }

  private void count(int vertex) {
    int[] around = neighbours(vertex, common(vertex, vertex));
    long linked = 0;
    for (int neighbour : around) {
      linked += common(vertex, neighbour);
    }
    degree[vertex] = around.length;
    fill[vertex] = (int) ((around.length * (around.length - 1L) - linked) / 2);
    left[leftCount++] = vertex;
    agenda.spend(4 + around.length * (2L + words / 4));
  }

  /**
   * Eliminates vertices until the next would take the cells past a limit.
   *
   * @param seed 0 for the plain heuristic; another weighs each vertex's fill at random
   */
  void run(long seed, double limit) {
    agenda.each(size, v -> weight[v] = 256 + (seed == 0 ? 0 : (int) HashIndex.mix(seed + v) & 255));
    agenda.repeat(() -> leftCount > 0 && eliminateWithin(cheapest(), limit));
  }

  private boolean eliminateWithin(int at, double limit) {
    boolean fits =
        degree[left[at]] <= MAX_DEGREE && cells + Math.scalb(2.0, degree[left[at]]) <= limit;
    if (fits) {
      eliminateAt(at);
    }
    return fits;
  }

  /** Eliminates a vertex of the caller's choice. */
  void eliminate(int vertex) {
    int at = 0;
    while (left[at] != vertex) {
      at++;
    }
    agenda.spend(at / 4);
    eliminateAt(at);
  }

  /** The vertices not eliminated. */
  int[] left() {
    return Arrays.copyOf(left, leftCount);
  }

  /** The graph of {@link #left}, numbered by their places there. It still needs to be prepared. */
  MinFill rest() {
    MinFill rest = new MinFill(leftCount, agenda);
    int[] place = new int[size];
    agenda.each(leftCount, i -> place[left[i]] = i);
    agenda.each(
        leftCount,
        i -> {
          for (int neighbour : neighbours(left[i], degree[left[i]])) {
            rest.link(i, place[neighbour]);
          }
          agenda.spend(2L * degree[left[i]]);
        });
    return rest;
  }

  /**
   * The place in {@link #left} of the least weighted fill. Degree breaks near ties, and the place
   * is carried in the low 16 bits.
   */
  private int cheapest() {
    long least = Long.MAX_VALUE;
    for (int i = 0; i < leftCount; i++) {
      int vertex = left[i];
      least =
          Math.min(least, ((long) fill[vertex] * weight[vertex] + 16L * degree[vertex]) << 16 | i);
    }
    agenda.spend(leftCount / 2);
    int at = (int) least & 0xFFFF;
    return fill[left[at]] == 0 && degree[left[at]] == leftCount - 1 ? leastLoaded() : at;
  }

  /**
   * In the last clique every order has the same bags. This one lets the large tables join late, and
   * gives them their low bits in common.
   */
  private int leastLoaded() {
    int at = 0;
    for (int i = 1; i < leftCount; i++) {
      at = load[left[i]] < load[left[at]] ? i : at;
    }
    return at;
  }

  private void eliminateAt(int at) {
    int vertex = left[at];
    left[at] = left[--leftCount];
    order.add(vertex);
    double table = Math.scalb(2.0, degree[vertex]);
    cells += table;
    double added = degree[vertex] == leftCount ? 0 : table;
    int[] around = neighbours(vertex, degree[vertex]);
    agenda.each(fill[vertex] > 0 ? around.length : 0, i -> complete(around, i));
    agenda.then(
        () -> {
          for (int neighbour : around) {
            fill[neighbour] -= degree[neighbour]-- - around.length;
            load[neighbour] += added;
            edges[neighbour * words + (vertex >> 6)] &= ~(1L << vertex);
          }
          agenda.spend(8 + 2L * around.length);
        });
  }

  /** Links one neighbour to those before it. */
  private void complete(int[] around, int i) {
    int a = around[i];
    for (int j = 0; j < i; j++) {
      int b = around[j];
      if ((edges[a * words + (b >> 6)] & 1L << b) != 0) {
        continue;
      }
      int both = 0;
      for (int word = 0; word < words; word++) {
        for (long bits = edges[a * words + word] & edges[b * words + word];
            bits != 0;
            bits &= bits - 1) {
          fill[word << 6 | Long.numberOfTrailingZeros(bits)]--;
          both++;
        }
      }
      fill[a] += degree[a]++ - both;
      fill[b] += degree[b]++ - both;
      link(a, b);
      agenda.spend(4 + words + both / 2);
    }
    agenda.spend(i / 2);
  }

  private int common(int a, int b) {
    int count = 0;
    for (int word = 0; word < words; word++) {
      count += Long.bitCount(edges[a * words + word] & edges[b * words + word]);
    }
    return count;
  }

  private int[] neighbours(int vertex, int count) {
    int[] around = new int[count];
    int found = 0;
    for (int word = 0; found < count; word++) {
      for (long bits = edges[vertex * words + word]; bits != 0; bits &= bits - 1) {
        around[found++] = word << 6 | Long.numberOfTrailingZeros(bits);
      }
    }
    return around;
  }
}
