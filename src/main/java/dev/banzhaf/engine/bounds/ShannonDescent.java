package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.elimination.ContractionPlan;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.EliminationOrder;
import dev.banzhaf.engine.elimination.Literals;
import dev.banzhaf.engine.elimination.OrderSearch;
import dev.banzhaf.engine.elimination.TreeDecomposition;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one way that a core is cut into branches: Shannon expansions from one branch down to one that
 * fits the tables.
 *
 * <p>It always goes on into the side where the pivot is absent, which has fewer rows and more of
 * the mass. A descent from the whole core that expands on x and then on y ends at the branch (x=0,
 * y=0), and leaves (x=1) and (x=0, y=1) open. The three cover every world once, so nothing is lost
 * or counted twice, whichever pivots are chosen.
 */
public final class ShannonDescent {
  /**
   * A descent that has not arrived after this much work ends, so that a load has little to redo.
   */
  private static final long MAX_UNITS = 1 << 26;

  /** An order is searched for again once no more than this part of its rows is left. */
  private static final double STALE_ORDER = 0.8;

  /**
   * A pivot in a part s of the cells gives two branches of 1 - s/2 of them each. Below this part
   * they cost over 1.5 times the whole, so a branch that fits at all is solved as it is.
   */
  private static final double USEFUL_PART = 0.5;

  private final Agenda agenda;
  private final Supplier<Incidence> incidence;
  private final TableLimit limit;
  private final Consumer<Arrival> result;
  private final IntList path = new IntList();
  private byte[] values = {};
  private int[] order = {};
  private int rowsWhenOrdered;
  private int startDepth;
  private long started;

  /**
   * Where a descent ended.
   *
   * @param path the literals from the root: those that it began with, then one for each expansion
   * @param plan for the branch at the end of the path; null if the descent gave up there
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Arrival(int[] path, int startDepth, @Nullable ContractionPlan plan) {
    /** The expansions made, and one for a branch that will be solved. */
    public int steps() {
      return path.length - startDepth + (plan == null ? 0 : 1);
    }

    /** Visits the places in the path whose other sides are left open. */
    public void forEachExpansion(Agenda agenda, IntConsumer depth) {
      agenda.each(path.length - startDepth, i -> depth.accept(startDepth + i));
    }
  }

  /** The incidence is asked for only if a pivot is needed. */
  public ShannonDescent(
      Supplier<Incidence> incidence, TableLimit limit, Agenda agenda, Consumer<Arrival> result) {
    this.incidence = incidence;
    this.limit = limit;
    this.agenda = agenda;
    this.result = result;
  }

  /** Descends from the branch at the end of a path. Call it once. */
  public void from(CoreFormula formula, EliminationOrder known, int[] start) {
    Arrays.stream(start).forEach(path::add);
    values = formula.assign(start);
    order = known.variables();
    rowsWhenOrdered = formula.rowCount();
    startDepth = start.length;
    started = agenda.spent();
    agenda.spend(start.length);
    descend(formula);
  }

  private void descend(CoreFormula formula) {
    formula.restrict(values, agenda, rest -> measure(rest, order, this::improveOrder));
  }

  private void measure(CoreFormula formula, int[] by, Consumer<TreeDecomposition> next) {
    TreeDecomposition bags = new TreeDecomposition(formula, by, agenda);
    agenda.then(() -> next.accept(bags));
  }

  /** An order found for many more rows than are left is seldom still a good one. */
  private void improveOrder(TreeDecomposition bags) {
    CoreFormula formula = bags.formula();
    if (bags.cells() <= limit.usual() || formula.rowCount() > rowsWhenOrdered * STALE_ORDER) {
      decide(bags);
      return;
    }
    rowsWhenOrdered = formula.rowCount();
    Consumer<TreeDecomposition> better =
        other -> decide(other.cells() < bags.cells() ? other : bags);
    OrderSearch.find(formula, 0, agenda, found -> measure(formula, found, better));
  }

  private void decide(TreeDecomposition bags) {
    order = bags.order();
    if (bags.cells() <= limit.usual()) {
      tryTables(bags, () -> Pivot.choose(bags, incidence.get(), agenda, at -> expand(bags, at)));
    } else {
      Pivot.choose(bags, incidence.get(), agenda, pivot -> expandIfUseful(bags, pivot));
    }
  }

  private void expandIfUseful(TreeDecomposition bags, Pivot pivot) {
    if (pivot.part() < USEFUL_PART && bags.cells() <= limit.most()) {
      tryTables(bags, () -> expand(bags, pivot));
    } else {
      expand(bags, pivot);
    }
  }

  private void tryTables(TreeDecomposition bags, Runnable tooLarge) {
    ContractionPlan plan = new ContractionPlan(bags, agenda);
    agenda.either(
        () -> !plan.hasVariables() || limit.admits(plan, bags), () -> arrive(plan), tooLarge);
  }

  private void expand(TreeDecomposition bags, Pivot pivot) {
    if (pivot.variable() < 0) {
      tryTables(bags, () -> {}); // with no variable left, any plan is taken
      return;
    }
    path.add(Literals.absent(pivot.variable()));
    values[pivot.variable()] = 0;
    if (agenda.spent() - started > MAX_UNITS) {
      arrive(null);
    } else {
      descend(bags.formula());
    }
  }

  private void arrive(@Nullable ContractionPlan plan) {
    result.accept(new Arrival(path.toArray(), startDepth, plan));
  }
}
