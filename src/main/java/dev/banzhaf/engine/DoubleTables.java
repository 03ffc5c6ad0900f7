package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/**
 * Tables in doubles, with a proven error.
 *
 * <p>Cells are sums of products of non-negative numbers, so each rounding moves a result by a
 * factor within 1 ± 2^-53, and each table counts the roundings behind its cells. That holds only
 * without underflow. So each table also has its own power of two, and bounds on the exponents of
 * its cells. When those no longer rule out underflow, the table is measured and scaled; if even
 * that fails, the caller must turn to {@link DyadicTables}.
 *
 * <p>An input enters as the lower ends of its chances. Every term has at most one chance of each
 * input, so the truth exceeds the result by at most the product of their relative widths.
 */
final class DoubleTables extends FlatTables {
  private static final Kernel KERNEL = new Kernel.Plain();
  private static final int SAFE = 980;

  private final long[] scale;
  private final long[] roundings;

  /** Every cell is 0, or from 2^floor to 2^ceiling. */
  private final int[] floor;

  private final int[] ceiling;
  private long inputError = Real.ONE;
  private boolean outOfRange;

  private DoubleTables(ContractionPlan plan, Agenda agenda) {
    super(plan, agenda);
    int tables = 2 * plan.bits.size();
    scale = new long[tables];
    roundings = new long[tables];
    floor = new int[tables];
    ceiling = new int[tables];
  }

  static void solve(
      ContractionPlan plan,
      Agenda agenda,
      Consumer<Solution<Interval>> result,
      Runnable outOfRange) {
    DoubleTables tables = new DoubleTables(plan, agenda);
    tables.run();
    agenda.then(
        () -> {
          if (tables.outOfRange) {
            tables.release();
            outOfRange.run();
          } else {
            tables.read(result);
          }
        });
  }

  @Override
  void setRow(int table, int own) {
    fill(table, 1, own == CoreFormula.NO_INPUT ? 0 : enter(table, formula.inputs[own].fails));
  }

  @Override
  void setVariable(int table, int variable) {
    Node input = formula.inputs[variable];
    fill(table, enter(table, input.fails), enter(table, input.holds));
  }

  @Override
  void setOne(int table) {
    fill(table, 1, 1);
  }

  private double enter(int table, Interval chance) {
    if (!chance.isExact()) {
      inputError = Real.times(inputError, Real.over(chance.hi(), chance.lo(), true), true);
    }
    floor[table] = Math.min(floor[table], Real.exponent(chance.lo()));
    outOfRange |= floor[table] < -SAFE;
    return Real.toDouble(chance.lo(), false);
  }

  @Override
  void contract(int c, int maskC, int a, int maskA, int b, int maskB, int bits) {
    if (outOfRange) {
      return;
    }
    if (isSafe(a, b)) {
      product(c, maskC, a, maskA, b, maskB, bits);
      return;
    }
    centre(a);
    centre(b);
    agenda.then(
        () -> {
          outOfRange |= !isSafe(a, b);
          if (!outOfRange) {
            product(c, maskC, a, maskA, b, maskB, bits);
          }
        });
  }

  private boolean isSafe(int a, int b) {
    return floor[a] + floor[b] >= -SAFE
        && ceiling[a] + ceiling[b] <= SAFE - ContractionPlan.MAX_BITS;
  }

  private void product(int c, int maskC, int a, int maskA, int b, int maskB, int bits) {
    int summed = bits - Integer.bitCount(maskC);
    scale[c] = scale[a] + scale[b];
    // A large product sums over the high bits first, and then within the block.
    int within = Integer.bitCount(~maskC & Math.min(1 << bits, Contraction.BLOCK) - 1);
    roundings[c] = roundings[a] + roundings[b] + (1L << within) + (1L << (summed - within)) - 1;
    floor[c] = floor[a] + floor[b];
    ceiling[c] = ceiling[a] + ceiling[b] + summed;
    multiply(KERNEL, c, maskC, a, maskA, b, maskB, bits);
  }

  /** Measures a table's exponents, and scales it by a power of two so that they straddle 0. */
  private void centre(int table) {
    int from = start(table);
    int chunk = Math.min(CHUNK, size(table));
    double[] extremes = {Double.MAX_VALUE, 0};
    agenda.each(
        size(table) / chunk,
        part -> {
          for (int i = from + part * chunk; i < from + (part + 1) * chunk; i++) {
            if (cells[i] > 0 && cells[i] < extremes[0]) {
              extremes[0] = cells[i];
            }
            if (cells[i] > extremes[1]) {
              extremes[1] = cells[i];
            }
          }
          agenda.spend(chunk / 2);
        });
    agenda.then(
        () -> {
          int least = extremes[1] == 0 ? 0 : Math.getExponent(extremes[0]);
          int most = extremes[1] == 0 ? 0 : Math.getExponent(extremes[1]) + 1;
          int shift = (least + most) / 2;
          double factor = Math.scalb(1.0, -shift);
          scale[table] += shift;
          floor[table] = least - shift;
          ceiling[table] = most - shift;
          agenda.each(
              size(table) / chunk,
              part -> {
                for (int i = from + part * chunk; i < from + (part + 1) * chunk; i++) {
                  cells[i] *= factor;
                }
                agenda.spend(chunk / 8);
              });
        });
  }

  private void read(Consumer<Solution<Interval>> result) {
    int rows = formula.rows.length;
    List<Interval> drops =
        new ArrayList<>(Collections.nCopies(formula.inputs.length, Interval.ZERO));
    agenda.each(
        rows,
        r -> {
          if (formula.own[r] != CoreFormula.NO_INPUT) {
            drops.set(formula.own[r], bound(adjoint(r), last(adjoint(r))));
            agenda.spend(8);
          }
        });
    agenda.each(
        plan.variables.size(),
        i -> {
          int table = adjoint(rows + plan.variables.get(i));
          drops.set(
              plan.variables.get(i), bound(table, start(table)).minus(bound(table, last(table))));
          agenda.spend(20);
        });
    agenda.then(
        () -> {
          Interval none = bound(plan.root, start(plan.root));
          release();
          result.accept(new Solution<>(none, drops));
        });
  }

  /** Twice the first-order error covers the higher orders, and the two roundings here. */
  private Interval bound(int table, int cell) {
    double error = (roundings[table] + 2) * 0x1p-52;
    long hi = Real.of(cells[cell] * (1 + error), scale[table], true);
    return new Interval(
        Real.of(cells[cell] * (1 - error), scale[table], false), Real.times(hi, inputError, true));
  }
}
