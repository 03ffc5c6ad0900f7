package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;

/**
 * A large {@link Product}, done in tiles that the JIT can vectorise.
 *
 * <p>A cell's index in the union of the tables is split in two:
 *
 * <pre>
 *   | high bits: which tile | 9 low bits: which cell of the tile |
 * </pre>
 *
 * <p>For each setting of the high bits, each factor's cells are copied into a tile of 512, repeated
 * where it lacks a low bit. The two tiles then line up cell by cell, and {@link Kernel} multiplies
 * them. In {@code result[y,z] = sum over x of left[x,y] * right[x,z]} with y and z low, the tile of
 * left is {@code l0 l0 l1 l1} and that of right {@code r0 r1 r0 r1}. The tiles for x = 0 and x = 1
 * are added up, and the sum is stored.
 *
 * <p>The high bits are counted like an odometer, with its wheels in the order of {@link #wheels}.
 */
final class Contraction {
  private static final int TILE_BITS = 9;
  static final int TILE = 1 << TILE_BITS;

  private final double[] cells;
  private final Agenda agenda;
  private final Operand left = new Operand();
  private final Operand right = new Operand();
  private final Operand result = new Operand();
  private final double[] sum = new double[TILE];

  Contraction(double[] cells, Agenda agenda) {
    this.cells = cells;
    this.agenda = agenda;
  }

  /** For a union of at least {@link #TILE} cells. The tables' cells start at these three places. */
  void run(Kernel kernel, Product product, int resultAt, int leftAt, int rightAt) {
    int highBits = (1 << product.arity()) - TILE;
    int[] wheels = wheels(product, highBits);
    left.begin(leftAt, product.leftMask(), wheels);
    right.begin(rightAt, product.rightMask(), wheels);
    result.begin(resultAt, product.resultMask(), wheels);
    int lastTerm = (1 << Integer.bitCount(~product.resultMask() & highBits)) - 1;
    agenda.each(1 << wheels.length, step -> multiplyTile(kernel, step, lastTerm));
  }

  /**
   * The high bits, the fastest first. Those that are summed out turn fastest, so that one sum is
   * finished before the next begins. Within either group the smaller factor's bits turn slowest, so
   * that its copied tiles stay in use.
   */
  private static int[] wheels(Product product, int highBits) {
    int kept = product.resultMask();
    boolean leftIsSmaller =
        Integer.bitCount(product.leftMask()) < Integer.bitCount(product.rightMask());
    int smaller = leftIsSmaller ? product.leftMask() : product.rightMask();
    IntList wheels = new IntList(Integer.bitCount(highBits));
    for (int group :
        new int[] {~kept & ~smaller, ~kept & smaller, kept & ~smaller, kept & smaller}) {
      for (int rest = group & highBits; rest != 0; rest &= rest - 1) {
        wheels.add(Integer.lowestOneBit(rest));
      }
    }
    return wheels.toArray();
  }

  /** The low bits of {@code step}, up to {@code lastTerm}, count the terms of one sum. */
  private void multiplyTile(Kernel kernel, int step, int lastTerm) {
    if ((step & lastTerm) == 0) {
      kernel.multiply(sum, left.tile(step), right.tile(step), TILE);
    } else {
      kernel.accumulate(sum, left.tile(step), right.tile(step), TILE);
    }
    if ((step & lastTerm) == lastTerm) {
      store(kernel);
    }
    int wheel = Integer.numberOfTrailingZeros(step + 1);
    left.at += left.moves[wheel];
    right.at += right.moves[wheel];
    result.at += result.moves[wheel];
    agenda.spend(kernel instanceof Kernel.Modular ? TILE / 6 : TILE / 12);
  }

  private void store(Kernel kernel) {
    if (result.run == TILE) {
      System.arraycopy(sum, 0, cells, result.at, TILE);
      agenda.spend(TILE / 16);
    } else {
      Arrays.fill(cells, result.at, result.at + result.run, 0);
      kernel.scatter(sum, result.map, cells, result.at);
      agenda.spend(TILE / 2);
    }
  }

  /** One table's place in the walk over the high bits. */
  private final class Operand {
    /** The last two tiles that were copied, and from where. */
    private final double[][] tiles = new double[2][TILE];

    private final int[] copiedFrom = new int[2];

    /**
     * For each cell of a tile: the table's cell, counted from {@link #at}. Made for the low bits
     * {@link #mapped}.
     */
    private final int[] map = new int[TILE];

    /** How far {@link #at} moves when a wheel turns, and the faster ones go back to 0. */
    private final int[] moves = new int[ContractionPlan.MAX_ARITY + 1];

    private int mapped = -1;

    /** Where its cells for the current tile start, and how many they are. */
    private int at;

    private int run;

    void begin(int start, int mask, int[] wheels) {
      at = start;
      int low = mask & TILE - 1;
      run = 1 << Integer.bitCount(low);
      Arrays.fill(copiedFrom, -1);
      int back = 0;
      for (int i = 0; i < wheels.length; i++) {
        int stride = Bits.gather(wheels[i], mask);
        moves[i] = stride - back;
        back += stride;
      }
      agenda.spend(run < TILE ? TILE / 4 : 8);
      if (run < TILE && mapped != low) {
        mapped = low;
        for (int bit = 1; bit < TILE; bit *= 2) {
          int stride = Bits.gather(bit, low);
          for (int i = 0; i < bit; i++) {
            map[bit + i] = map[i] + stride;
          }
        }
      }
    }

    double[] tile(int step) {
      if (copiedFrom[0] == at || copiedFrom[1] == at) {
        return tiles[copiedFrom[0] == at ? 0 : 1];
      }
      double[] tile = tiles[step & 1];
      copiedFrom[step & 1] = at;
      if (run == TILE) {
        System.arraycopy(cells, at, tile, 0, TILE);
        agenda.spend(TILE / 16);
      } else {
        gather(cells, at, mapped, map, tile);
        agenda.spend(TILE / 5);
      }
      return tile;
    }
  }

  /**
   * The tile repeats above the highest bit that the table has, and in runs below the lowest it
   * lacks.
   */
  private static void gather(double[] cells, int start, int mask, int[] map, double[] tile) {
    int span = Math.max(1, 2 * Integer.highestOneBit(mask));
    int stretch = Integer.lowestOneBit(~mask);
    if (stretch >= 8) {
      for (int i = 0; i < span; i += stretch) {
        System.arraycopy(cells, start + map[i], tile, i, stretch);
      }
    } else {
      for (int i = 0; i < span; i++) {
        tile[i] = cells[start + map[i]];
      }
    }
    for (; span < TILE; span *= 2) {
      System.arraycopy(tile, 0, tile, span, span);
    }
  }
}
