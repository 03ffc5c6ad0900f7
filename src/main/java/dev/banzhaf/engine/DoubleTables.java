package dev.banzhaf.engine;

import java.util.List;
import java.util.function.Consumer;

/**
 * Tables in doubles, with a proven error.
 *
 * <p>Cells are sums of products of non-negative numbers, so each rounding moves a result by a
 * factor within 1 ± 2^-53, and each table counts the roundings behind its cells. That holds only
 * without underflow. So each table also has its privateInput power of two, and bounds on the
 * exponents of its cells. When those no longer rule out underflow, the table is measured and
 * scaled; if even that fails, it is left to {@link DyadicTables}.
 *
 * <p>An input enters as the lower ends of its chances. Every term has at most one chance of each
 * input, so the truth exceeds the result by at most the product of their relative widths.
 */
final class DoubleTables extends FlatTables {
  private static final Kernel KERNEL = new Kernel.Plain();

  /** Exponents within this of 0 stay well inside a double's range, which ends at -1022. */
  private static final int SAFE = 980;

  /** By table: its cells stand for themselves times 2^this. */
  private final long[] scale;

  private final long[] roundings;

  /** Every cell is 0, or from 2^floor to 2^ceiling. */
  private final int[] floor;

  private final int[] ceiling;
  private long inputError = Real.ONE;
  private boolean outOfRange;

  private DoubleTables(ContractionPlan plan, Agenda agenda) {
    super(plan, agenda);
    int tables = 2 * plan.arities.size();
    scale = new long[tables];
    roundings = new long[tables];
    floor = new int[tables];
    ceiling = new int[tables];
  }

  /**
   * Solves a plan in doubles. If its numbers are beyond their range, it turns to the far slower
   * {@link DyadicTables} where that is allowed, and otherwise gives up.
   */
  static void solve(
      ContractionPlan plan,
      boolean dyadicsAllowed,
      Agenda agenda,
      Consumer<Solution<Interval>> result,
      Runnable giveUp) {
    DoubleTables tables = new DoubleTables(plan, agenda);
    tables.run();
    agenda.then(
        () -> {
          if (!tables.outOfRange) {
            tables.read(result);
            return;
          }
          tables.release();
          if (dyadicsAllowed) {
            DyadicTables.solveRoughly(plan, agenda, result);
          } else {
            giveUp.run();
          }
        });
  }

  @Override
  void setRow(int table, int privateInput) {
    fill(
        table,
        1,
        privateInput == CoreFormula.NO_INPUT ? 0 : enter(table, formula.of(privateInput, 0)));
  }

  @Override
  void setVariable(int table, int variable) {
    fill(table, enter(table, formula.of(variable, 0)), enter(table, formula.of(variable, 1)));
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
  void contract(Product product) {
    if (outOfRange) {
      return;
    }
    if (isSafe(product)) {
      multiplyInRange(product);
      return;
    }
    centre(product.left());
    centre(product.right());
    agenda.then(
        () -> {
          outOfRange |= !isSafe(product);
          if (!outOfRange) {
            multiplyInRange(product);
          }
        });
  }

  private boolean isSafe(Product p) {
    return floor[p.left()] + floor[p.right()] >= -SAFE
        && ceiling[p.left()] + ceiling[p.right()] <= SAFE - ContractionPlan.MAX_ARITY;
  }

  private void multiplyInRange(Product product) {
    int a = product.left();
    int b = product.right();
    int c = product.result();
    int summed = product.arity() - Integer.bitCount(product.resultMask());
    scale[c] = scale[a] + scale[b];
    // A large product sums over the high bits first, and then within the block.
    int lowBits = Math.min(1 << product.arity(), Contraction.BLOCK) - 1;
    int within = Integer.bitCount(~product.resultMask() & lowBits);
    roundings[c] = roundings[a] + roundings[b] + (1L << within) + (1L << (summed - within)) - 1;
    floor[c] = floor[a] + floor[b];
    ceiling[c] = ceiling[a] + ceiling[b] + summed;
    multiply(KERNEL, product);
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
    List<Interval> drops = drops(Interval.ZERO);
    readPrivateInputs(
        (input, table) -> {
          drops.set(input, bound(table, last(table)));
          agenda.spend(8);
        });
    readVariables(
        (input, table) -> {
          drops.set(input, bound(table, start(table)).minus(bound(table, last(table))));
          agenda.spend(20);
        });
    agenda.then(
        () -> {
          Interval fails = bound(plan.root(), start(plan.root()));
          release();
          result.accept(new Solution<>(fails, drops));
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
