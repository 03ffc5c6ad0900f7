package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Builds a d-tree from a pool's rows, top down. Units common to all rows give an independent AND,
 * and groups of rows that share no unit an independent OR. What allows neither is a core.
 */
final class Factoring {
  private final Atoms pool;
  private final Agenda agenda;
  private final CoreBuilder cores;

  /** A unit's rows within the part at hand; 0 once it is factored out. */
  private final int[] degree;

  private final boolean[] factored;
  private final int[] visit;
  private final int[] link;
  private final int[] group;
  private int clock;

  Factoring(Atoms pool, CoreBuilder cores) {
    this.pool = pool;
    this.agenda = pool.agenda;
    this.cores = cores;
    degree = new int[pool.units.size()];
    factored = new boolean[degree.length];
    visit = new int[degree.length];
    link = new int[degree.length];
    group = new int[degree.length];
  }

  /** For rows of which none is empty or contains another. */
  void build(List<int[]> rows, Consumer<Node> result) {
    GateBuilder and = pool.gate(Gate.Kind.AND);
    int[] first = rows.get(0);
    if (rows.size() > 1) {
      int pass = ++clock;
      agenda.each(rows, row -> count(row, pass));
    }
    agenda.each(
        first.length,
        i -> {
          int unit = first[i];
          if (!factored[unit] && (rows.size() == 1 || degree[unit] == rows.size())) {
            factored[unit] = true;
            degree[unit] = 0;
            and.add(pool.units.get(unit));
          }
        });
    if (rows.size() > 1) {
      split(rows, and::add);
    }
    agenda.then(
        () -> {
          Node node = and.build();
          pool.steps += node.children().length > 0 && !(node instanceof Core) ? 1 : 0;
          result.accept(node);
        });
  }

  private void split(List<int[]> rows, Consumer<Node> result) {
    List<List<int[]>> parts = new ArrayList<>();
    int[] anchor = new int[rows.size()];
    agenda.each(rows.size(), r -> anchor[r] = connect(rows.get(r)));
    agenda.each(
        rows.size(),
        r -> {
          int root = find(anchor[r]);
          if (group[root] < 0) {
            group[root] = parts.size();
            parts.add(new ArrayList<>());
          }
          parts.get(group[root]).add(rows.get(r));
          agenda.spend(3);
        });
    agenda.then(
        () -> {
          if (parts.size() == 1) {
            cores.build(rows, degree, result);
            return;
          }
          GateBuilder or = pool.gate(Gate.Kind.OR);
          agenda.each(parts, part -> build(part, or::add));
          agenda.then(() -> result.accept(or.build()));
        });
  }

  private void count(int[] row, int pass) {
    for (int unit : row) {
      if (visit[unit] != pass) {
        visit[unit] = pass;
        degree[unit] = 0;
        link[unit] = unit;
        group[unit] = -1;
      }
      degree[unit] += factored[unit] ? 0 : 1;
    }
    agenda.spend(2L * row.length);
  }

  /** Joins the row's units in the union-find forest, and returns one of them. */
  private int connect(int[] row) {
    int root = -1;
    for (int unit : row) {
      if (!factored[unit]) {
        int other = find(unit);
        if (root >= 0) {
          link[Math.max(root, other)] = Math.min(root, other);
        }
        root = root < 0 ? other : Math.min(root, other);
      }
    }
    agenda.spend(2L * row.length);
    return root;
  }

  private int find(int unit) {
    int at = unit;
    while (link[at] != at) {
      link[at] = link[link[at]];
      at = link[at];
    }
    return at;
  }
}
