package dev.banzhaf.engine;

import java.lang.ref.SoftReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tables and their adjoints in one array of doubles. */
abstract sealed class FlatTables extends Tables permits DoubleTables, ResidueTables {
  static final int CHUNK = 256;

  private static final int WORTH_KEEPING = 1 << 10;
  private static final int TOO_LARGE_TO_KEEP = 1 << 24;

  /** Allocating would cost more than the sums. No cell is read before it is written. */
  private static final ThreadLocal<SoftReference<double[]>> SPARE = new ThreadLocal<>();

  final double[] cells;

  private @Nullable Contraction contraction;

  FlatTables(ContractionPlan plan, Agenda agenda) {
    super(plan, agenda);
    int size = Math.toIntExact(2 * plan.cells);
    SoftReference<double[]> kept = size < WORTH_KEEPING ? null : SPARE.get();
    double[] spare = kept == null ? null : kept.get();
    if (spare != null && spare.length >= size) {
      SPARE.remove();
      cells = spare;
    } else {
      cells = new double[size + size / 8];
    }
  }

  /** Hands the cells on to the next tables on this thread. */
  final void release() {
    if (cells.length >= WORTH_KEEPING && cells.length < TOO_LARGE_TO_KEEP) {
      SPARE.set(new SoftReference<>(cells));
    }
  }

  /** Sets a table's last cell to one value, and the others to another. */
  final void fill(int table, double others, double last) {
    int from = start(table);
    int end = last(table);
    cells[end] = last;
    if (end - from < CHUNK) {
      Arrays.fill(cells, from, end, others);
      agenda.spend(4 + (end - from) / 8);
      return;
    }
    agenda.each(
        size(table) / CHUNK,
        i -> {
          Arrays.fill(cells, from + i * CHUNK, Math.min(end, from + (i + 1) * CHUNK), others);
          agenda.spend(CHUNK / 8);
        });
  }

  final void multiply(
      Kernel kernel, int c, int maskC, int a, int maskA, int b, int maskB, int bits) {
    int to = start(c);
    if (1 << bits < Contraction.BLOCK) {
      Arrays.fill(cells, to, to + size(c), 0);
      kernel.small(cells, to, maskC << 8, start(a), maskA << 8, start(b), maskB << 8, 1 << bits);
      agenda.spend(10 + (1 << bits) * 2 / 3);
      return;
    }
    if (contraction == null) {
      contraction = new Contraction(cells, agenda);
    }
    contraction.run(kernel, to, maskC, start(a), maskA, start(b), maskB, bits);
  }
}
