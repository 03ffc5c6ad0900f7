package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.DoubleInterval;
import dev.banzhaf.engine.arithmetic.RoundedChance;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * Tables whose clauses come in a few at a time, and a weighted sum of the drops at all those
 * stages.
 *
 * <p>Clauses with the same variables share a row. Its table begins as all ones, and each clause
 * multiplies the last cell by the chance that its private input fails. Then only the products on
 * the row's path to the root change. A stage's weight is added to the root's adjoint, and is not
 * passed down at once: an adjoint waits until its table is about to change, as it meets the same
 * factors until then. So a clause costs its path, once down and once up, and no stage costs a whole
 * pass.
 *
 * <p>Cells are sums of products of numbers from 0 to 1, and the weights add up to about 1 at most.
 * So counting the roundings bounds their error. A term of an adjoint has those of each table once
 * at most, and those of its own way down.
 */
public final class GrowingTables extends FlatTables {
  private static final Kernel KERNEL = new Kernel.Plain();

  private static final int NO_PRODUCT = -1;

  /** Below this chance, an input is taken off its row's cell by a compensated subtraction. */
  private static final double UNLIKELY = 0.25;

  /** One clause. Rows are numbered as they first come. The input may be none. */
  public record Arrival(int row, int privateInput) {}

  /** The weighted sums of the chance that no clause holds, and of each input's drop. */
  public record Sums(DoubleInterval fails, List<DoubleInterval> drops) {}

  private final List<Arrival> arrivals;
  private final List<RoundedChance> chances;

  /** By table: the product that it is a factor of. */
  private final int[] parent;

  /** By product: how many clauses had come when it was last on a path. */
  private final int[] reached;

  /** By table: the most roundings of any term in its adjoint, on the way down and while waiting. */
  private final long[] hops;

  /** By row: what rounding has left out of its last cell. */
  private final double[] residues;

  /** By clause: its row's last cell when it came, and that cell's adjoint since the one before. */
  private final double[] before;

  private final double[] waited;

  private int clauses;
  private int rows;
  private int stages;
  private double fails;

  /** Those of all tables together, and those that {@link #takeBack} may add. */
  private double roundings;

  private long backRoundings;

  /**
   * Begins with no clause. The plan should be one {@link ContractionPlan#forGrowth}. Its formula
   * gives only the rows' variables, and the chances are by input.
   */
  public GrowingTables(
      ContractionPlan plan, List<Arrival> arrivals, List<RoundedChance> chances, Agenda agenda) {
    super(plan, 3, agenda);
    this.arrivals = arrivals;
    this.chances = chances;
    List<Product> products = plan.products;
    int tables = plan.arities.size();
    parent = IntList.filled(tables, NO_PRODUCT);
    reached = new int[products.size()];
    hops = new long[tables];
    residues = new double[formula.rowCount()];
    before = new double[arrivals.size()];
    waited = new double[arrivals.size()];
    int rowCount = formula.rowCount();
    IntList variables = plan.variables;
    agenda.each(rowCount, this::setOne);
    agenda.each(variables.size(), i -> setVariable(rowCount + variables.get(i), variables.get(i)));
    agenda.each(products.size(), i -> contract(products.get(i)));
    agenda.each(tables, this::empty);
    agenda.eachBackward(products.size(), this::link);
  }

  /** About the units that all clauses take, if they come in this many stages. */
  public static void cost(
      ContractionPlan plan,
      List<Arrival> arrivals,
      int stages,
      Agenda agenda,
      LongConsumer result) {
    int[] loads = new int[plan.arities.size()];
    long[] units = {48L * arrivals.size()};
    agenda.each(arrivals, arrival -> loads[arrival.row]++);
    agenda.each(
        plan.products,
        p -> {
          long cells = 1L << p.arity();
          long once = 48 + (cells < Contraction.TILE ? 2 * cells : cells);
          loads[p.result()] = loads[p.left()] + loads[p.right()];
          units[0] += once * Math.min(stages, loads[p.result()]);
        });
    agenda.then(() -> result.accept(units[0]));
  }

  /** Lets the clauses below this number come. */
  public void grow(int end) {
    int from = clauses;
    IntList paths = new IntList();
    agenda.each(end - from, i -> addPath(arrivals.get(from + i).row, end, paths));
    agenda.then(
        () -> {
          int[] rising = paths.toArray();
          Arrays.sort(rising);
          agenda.eachBackward(rising.length, i -> passDown(plan.products.get(rising[i])));
          agenda.each(end - from, 8, i -> arrive(arrivals.get(from + i)));
          agenda.each(rising.length, i -> contract(plan.products.get(rising[i])));
        });
  }

