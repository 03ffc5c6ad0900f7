package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.work.Agenda;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * One table product over 2^16 cells: a large table times a small one, with a variable summed out.
 */
@State(Scope.Thread)
public class TableKernels {
  private static final int BITS = 16;
  private static final int ALL = (1 << BITS) - 1;
  private static final int SMALL = 0b1000_0100_0010_0101;

  @Param({"doubles", "residues"})
  public String arithmetic;

  private final double[] cells = new double[3 << BITS];
  private Kernel kernel;

  @Setup
  public void fill() {
    kernel = arithmetic.equals("doubles") ? new Kernel.Plain() : new Kernel.Modular((1L << 50) - 1);
    Random random = new Random(1);
    for (int i = 0; i < cells.length; i++) {
      cells[i] = (double) random.nextLong(1L << 49);
    }
  }

  @Benchmark
  public double product() {
    Product product = new Product(2, ALL >> 1, 0, ALL, 1, SMALL, BITS);
    Agenda.finish(
        agenda -> new Contraction(cells, agenda).run(kernel, product, 2 << BITS, 0, 1 << BITS));
    return cells[2 << BITS];
  }
}
