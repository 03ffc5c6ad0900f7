package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.GateBuilder;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/**
 * Builds a d-tree from rows, top down, by the paper's two independent expansions. Atoms common to
 * all rows give an AND, and groups of rows that share no atom an OR. What allows neither is a core.
 *
 * <p>{@code h a b | h b c | h c d | h e} is AND(h, OR(core, e)), with the core {@code a b | b c | c
 * d}.
 */
final class Factoring {
  private final Atoms atoms;
  private final Agenda agenda;
  private final CoreBuilder cores;

  /** An atom's rows within the part at hand; 0 once it is factored out. */
  private final int[] degree;

  private final boolean[] factored;

  /** When an atom's entries in the other arrays were last reset, by the {@link #clock}. */
  private final int[] visit;

  /** A union-find forest of atoms that share a row, and for each root its part. */
  private final int[] link;

  private final int[] group;
  private int clock;

  Factoring(Atoms atoms, CoreBuilder cores, Agenda agenda) {
    this.atoms = atoms;
    this.agenda = agenda;
    this.cores = cores;
    degree = new int[atoms.size()];
    factored = new boolean[degree.length];
    visit = new int[degree.length];
    link = new int[degree.length];
    group = new int[degree.length];
  }

  /** For rows of which none is empty or contains another. */
  void build(List<int[]> rows, Consumer<Node> result) {
    GateBuilder and = atoms.gate(Gate.Kind.AND);
    int[] first = rows.get(0);
    if (rows.size() > 1) {
      int pass = ++clock;
      agenda.each(rows, row -> count(row, pass));
    }
    IntPredicate common =
        i -> !factored[first[i]] && (rows.size() == 1 || degree[first[i]] == rows.size());
    agenda.eachIf(first.length, common, i -> factorOut(first[i], and));
    if (rows.size() > 1) {
      split(rows, and::add);
    }
    agenda.then(() -> result.accept(counted(and.build())));
  }

  private void factorOut(int atom, GateBuilder and) {
    factored[atom] = true;
    degree[atom] = 0;
    and.add(atoms.node(atom));
  }

  private Node counted(Node node) {
    if (node instanceof Gate) {
      atoms.countStep();
    }
    return node;
  }

  private void split(List<int[]> rows, Consumer<Node> result) {
    List<List<int[]>> parts = new ArrayList<>();
    int[] anchor = new int[rows.size()];
    agenda.each(rows.size(), r -> anchor[r] = connect(rows.get(r)));
    agenda.each(rows.size(), 3, r -> partOf(find(anchor[r]), parts).add(rows.get(r)));
    Runnable asCore = () -> cores.build(rows, degree, result);
    agenda.either(() -> parts.size() == 1, asCore, () -> buildOr(parts, result));
  }

  private List<int[]> partOf(int root, List<List<int[]>> parts) {
    if (group[root] < 0) {
      group[root] = parts.size();
      parts.add(new ArrayList<>());
    }
    return parts.get(group[root]);
  }

  private void buildOr(List<List<int[]>> parts, Consumer<Node> result) {
    GateBuilder or = atoms.gate(Gate.Kind.OR);
    agenda.each(parts, part -> build(part, or::add));
    agenda.then(() -> result.accept(or.build()));
  }

  private void count(int[] row, int pass) {
    for (int atom : row) {
      if (visit[atom] != pass) {
        visit[atom] = pass;
        degree[atom] = 0;
        link[atom] = atom;
        group[atom] = -1;
      }
      degree[atom] += factored[atom] ? 0 : 1;
    }
    agenda.spend(2L * row.length);
  }

  /** Joins the row's atoms in the union-find forest, and returns one of them. */
  private int connect(int[] row) {
    int root = -1;
    for (int atom : row) {
      if (!factored[atom]) {
        int other = find(atom);
        if (root >= 0) {
          link[Math.max(root, other)] = Math.min(root, other);
        }
        root = root < 0 ? other : Math.min(root, other);
      }
    }
    agenda.spend(2L * row.length);
    return root;
  }

  private int find(int atom) {
    int at = atom;
    while (link[at] != at) {
      link[at] = link[link[at]];
      at = link[at];
    }
    return at;
  }
}
