package dev.banzhaf.engine;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Shannon expansions from one branch of a core down to a leaf that fits the tables, always on into
 * the side where the variable is absent. That side has fewer rows and more of the mass.
 */
final class ShannonDescent {
  /** A dive that has found no leaf after this much work ends, so that a load has little to redo. */
  private static final long MAX_UNITS = 1 << 26;

  /** The literals from the root: those given, then one for each expansion. */
  final IntList path;

  private final Core core;
  private final CoreInitializer work;
  private final Agenda agenda;
  private final TableLimit size;
  private final byte[] values;
  private final long started;
  private int[] order;
  private int rowsWhenOrdered;

  ShannonDescent(Core core, int[] start, TableLimit size, CoreInitializer work) {
    this.core = core;
    this.work = work;
    this.size = size;
    agenda = work.agenda;
    path = IntList.of(start);
    values = core.formula.assign(start);
    started = agenda.spent();
    order = core.layout.order();
    rowsWhenOrdered = core.formula.rows.length;
    agenda.spend(start.length);
  }

  /** Gives the leaf's plan, or null if it gave up at the end of {@link #path}. */
  void run(Consumer<@Nullable ContractionPlan> result) {
    descend(core.formula, result);
  }

  private void descend(CoreFormula above, Consumer<@Nullable ContractionPlan> result) {
    above.restrict(
        values,
        agenda,
        formula -> {
          TreeDecomposition bags = new TreeDecomposition(formula, order, agenda);
          agenda.then(() -> improve(bags, best -> branch(best, result)));
        });
  }

  /** An order found for many more rows than are left is seldom still a good one. */
  private void improve(TreeDecomposition bags, Consumer<TreeDecomposition> result) {
    CoreFormula formula = bags.formula;
    if (bags.cells <= size.usual() || formula.rows.length > rowsWhenOrdered * 0.8) {
      result.accept(bags);
      return;
    }
    rowsWhenOrdered = formula.rows.length;
    OrderSearch.find(
        formula,
        0,
        agenda,
        found -> {
          TreeDecomposition other = new TreeDecomposition(formula, found, agenda);
          agenda.then(
              () -> {
                TreeDecomposition best = other.cells < bags.cells ? other : bags;
                order = best.order;
                result.accept(best);
              });
        });
  }

  private void branch(TreeDecomposition bags, Consumer<@Nullable ContractionPlan> result) {
    if (bags.cells <= size.usual()) {
      leaf(
          bags,
          result,
          () -> Pivot.choose(bags, core.incidence(), agenda, pivot -> expand(bags, pivot, result)));
      return;
    }
    Pivot.choose(
        bags,
        core.incidence(),
        agenda,
        pivot -> {
          // Below that share, the two branches together cost half as much again as the whole.
          if (pivot.share() < 0.5 && bags.cells <= size.most()) {
            leaf(bags, result, () -> expand(bags, pivot, result));
          } else {
            expand(bags, pivot, result);
          }
        });
  }

  private void leaf(
      TreeDecomposition bags, Consumer<@Nullable ContractionPlan> result, Runnable tooLarge) {
    ContractionPlan plan = new ContractionPlan(bags, agenda);
    agenda.then(
        () -> {
          if (plan.variables.isEmpty() || size.admits(plan, bags)) {
            work.steps++;
            result.accept(plan);
          } else {
            tooLarge.run();
          }
        });
  }

  private void expand(
      TreeDecomposition bags, Pivot pivot, Consumer<@Nullable ContractionPlan> result) {
    if (pivot.variable() < 0) {
      leaf(bags, result, () -> {});
      return;
    }
    path.add(2 * pivot.variable());
    values[pivot.variable()] = 0;
    work.steps++;
    if (agenda.spent() - started > MAX_UNITS) {
      result.accept(null);
    } else {
      descend(bags.formula, result);
    }
  }
}