  /** Counts the clauses so far as a stage. The weight may have been rounded twice. */
  public void weigh(double weight) {
    cells[start(adjoint(plan.root()))] += weight;
    fails += weight * cells[start(plan.root())];
    hops[plan.root()]++;
    stages++;
  }

  /** The chance that none of the clauses so far holds. */
  public DoubleInterval fails() {
    return around(cells[start(plan.root())], 0);
  }

  /** Gives the sums over the stages that were weighed since the last call. */
  public void read(Consumer<Sums> result) {
    agenda.eachBackward(plan.products.size(), i -> passDown(plan.products.get(i)));
    List<DoubleInterval> drops = drops(DoubleInterval.ZERO);
    agenda.then(() -> agenda.eachBackward(clauses, clause -> takeBack(clause, drops)));
    agenda.each(formula.rowCount(), row -> take(last(adjoint(row))));
    readVariables(20, (v, at) -> drops.set(v, difference(at, hops[formula.rowCount() + v])));
    agenda.then(
        () -> {
          Sums sums = new Sums(around(fails, stages), drops);
          fails = 0;
          result.accept(sums);
        });
  }

  /** For when nothing more will be asked. */
  public void release() {
    releaseAnd(() -> {});
  }

  /**
   * Multiplies the last cell by one more chance of failing. Kahan's summation leaves only errors
   * that are relative to the part taken off, so thousands of unlikely clauses cost few roundings.
   */
  @Override
  void setRow(int table, int privateInput) {
    RoundedChance chance = chance(privateInput);
    double old = cells[last(table)];
    if (chance.holds() < UNLIKELY) {
      double change = residues[table] - old * chance.holds();
      cells[last(table)] = old + change;
      residues[table] = change - (cells[last(table)] - old);
      roundings += 2 * chance.holds() * (chance.roundings() + 3);
    } else {
      cells[last(table)] = old * chance.fails();
      roundings += chance.mostRoundings() + (residues[table] == 0 ? 1 : 2);
      residues[table] = 0;
    }
  }

  @Override
  void setVariable(int table, int variable) {
    RoundedChance chance = chance(variable);
    fill(table, chance.fails(), chance.holds());
    roundings += chance.mostRoundings();
  }

  @Override
  void contract(Product product) {
    multiply(KERNEL, product, start(product.result()));
  }

  private RoundedChance chance(int input) {
    return input == CoreFormula.NO_INPUT ? RoundedChance.SURE : chances.get(input);
  }

  private void arrive(Arrival arrival) {
    before[clauses] = cells[last(arrival.row)];
    waited[clauses++] = take(last(adjoint(arrival.row)));
    setRow(arrival.row, arrival.privateInput);
    backRoundings += chance(arrival.privateInput).mostRoundings() + 2;
    if (arrival.row == rows) {
      rows++;
      roundings++; // for the residue
    }
  }

  /** Takes the adjoint of a row's last cell back to before a clause came. */
  private void takeBack(int clause, List<DoubleInterval> drops) {
    Arrival arrival = arrivals.get(clause);
    int cell = last(adjoint(arrival.row));
    if (arrival.privateInput != CoreFormula.NO_INPUT) {
      long more = hops[arrival.row] + backRoundings;
      drops.set(arrival.privateInput, around(before[clause] * cells[cell], more));
    }
    cells[cell] = waited[clause] + chance(arrival.privateInput).fails() * cells[cell];
    waited[clause] = 0;
    agenda.spend(8);
  }

  private void link(int index) {
    Product p = plan.products.get(index);
    parent[p.left()] = index;
    parent[p.right()] = index;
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
    inTurn(small, () -> empty(p.result()));
  }

  private void empty(int table) {
    fill(adjoint(table), 0, 0);
    hops[table] = 0;
  }

  /** The product is made apart and then added, so that a waiting adjoint is rounded only once. */
  private void passTo(Product p, boolean left, boolean small) {
    int factor = left ? p.left() : p.right();
    if (factor >= formula.rowCount() || factor < rows) {
      int scratch = 2 * (int) plan.cells();
      int apart = scratch - start(adjoint(factor));
      Product back = back(p, left);
      hops[factor] = Math.max(hops[factor], hops[p.result()] + roundings(back)) + 1;
      multiply(KERNEL, back, scratch);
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

  /** Empties a variable's adjoint, and gives its drop. */
  private DoubleInterval difference(int adjoint, long more) {
    return around(take(start(adjoint)), more).minus(around(take(last(adjoint)), more));
  }

  /** The spare roundings are those of a weight, of the last products, and of the count itself. */
  private DoubleInterval around(double sum, long more) {
    return DoubleInterval.around(sum, (long) roundings + more + 8);
  }
}
