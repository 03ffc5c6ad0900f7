package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Tables and their adjoints in one array of doubles. */
abstract sealed class FlatTables extends Tables permits DoubleTables, GrowingTables, ResidueTables {
  /** The cells that one step fills, measures or scales. */
  static final int CHUNK = 256;

  /** Arrays from this size to below the next are kept for the next tables. */
  private static final int WORTH_KEEPING = 1 << 10;

  private static final int TOO_LARGE_TO_KEEP = 1 << 24;

  /**
   * Allocating would cost more than the sums. The spare belongs to the thread and not to a task, so
   * that all the answers of a thread share one. No cell is read before it is written, so it cannot
   * reach a result.
   */
  private static final ThreadLocal<SoftReference<double[]>> SPARE = new ThreadLocal<>();

  final double[] cells;

  private @Nullable Contraction contraction;

  /** Each cell of the plan is there this many times: twice, for itself and its adjoint, or more. */
  FlatTables(ContractionPlan plan, int copies, Agenda agenda) {
    super(plan, agenda);
    int size = Math.toIntExact(copies * plan.cells());
    SoftReference<double[]> kept = size < WORTH_KEEPING ? null : SPARE.get();
    double[] spare = kept == null ? null : kept.get();
    if (spare != null && spare.length >= size) {
      SPARE.remove();
      cells = spare;
    } else {
      cells = new double[size + size / 8];
    }
  }

  /** Hands the cells on to the next tables on this thread, and goes on without them. */
  final void releaseAnd(Runnable next) {
    if (cells.length >= WORTH_KEEPING && cells.length < TOO_LARGE_TO_KEEP) {
      SPARE.set(new SoftReference<>(cells));
    }
    next.run();
  }

  /** Work on the cells from one place to below another. */
  interface Chunk {
    void run(int from, int to);
  }

  final void forEachChunk(int table, int cellsPerUnit, Chunk work) {
    int from = start(table);
    int size = Math.min(CHUNK, size(table));
    IntConsumer step = i -> work.run(from + i * size, from + (i + 1) * size);
    agenda.each(size(table) / size, size / cellsPerUnit, step);
  }

  @Override
  final void setOne(int table) {
    fill(table, 1, 1);
  }

  /** Sets a table's last cell to one value, and the others to another. */
  final void fill(int table, double others, double last) {
    int from = start(table);
    int end = last(table);
    cells[end] = last;
    if (end - from < CHUNK) {
      Arrays.fill(cells, from, end, others);
      agenda.spend(4 + (end - from) / 8);
    } else {
      forEachChunk(table, 8, (at, to) -> Arrays.fill(cells, at, Math.min(end, to), others));
    }
  }

  /** The most roundings that {@link #multiply} adds to any term of a cell. */
  static long roundings(Product p) {
    int summed = p.arity() - Integer.bitCount(p.resultMask());
    // A large product sums over the high bits first, and then within the tile.
    int lowBits = Math.min(1 << p.arity(), Contraction.TILE) - 1;
    int within = Integer.bitCount(~p.resultMask() & lowBits);
    return (1L << within) + (1L << (summed - within)) - 1;
  }

  /** Writes a product's result to the cells from {@code to} on. */
  final void multiply(Kernel kernel, Product p, int to) {
    int count = 1 << p.arity();
    if (count < Contraction.TILE) {
      Arrays.fill(cells, to, to + size(p.result()), 0);
      kernel.small(cells, p, to, start(p.left()), start(p.right()));
      agenda.spend(10 + count * 2 / 3);
      return;
    }
    if (contraction == null) {
      contraction = new Contraction(cells, agenda);
    }
    contraction.run(kernel, p, to, start(p.left()), start(p.right()));
  }
}
