package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.work.Agenda;
import java.util.List;
import java.util.function.Consumer;

/**
 * Tables in doubles, with a proven error.
 *
 * <p>Cells are sums of products of non-negative numbers, so each rounding moves a result by a
 * factor within 1 ± 2^-53, and each table counts the roundings behind its cells. That holds only
 * without underflow. So each table also has its own power of two, and bounds on the exponents of
 * its cells. When those no longer rule out underflow, the table is measured and scaled; if even
 * that fails, it is left to {@link DyadicTables}.
 *
 * <p>An input enters as the lower ends of its chances. Every term has at most one chance of each
 * input, so the truth exceeds the result by at most the product of their relative widths.
 */
public final class DoubleTables extends FlatTables {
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

  public DoubleTables(ContractionPlan plan, Agenda agenda) {
    super(plan, 2, agenda);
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
  public void solve(boolean dyadicsAllowed, Consumer<Solution<Interval>> result, Runnable giveUp) {
    run();
    Runnable fallBack =
        dyadicsAllowed ? () -> DyadicTables.solveRoughly(plan, agenda, result) : giveUp;
    agenda.either(() -> outOfRange, () -> releaseAnd(fallBack), () -> read(result));
  }

  @Override
  void setRow(int table, int privateInput) {
    boolean plain = privateInput == CoreFormula.NO_INPUT;
    fill(table, 1, plain ? 0 : enter(table, formula.of(privateInput, 0)));
  }

  @Override
  void setVariable(int table, int variable) {
    fill(table, enter(table, formula.of(variable, 0)), enter(table, formula.of(variable, 1)));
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
    agenda.either(() -> isSafe(product), () -> multiplyInRange(product), () -> outOfRange = true);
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
    roundings[c] = roundings[a] + roundings[b] + roundings(product);
    floor[c] = floor[a] + floor[b];
    ceiling[c] = ceiling[a] + ceiling[b] + summed;
    multiply(KERNEL, product, start(c));
  }

  /** Measures a table's exponents, and scales it by a power of two so that they straddle 0. */
  private void centre(int table) {
    double[] extremes = {Double.MAX_VALUE, 0};
    forEachChunk(
        table,
        2,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            extremes[0] = cells[i] > 0 && cells[i] < extremes[0] ? cells[i] : extremes[0];
            extremes[1] = cells[i] > extremes[1] ? cells[i] : extremes[1];
          }
        });
    agenda.then(() -> rescale(table, extremes[0], extremes[1]));
  }

  private void rescale(int table, double smallest, double largest) {
    int least = largest == 0 ? 0 : Math.getExponent(smallest);
    int most = largest == 0 ? 0 : Math.getExponent(largest) + 1;
    int shift = (least + most) / 2;
    double factor = Math.scalb(1.0, -shift);
    scale[table] += shift;
    floor[table] = least - shift;
    ceiling[table] = most - shift;
    forEachChunk(table, 8, (from, to) -> scale(from, to, factor));
  }

  private void scale(int from, int to, double factor) {
    for (int i = from; i < to; i++) {
      cells[i] *= factor;
    }
  }

  private void read(Consumer<Solution<Interval>> result) {
    List<Interval> drops = drops(Interval.ZERO);
    readPrivateInputs(8, (input, at) -> drops.set(input, bound(at, last(at))));
    readVariables(20, (v, at) -> drops.set(v, bound(at, start(at)).minus(bound(at, last(at)))));
    agenda.then(
        () -> {
          Solution<Interval> solution =
              new Solution<>(bound(plan.root(), start(plan.root())), drops);
          releaseAnd(() -> result.accept(solution));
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
