package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * Tables whose rows come in a few at a time, and a weighted sum of the drops at all those stages.
 *
 * <p>A row that has not come has a table of ones. When it comes, only the products on its path to
 * the root change. A stage's weight is added to the root's adjoint, and is not passed down at once:
 * an adjoint waits until its table is about to change, as it meets the same factors until then. So
 * a row costs its path, once down and once up, and no stage costs a whole pass.
 *
 * <p>Cells are sums of products of numbers from 0 to 1, and the weights add up to about 1 at most.
 * So one count of roundings bounds the relative error, and underflow adds less than {@link #TINY}.
 * Each input's chance of holding must be exact.
 */
public final class GrowingTables extends FlatTables {
  private static final Kernel KERNEL = new Kernel.Plain();

  /** More than 2^100 underflows could add up to. */
  private static final double TINY = 0x1p-900;

  private static final int NO_PRODUCT = -1;

  /**
   * The weighted sums of the chances that some row holds and that none does, and of each input's
   * drop.
   */
  public record Sums(Interval holds, Interval fails, List<Interval> drops) {}

  /** By table: the product that it is a factor of. */
  private final int[] parent;

  /** By product: how many rows had come when it was last on a path. */
  private final int[] reached;

  /** By table: the most roundings on the way from the root's adjoint to its own. */
  private final long[] hops;

  private int rows;
  private long roundings;
  private long mostHops;
  private double weights;
  private double fails;

  /** Begins with no row. The plan should be one {@link ContractionPlan#forGrowth}. */
  public GrowingTables(ContractionPlan plan, Agenda agenda) {
    super(plan, 3, agenda);
    List<Product> products = plan.products;
    int tables = plan.arities.size();
    parent = IntList.filled(tables, NO_PRODUCT);
    reached = new int[products.size()];
    hops = new long[tables];
    int rowCount = formula.rowCount();
    IntList variables = plan.variables;
    agenda.each(rowCount, this::setOne);
    agenda.each(variables.size(), i -> setVariable(rowCount + variables.get(i), variables.get(i)));
    agenda.each(products.size(), i -> contract(products.get(i)));
    agenda.each(tables, table -> fill(adjoint(table), 0, 0));
    agenda.eachBackward(products.size(), this::link);
  }

  /** About the units that all rows take, if they come in this many stages. */
  public static void cost(ContractionPlan plan, int stages, Agenda agenda, LongConsumer result) {
    long[] units = {0};
    agenda.each(
        plan.products,
        p -> {
          long cells = 1L << p.arity();
          long once = 48 + (cells < Contraction.TILE ? 2 * cells : cells);
          units[0] += once * Math.min(stages, plan.loads.get(p.result()));
        });
    agenda.then(() -> result.accept(units[0]));
  }

  /** Lets the rows below this number come. */
  public void grow(int end) {
    int from = rows;
    IntList paths = new IntList();
    agenda.each(end - from, i -> addPath(from + i, end, paths));
    agenda.then(
        () -> {
          int[] rising = paths.toArray();
          Arrays.sort(rising);
          agenda.eachBackward(rising.length, i -> passDown(plan.products.get(rising[i])));
          agenda.each(end - from, i -> setRow(rows, formula.privateInput(rows++)));
          agenda.each(rising.length, i -> contract(plan.products.get(rising[i])));
        });
  }

  /** Counts the rows so far as a stage. The weight may have been rounded twice. */
  public void weigh(double weight) {
    cells[start(adjoint(plan.root()))] += weight;
    weights += weight;
    fails += weight * cells[start(plan.root())];
    roundings++;
  }

  /** Gives the sums over the stages that were weighed since the last call. */
  public void read(Consumer<Sums> result) {
    agenda.eachBackward(plan.products.size(), i -> passDown(plan.products.get(i)));
    List<Interval> drops = drops(Interval.ZERO);
    readPrivateInputs(8, (input, at) -> drops.set(input, difference(take(last(at)), 0)));
    readVariables(20, (v, at) -> drops.set(v, difference(take(start(at)), take(last(at)))));
    agenda.then(
        () -> {
          Sums sums = new Sums(difference(weights, fails), difference(fails, 0), drops);
          weights = 0;
          fails = 0;
          result.accept(sums);
        });
  }

  /** For when nothing more will be asked. */
  public void release() {
    releaseAnd(() -> {});
  }

  @Override
  void setRow(int table, int privateInput) {
    fill(table, 1, privateInput == CoreFormula.NO_INPUT ? 0 : failing(privateInput));
  }

  @Override
  void setVariable(int table, int variable) {
    fill(table, failing(variable), holding(variable));
  }

  @Override
  void contract(Product product) {
    multiply(KERNEL, product, start(product.result()));
  }

  private double holding(int input) {
    return Real.toDouble(formula.of(input, 1).lo(), false);
  }

  private double failing(int input) {
    double holding = holding(input);
    double failing = 1 - holding;
    roundings += 1 - failing == holding ? 0 : 1;
    return failing;
  }

  private void link(int index) {
    Product p = plan.products.get(index);
    parent[p.left()] = index;
    parent[p.right()] = index;
    hops[p.left()] = hops[p.result()] + roundings(back(p, true)) + 1;
    hops[p.right()] = hops[p.result()] + roundings(back(p, false)) + 1;
    mostHops = Math.max(mostHops, Math.max(hops[p.left()], hops[p.right()]));
    roundings += roundings(p);
    agenda.spend(8);
  }

  private void addPath(int row, int end, IntList paths) {
    for (int p = parent[row]; p != NO_PRODUCT && reached[p] != end; ) {
      reached[p] = end;
      paths.add(p);
      p = parent[plan.products.get(p).result()];
      agenda.spend(4);
    }
  }

  /** Empties a product's adjoint into those of its factors. */
  private void passDown(Product p) {
    boolean small = 1 << p.arity() < Contraction.TILE;
    inTurn(small, () -> passTo(p, true, small));
    inTurn(small, () -> passTo(p, false, small));
    inTurn(small, () -> fill(adjoint(p.result()), 0, 0));
  }

  /** The product is made apart and then added, so that a waiting adjoint is rounded only once. */
  private void passTo(Product p, boolean left, boolean small) {
    int factor = left ? p.left() : p.right();
    if (factor >= formula.rowCount() || (factor < rows && formula.hasPrivateInput(factor))) {
      int scratch = 2 * (int) plan.cells();
      int apart = scratch - start(adjoint(factor));
      multiply(KERNEL, back(p, left), scratch);
      if (small) {
        add(start(adjoint(factor)), last(adjoint(factor)) + 1, apart);
      } else {
        forEachChunk(adjoint(factor), 8, (from, to) -> add(from, to, apart));
      }
    }
  }

  /** A large product takes steps of its own, and what follows has to wait for them. */
  private void inTurn(boolean atOnce, Runnable work) {
    if (atOnce) {
      work.run();
    } else {
      agenda.then(work);
    }
  }

  private void add(int from, int to, int apart) {
    for (int i = from; i < to; i++) {
      cells[i] += cells[i + apart];
    }
  }

  private double take(int cell) {
    double value = cells[cell];
    cells[cell] = 0;
    return value;
  }

  /**
   * Of two sums, where the truth is not negative. A term of either has the roundings of each table
   * once, and one for each stage that it waits through. The factor covers the higher orders, and
   * the spare roundings those of the weights and of this method.
   */
  private Interval difference(double a, double b) {
    double error = (roundings + mostHops + 12) * 0x1.1p-53 * (a + b) + TINY;
    return new Interval(
        Real.of(Math.max(0, a - b - error), 0, false), Real.of(a - b + error, 0, true));
  }
}
