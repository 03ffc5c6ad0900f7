package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The tree decomposition that an elimination order gives. Variables are named by their positions in
 * the order. A variable's bag is itself, then the later variables that its table ranges over.
 *
 * <p>For the rows {a,b}, {b,c} and {c,a} in the order a, b, c, the bags are {a,b,c}, {b,c} and {c}.
 * Summing a out joins its two rows, and leaves a table over b and c for the next bag. The largest
 * bag, less one, is the <em>width</em>, and a bag of w variables takes 2^w cells.
 */
public final class TreeDecomposition {
  /** A bag this large is far beyond any table, so the work stops there. */
  private static final int MAX_BAG = 200;

  private static final int END = -1;

  private final CoreFormula formula;
  private final int[] order;

  /** Each variable's position. */
  final int[] position;

  /** By position, rising; null for a variable in no row. */
  final int[][] bags;

  private double cells;

  /**
   * Linked lists of what each bag joins: row r as r, and the table of position p as rows + p. The
   * last list has those over no variable.
   */
  private final int[] first;

  private final int[] next;
  private final Agenda agenda;
  private final int[] seenAt;
  private final IntList bag = new IntList(32);
  private int at;
  private int item = END;

  public TreeDecomposition(CoreFormula formula, int[] order, Agenda agenda) {
    this.formula = formula;
    this.order = order;
    this.agenda = agenda;
    position = new int[order.length];
    bags = new int[order.length][];
    first = IntList.filled(order.length + 1, END);
    next = new int[formula.rowCount() + order.length];
    seenAt = IntList.filled(order.length, -1);
    agenda.each(order.length, i -> position[order[i]] = i);
    agenda.each(formula.rowCount(), this::fileRow);
    agenda.repeat(this::advance);
  }

  public CoreFormula formula() {
    return formula;
  }

  public int[] order() {
    return order;
  }

  /** About how many cells the tables have; infinite when the bags were too large to finish. */
  public double cells() {
    return cells;
  }

  /** The positions in the bag of a position; null for a variable in no row. */
  public int @Nullable [] bag(int position) {
    return bags[position];
  }

  /** The first thing joined at a position, or a negative number. */
  int first(int at) {
    return first[at];
  }

  int next(int item) {
    return next[item];
  }

  private void fileRow(int r) {
    int earliest = order.length;
    for (int variable : formula.row(r)) {
      earliest = Math.min(earliest, position[variable]);
    }
    file(r, earliest);
    cells += Math.scalb(1.0, formula.row(r).length);
    agenda.spend(2L + formula.row(r).length);
  }

  private void file(int filed, int under) {
    next[filed] = first[under];
    first[under] = filed;
  }

  private boolean advance() {
    if (item == END) {
      if (at == order.length) {
        return false;
      }
      item = first[at];
      if (item == END) {
        at++;
        return true;
      }
    }
    int rows = formula.rowCount();
    int[] members = item < rows ? formula.row(item) : bags[item - rows];
    for (int i = item < rows ? 0 : 1; i < members.length; i++) {
      int member = item < rows ? position[members[i]] : members[i];
      if (seenAt[member] != at) {
        seenAt[member] = at;
        bag.add(member);
      }
    }
    agenda.spend(2L + members.length);
    if (bag.size() > MAX_BAG) {
      cells = Double.POSITIVE_INFINITY;
      return false;
    }
    item = next[item];
    if (item == END) {
      close();
    }
    return true;
  }

  private void close() {
    int[] sorted = bag.toArray();
    Arrays.sort(sorted);
    bags[at] = sorted;
    bag.truncate(0);
    cells += Math.scalb(1.0, sorted.length);
    file(formula.rowCount() + at, sorted.length > 1 ? sorted[1] : order.length);
    agenda.spend(6 + 3L * sorted.length);
    at++;
  }
}
