package dev.banzhaf.engine;

/**
 * Variable elimination as a binary tree of table products. Its leaves are a table for each row (1,
 * but where all its variables hold) and one for each variable (its two chances). A product may sum
 * one variable out, and the root is the chance that no row holds.
 *
 * <p>A cell's index has a bit for each variable, the one eliminated first on top. So the variables
 * that large tables share are their low bits, and their cells line up in runs.
 */
final class ContractionPlan {
  /** The widest table that an int can index, with room to spare. */
  static final int MAX_BITS = 26;

  private static final int MAX_WAITING = 10;
  private static final int FIELDS = 6;

  final CoreFormula formula;

  /** By table. Row r is table r, variable v is table rows + v, and the products follow. */
  final IntList bits;

  /** The variables that are in a row. */
  final IntList variables = new IntList();

  /** By table: where its cells start. */
  final IntList offset;

  long cells;
  int root = -1;

  /** For each product: its two factors, the bits of all three within their union, and its size. */
  private final IntList products;

  private final TreeDecomposition bags;
  private final Agenda agenda;
  private final int[] message;
  private final int[] bitOf;
  private final int[] waiting = new int[MAX_WAITING + 1];
  private final int[] masks = new int[MAX_WAITING + 1];
  private int waitingCount;
  private int at = -1;
  private int item = -1;

  ContractionPlan(TreeDecomposition bags, Agenda agenda) {
    this.bags = bags;
    this.agenda = agenda;
    formula = bags.formula;
    int rows = formula.rows.length;
    bits = new IntList(2 * (rows + formula.shared));
    offset = new IntList(2 * (rows + formula.shared));
    products = new IntList(FIELDS * (rows + formula.shared));
    message = new int[formula.shared];
    bitOf = new int[formula.shared];
    agenda.each(rows + formula.shared, t -> table(t < rows ? formula.rows[t].length : 1));
    agenda.repeat(this::advance);
  }

  int productCount() {
    return products.size() / FIELDS;
  }

  int result(int product) {
    return formula.rows.length + formula.shared + product;
  }

  /** Side 0 or 1. */
  int factor(int product, int side) {
    return products.get(FIELDS * product + side);
  }

  /** Of factor 0 or 1, or with 2 of the result. */
  int mask(int product, int side) {
    return products.get(FIELDS * product + 2 + side);
  }

  int unionBits(int product) {
    return products.get(FIELDS * product + 5);
  }

  private boolean advance() {
    int rows = formula.rows.length;
    if (item >= 0) {
      int[] scope = item < rows ? formula.rows[item] : bags.bags[item - rows];
      int mask = 0;
      for (int i = item < rows ? 0 : 1; i < scope.length; i++) {
        mask |= bitOf[item < rows ? bags.position[scope[i]] : scope[i]];
      }
      offer(item < rows ? item : message[item - rows], mask);
      agenda.spend(2L + scope.length);
      item = bags.next(item);
      if (item < 0) {
        close();
      }
      return true;
    }
    if (++at > formula.shared) {
      root = rows == 0 ? table(0) : root;
      return false;
    }
    item = bags.first(at);
    if (item >= 0 && at < formula.shared) {
      int[] bag = bags.bags[at];
      for (int i = 0; i < bag.length; i++) {
        bitOf[bag[i]] = 1 << (bag.length - 1 - i);
      }
      variables.add(bags.order[at]);
      offer(rows + bags.order[at], bitOf[at]);
      agenda.spend(bag.length);
    }
    return true;
  }

  private void offer(int table, int mask) {
    waiting[waitingCount] = table;
    masks[waitingCount++] = mask;
    if (waitingCount > MAX_WAITING) {
      joinSmallest(0);
    }
  }

  private void close() {
    while (waitingCount > 1) {
      joinSmallest(waitingCount == 2 && at < formula.shared ? bitOf[at] : 0);
    }
    waitingCount = 0;
    if (at < formula.shared) {
      message[at] = waiting[0];
    } else {
      root = waiting[0];
    }
  }

  /** Small tables go together first, so that a large one is passed over about once. */
  private void joinSmallest(int summed) {
    int least = Integer.MAX_VALUE;
    for (int j = 1; j < waitingCount; j++) {
      for (int i = 0; i < j; i++) {
        least = Math.min(least, Integer.bitCount(masks[i] | masks[j]) << 16 | j << 8 | i);
      }
    }
    int i = least & 0xFF;
    int j = least >> 8 & 0xFF;
    int union = masks[i] | masks[j];
    int kept = union & ~summed;
    products.add(waiting[i]);
    products.add(waiting[j]);
    products.add(Bits.gather(masks[i], union));
    products.add(Bits.gather(masks[j], union));
    products.add(Bits.gather(kept, union));
    products.add(Integer.bitCount(union));
    waiting[i] = table(Integer.bitCount(kept));
    masks[i] = kept;
    waiting[j] = waiting[--waitingCount];
    masks[j] = masks[waitingCount];
    agenda.spend(12L + waitingCount * waitingCount / 4);
  }

  private int table(int tableBits) {
    bits.add(tableBits);
    offset.add((int) cells);
    cells += 1L << tableBits;
    return bits.size() - 1;
  }
}
