package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.work.Agenda;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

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
 *
 * <p>Chances near 0 or 1 soon spread a table's cells beyond any one scale, though the small ones
 * hardly matter. So where chances are not 1/2, the tables are first left <em>unscaled</em>. Cells
 * and adjoints are then at most 1, and all underflows together are below {@link #TINY}.
 */
public final class DoubleTables extends FlatTables {
  private static final Kernel KERNEL = new Kernel.Plain();

  /** More than 2^70 underflows, or chances that are taken as 0, could add up to. */
  public static final double TINY = 0x1p-900;

  /** Exponents within this of 0 stay well inside a double's range, which ends at -1022. */
  private static final int SAFE = 980;

  /**
   * Unscaled tables are trusted for a Q from here up, beside which their underflows are nothing.
   */
  private static final double ENOUGH = 0x1p-700;

  /** The inputs' chances to a double's precision, or null for those of the formula. */
  private final @Nullable Chances<Dyadic> fine;

  /** By table: its cells stand for themselves times 2^this. */
  private final long[] scale;

  private final long[] roundings;

  /** Every cell is 0, or from 2^floor to 2^ceiling. */
  private final int[] floor;

  private final int[] ceiling;
  private long inputError = Real.ONE;

  /** The same for fine chances: about the sum of their relative widths. */
  private double spread;

  private @Nullable Unscaled given;
  private long givenRoundings;
  private boolean unscaled;
  private boolean outOfRange;

  public DoubleTables(ContractionPlan plan, Agenda agenda) {
    this(plan, null, agenda);
  }

  public DoubleTables(ContractionPlan plan, @Nullable Chances<Dyadic> fine, Agenda agenda) {
    super(plan, 2, agenda);
    this.fine = fine;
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
    Runnable fallBack =
        dyadicsAllowed ? () -> DyadicTables.solveRoughly(plan, agenda, result) : giveUp;
    solveOr(fallBack, () -> read(Interval.ZERO, this::bound, Interval::minus, result));
  }

  /** For fine chances. The fall-back is for numbers beyond the range of doubles. */
  public void solveFinely(Consumer<Solution<Dyadic>> result, Runnable fallBack) {
    Arithmetic<Dyadic> math = Arithmetic.ofDyadics(Precision.FINE, agenda);
    solveOr(fallBack, () -> read(Dyadic.ZERO, this::fineBound, math::minus, result));
  }

  /** A core's numbers in doubles, where no difference below {@link #TINY} matters. */
  public interface Unscaled {
    double chance(int input, int value);

    void drop(int input, double lo, double hi);

    void fails(double lo, double hi);
  }

  /**
   * Takes other chances than the formula's, which were rounded this many times in all. The bounds
   * on a drop are rounded once more, to nearest.
   */
  public void solveUnscaled(Unscaled numbers, long inputRoundings) {
    given = numbers;
    givenRoundings = inputRoundings;
    unscaled = true;
    run();
    readPrivateInputs(
        4, (input, at) -> numbers.drop(input, least(at, last(at)), most(at, last(at))));
    readVariables(
        8,
        (v, at) ->
            numbers.drop(
                v,
                Math.max(0, least(at, start(at)) - most(at, last(at))),
                most(at, start(at)) - least(at, last(at))));
    int root = plan.root();
    agenda.then(
        () -> releaseAnd(() -> numbers.fails(least(root, start(root)), most(root, start(root)))));
  }

  private void solveOr(Runnable fallBack, Runnable read) {
    Runnable scaled =
        () -> {
          unscaled = false;
          inputError = Real.ONE;
          spread = 0;
          run();
          agenda.either(() -> outOfRange, () -> releaseAnd(fallBack), read);
        };
    if (formula.isEven()) {
      scaled.run();
    } else {
      unscaled = true;
      run();
      agenda.either(() -> !outOfRange && cells[start(plan.root())] >= ENOUGH, read, scaled);
    }
  }

  @Override
  void setRow(int table, int privateInput) {
    boolean plain = privateInput == CoreFormula.NO_INPUT;
    fill(table, 1, plain ? 0 : enter(table, privateInput, 0));
  }

  @Override
  void setVariable(int table, int variable) {
    fill(table, enter(table, variable, 0), enter(table, variable, 1));
  }

  private double enter(int table, int input, int value) {
    if (given != null) {
      return given.chance(input, value);
    }
    Interval chance = formula.of(input, value);
    if (chance.isZero() || (unscaled && Real.exponent(chance.hi()) < -SAFE)) {
      return 0;
    }
    int exponent = Real.exponent(chance.lo());
    floor[table] = Math.min(floor[table], exponent);
    outOfRange |= !unscaled && exponent < -SAFE;
    if (fine != null) {
      return outOfRange ? 0 : enterFinely(fine.of(input, value).trim(53));
    }
    if (!chance.isExact() && !outOfRange) {
      inputError = Real.times(inputError, Real.over(chance.hi(), chance.lo(), true), true);
    }
    return Real.toDouble(chance.lo(), false);
  }

  private double enterFinely(Dyadic chance) {
    double lo = chance.lo().doubleValue();
    spread += (chance.hi().doubleValue() - lo) / lo;
    outOfRange |= !(spread < 1);
    agenda.spend(8);
    return Math.scalb(lo, (int) chance.exponent());
  }

  @Override
  void contract(Product product) {
    if (outOfRange) {
      return;
    }
    if (unscaled || isSafe(product)) {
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
    floor[c] = unscaled ? 0 : floor[a] + floor[b];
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

  /** Bounds one cell of a table. */
  private interface Cell<N> {
    N bound(int table, int cell);
  }

  private <N> void read(
      N zero, Cell<N> cell, BinaryOperator<N> minus, Consumer<Solution<N>> result) {
    List<N> drops = drops(zero);
    readPrivateInputs(8, (input, at) -> drops.set(input, cell.bound(at, last(at))));
    readVariables(
        20,
        (v, at) -> drops.set(v, minus.apply(cell.bound(at, start(at)), cell.bound(at, last(at)))));
    agenda.then(
        () -> {
          Solution<N> solution = new Solution<>(cell.bound(plan.root(), start(plan.root())), drops);
          releaseAnd(() -> result.accept(solution));
        });
  }

  private Interval bound(int table, int cell) {
    long hi = Real.of(most(table, cell), scale[table], true);
    return new Interval(
        Real.of(least(table, cell), scale[table], false), Real.times(hi, inputError, true));
  }

  /** With a sum s below 1, the product of the relative widths is at most 1 + 1.8 s. */
  private Dyadic fineBound(int table, int cell) {
    double hi = most(table, cell) * (1 + 2 * spread + 0x1p-50);
    return Dyadic.of(least(table, cell), hi, scale[table]).trim(Precision.FINE.bits());
  }

  private double least(int table, int cell) {
    return Math.max(0, cells[cell] * (1 - error(table)) - (unscaled ? TINY : 0));
  }

  private double most(int table, int cell) {
    return cells[cell] * (1 + error(table)) + (unscaled ? TINY : 0);
  }

  /** Twice the first-order error covers the higher orders, and the roundings of a bound. */
  private double error(int table) {
    return (roundings[table] + givenRoundings + 2) * 0x1p-52;
  }
}
