package dev.banzhaf.engine;

import java.util.Arrays;

/**
 * A large table product, one block of the union's low bits at a time. Each factor's cells are first
 * copied into a block of their own. The high bits are counted so that a sum is finished before the
 * next begins, and so that the smaller factor changes rarely and its copies can be kept.
 */
final class Contraction {
  private static final int BLOCK_BITS = 9;
  static final int BLOCK = 1 << BLOCK_BITS;

  private final double[] cells;
  private final Agenda agenda;
  private final Operand left = new Operand();
  private final Operand right = new Operand();
  private final Operand result = new Operand();
  private final double[] sum = new double[BLOCK];

  Contraction(double[] cells, Agenda agenda) {
    this.cells = cells;
    this.agenda = agenda;
  }

  /** For a union of at least {@link #BLOCK} cells, and tables that start at c, a and b. */
  void run(Kernel kernel, int c, int maskC, int a, int maskA, int b, int maskB, int bits) {
    int high = (1 << bits) - BLOCK;
    int smaller = Integer.bitCount(maskA) < Integer.bitCount(maskB) ? maskA : maskB;
    int[] fastestFirst = new int[bits - BLOCK_BITS];
    int size = 0;
    for (int group :
        new int[] {~maskC & ~smaller, ~maskC & smaller, maskC & ~smaller, maskC & smaller}) {
      for (int rest = group & high; rest != 0; rest &= rest - 1) {
        fastestFirst[size++] = Integer.lowestOneBit(rest);
      }
    }
    left.begin(a, maskA, fastestFirst);
    right.begin(b, maskB, fastestFirst);
    result.begin(c, maskC, fastestFirst);
    int terms = (1 << Integer.bitCount(~maskC & high)) - 1;
    int cost = kernel instanceof Kernel.Modular ? BLOCK / 6 : BLOCK / 12;
    agenda.each(
        1 << size,
        step -> {
          if ((step & terms) == 0) {
            kernel.multiply(sum, left.block(step), right.block(step), BLOCK);
          } else {
            kernel.accumulate(sum, left.block(step), right.block(step), BLOCK);
          }
          if ((step & terms) == terms) {
            store(kernel);
          }
          int carry = Integer.numberOfTrailingZeros(step + 1);
          left.advance(carry);
          right.advance(carry);
          result.advance(carry);
          agenda.spend(cost);
        });
  }

  private void store(Kernel kernel) {
    if (result.run == BLOCK) {
      System.arraycopy(sum, 0, cells, result.at, BLOCK);
      agenda.spend(BLOCK / 16);
    } else {
      Arrays.fill(cells, result.at, result.at + result.run, 0);
      kernel.scatter(sum, result.map, cells, result.at);
      agenda.spend(BLOCK / 2);
    }
  }

  private final class Operand {
    private final double[][] blocks = new double[2][BLOCK];
    private final int[] copiedFrom = new int[2];
    private final int[] map = new int[BLOCK];
    private final int[] moves = new int[ContractionPlan.MAX_BITS + 1];
    private int mapped = -1;

    /** Where its cells for the current block start, and how many they are. */
    private int at;

    private int run;

    void begin(int start, int mask, int[] fastestFirst) {
      at = start;
      int low = mask & BLOCK - 1;
      run = 1 << Integer.bitCount(low);
      Arrays.fill(copiedFrom, -1);
      int back = 0;
      for (int i = 0; i < fastestFirst.length; i++) {
        int stride = Bits.gather(fastestFirst[i], mask);
        moves[i] = stride - back;
        back += stride;
      }
      agenda.spend(run < BLOCK ? BLOCK / 4 : 8);
      if (run < BLOCK && mapped != low) {
        mapped = low;
        for (int bit = 1; bit < BLOCK; bit *= 2) {
          int stride = Bits.gather(bit, low);
          for (int i = 0; i < bit; i++) {
            map[bit + i] = map[i] + stride;
          }
        }
      }
    }

    void advance(int carry) {
      at += moves[carry];
    }

    double[] block(int step) {
      if (copiedFrom[0] == at || copiedFrom[1] == at) {
        return blocks[copiedFrom[0] == at ? 0 : 1];
      }
      double[] block = blocks[step & 1];
      copiedFrom[step & 1] = at;
      if (run == BLOCK) {
        System.arraycopy(cells, at, block, 0, BLOCK);
        agenda.spend(BLOCK / 16);
      } else {
        gather(cells, at, mapped, map, block);
        agenda.spend(BLOCK / 5);
      }
      return block;
    }
  }

  /**
   * The block repeats above the highest bit that the table has, and in runs below the lowest it
   * lacks.
   */
  private static void gather(double[] cells, int start, int mask, int[] map, double[] block) {
    int span = Math.max(1, 2 * Integer.highestOneBit(mask));
    int stretch = Integer.lowestOneBit(~mask);
    if (stretch >= 8) {
      for (int i = 0; i < span; i += stretch) {
        System.arraycopy(cells, start + map[i], block, i, stretch);
      }
    } else {
      for (int i = 0; i < span; i++) {
        block[i] = cells[start + map[i]];
      }
    }
    for (; span < BLOCK; span *= 2) {
      System.arraycopy(block, 0, block, span, span);
    }
  }
}
