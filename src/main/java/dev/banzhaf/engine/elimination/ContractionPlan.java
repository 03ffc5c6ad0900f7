package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.List;

/**
 * Variable elimination as a binary tree of table products. It starts from a table for each row (1,
 * but where all its variables hold) and one for each variable (its two chances). A product may sum
 * one variable out, and the root is the chance that no row holds.
 *
 * <p>A cell's index has a bit for each variable, the one eliminated first on top. So the variables
 * that large tables share are their low bits, and their cells line up in runs.
 */
public final class ContractionPlan {
  /** The widest table that an int can index, with room to spare. */
  public static final int MAX_ARITY = 26;

  /** Finding the best pair to join is quadratic, so no more tables than this are kept waiting. */
  private static final int MAX_WAITING = 10;

  /** For growth, where tables also wait for others of their own size. */
  private static final int MAX_WAITING_BY_LOAD = 40;

  /** Beginning a product costs about as much as this many cells. */
  private static final int PRODUCT_CELLS = 24;

  final CoreFormula formula;

  /**
   * By table: its variables. Row r is table r, variable v is table rows + v, and products follow.
   */
  final IntList arities;

  /** The variables that are in a row. */
  final IntList variables = new IntList();

  /** By table: where its cells start. */
  final IntList offset;

  /** By table: how many rows have gone into it. */
  final IntList loads;

  /** In the order of the pass up. */
  final List<Product> products = new ArrayList<>();

  private long cells;
  private int root = -1;
  private final TreeDecomposition bags;
  private final boolean byLoad;
  private final Agenda agenda;

  /** By position: the table that its bag passes on to a later one. */
  private final int[] message;

  /** By position: its bit in the bag at hand. */
  private final int[] bitOf;

  /** The tables of the bag at hand that are not yet joined, and their bits in it. */
  private final int[] waiting = new int[MAX_WAITING_BY_LOAD + 1];

  private final int[] masks = new int[MAX_WAITING_BY_LOAD + 1];
  private int waitingCount;
  private int at = -1;
  private int item = -1;

  public ContractionPlan(TreeDecomposition bags, Agenda agenda) {
    this(bags, false, agenda);
  }

  /** A plan in which each row's path to the root is cheap, for {@link GrowingTables}. */
  public static ContractionPlan forGrowth(TreeDecomposition bags, Agenda agenda) {
    return new ContractionPlan(bags, true, agenda);
  }

  private ContractionPlan(TreeDecomposition bags, boolean byLoad, Agenda agenda) {
    this.byLoad = byLoad;
    this.bags = bags;
    this.agenda = agenda;
    formula = bags.formula();
    int rows = formula.rowCount();
    arities = new IntList(2 * (rows + formula.variables()));
    offset = new IntList(2 * (rows + formula.variables()));
    loads = new IntList(2 * (rows + formula.variables()));
    message = new int[formula.variables()];
    bitOf = new int[formula.variables()];
    agenda.each(rows, r -> table(formula.row(r).length, 1));
    agenda.each(formula.variables(), v -> table(1, 0));
    agenda.repeat(this::advance);
  }

  /** The cells of all its tables. */
  public long cells() {
    return cells;
  }

  /** The table of one cell that ends up holding Q. */
  int root() {
    return root;
  }

  /** Whether any variable is left for a Shannon expansion to set. */
  public boolean hasVariables() {
    return !variables.isEmpty();
  }

  /** Takes in one more table of the bag at hand, or goes on to the next bag. */
  private boolean advance() {
    int rows = formula.rowCount();
    if (item >= 0) {
      int[] members = item < rows ? formula.row(item) : bags.bags[item - rows];
      int mask = 0;
      for (int i = item < rows ? 0 : 1; i < members.length; i++) {
        mask |= bitOf[item < rows ? bags.position[members[i]] : members[i]];
      }
      offer(item < rows ? item : message[item - rows], mask);
      agenda.spend(2L + members.length);
      item = bags.next(item);
      if (item < 0) {
        close();
      }
      return true;
    }
    if (++at > formula.variables()) {
      root = rows == 0 ? table(0, 0) : root;
      return false;
    }
    item = bags.first(at);
    if (item >= 0 && at < formula.variables()) {
      int[] bag = bags.bags[at];
      for (int i = 0; i < bag.length; i++) {
        bitOf[bag[i]] = 1 << (bag.length - 1 - i);
      }
      variables.add(bags.order()[at]);
      offer(rows + bags.order()[at], bitOf[at]);
      agenda.spend(bag.length);
    }
    return true;
  }

  private void offer(int table, int mask) {
    waiting[waitingCount] = table;
    masks[waitingCount++] = mask;
    if (byLoad) {
      carry();
    }
    if (waitingCount > (byLoad ? MAX_WAITING_BY_LOAD : MAX_WAITING)) {
      joinSmallest(0);
    }
  }

  /**
   * Joins the newest table with one that has the same variables and about its load, as a binary
   * counter carries, so that paths stay short. Two are left for {@link #close} to sum the variable
   * out.
   */
  private void carry() {
    int newest = waitingCount - 1;
    for (int other = newest - 1; other >= 0 && waitingCount > 2; other--) {
      if (other != newest && masks[other] == masks[newest] && rank(other) == rank(newest)) {
        int first = Math.min(other, newest);
        join(first, Math.max(other, newest), 0);
        newest = first;
        other = waitingCount;
      }
    }
    agenda.spend(waitingCount);
  }

  private int rank(int i) {
    return Integer.highestOneBit(loads.get(waiting[i]));
  }

  /** The last product of a bag sums its variable out. */
  private void close() {
    while (waitingCount > 1) {
      joinSmallest(waitingCount == 2 && at < formula.variables() ? bitOf[at] : 0);
    }
    waitingCount = 0;
    if (at < formula.variables()) {
      message[at] = waiting[0];
    } else {
      root = waiting[0];
    }
  }

  /** Small tables go together first, so that a large one is passed over about once. */
  private void joinSmallest(int summed) {
    long least = Long.MAX_VALUE;
    for (int j = 1; j < waitingCount; j++) {
      for (int i = 0; i < j; i++) {
        least = Math.min(least, cost(i, j) << 16 | j << 8 | i);
      }
    }
    join((int) least & 0xFF, (int) least >> 8 & 0xFF, summed);
    agenda.spend(waitingCount * waitingCount / 4);
  }

  /** The product takes the first place of the two. */
  private void join(int i, int j, int summed) {
    int union = masks[i] | masks[j];
    int kept = union & ~summed;
    int result = table(Integer.bitCount(kept), load(i, j));
    int resultMask = Bits.gather(kept, union);
    int leftMask = Bits.gather(masks[i], union);
    int rightMask = Bits.gather(masks[j], union);
    int arity = Integer.bitCount(union);
    products.add(
        new Product(result, resultMask, waiting[i], leftMask, waiting[j], rightMask, arity));
    waiting[i] = result;
    masks[i] = kept;
    waiting[j] = waiting[--waitingCount];
    masks[j] = masks[waitingCount];
    agenda.spend(12);
  }

  /** Where rows come one by one, a product is done again for each of its rows. */
  private long cost(int i, int j) {
    int arity = Integer.bitCount(masks[i] | masks[j]);
    return byLoad ? (PRODUCT_CELLS + (1L << arity)) * load(i, j) : arity;
  }

  private int load(int i, int j) {
    return loads.get(waiting[i]) + loads.get(waiting[j]);
  }

  private int table(int arity, int load) {
    loads.add(load);
    arities.add(arity);
    offset.add((int) cells);
    cells += 1L << arity;
    return arities.size() - 1;
  }
}
