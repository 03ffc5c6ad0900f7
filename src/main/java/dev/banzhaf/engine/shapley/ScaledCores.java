package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.bounds.CoreBounds;
import dev.banzhaf.engine.bounds.FirstBounds;
import dev.banzhaf.engine.bounds.Incidence;
import dev.banzhaf.engine.bounds.TableLimit;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.RankedBounds;
import dev.banzhaf.engine.elimination.ContractionPlan;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.DoubleTables;
import dev.banzhaf.engine.elimination.EliminationOrder;
import dev.banzhaf.engine.elimination.TreeDecomposition;
import dev.banzhaf.engine.work.Agenda;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives a core the numbers of one point, with the rows, order and plan that all points share. It is
 * solved if that costs little more than its first bounds. Else it gets those, and may never need
 * more.
 */
final class ScaledCores {
  /** Tables are cheap within this many times the cells that a row costs in any. */
  private static final double CHEAP = 4;

  /** A small core counts as having this many more rows. */
  private static final int SPARE_ROWS = 64;

  private static final int MAX_PLANS = 1_024;

  private final boolean inDoubles;
  private final TaskContext context;
  private final Agenda agenda;

  /** Only looked up, so its hash order reaches nothing. */
  private final Map<Core, ContractionPlan> plans = new HashMap<>();

  /** At a higher precision than doubles a core is solved later, so it only gets first bounds. */
  ScaledCores(boolean inDoubles, TaskContext context) {
    this.inDoubles = inDoubles;
    this.context = context;
    agenda = context.agenda();
  }

  void over(Core shape, Node[] inputs, Consumer<Node> result) {
    Draft draft = new Draft(shape.formula().over(inputs), inputs, shape.state().order(), result);
    double cheap =
        CHEAP * context.tuning().narrowCellsPerRow() * (draft.formula.rowCount() + SPARE_ROWS);
    TableLimit limit = TableLimit.ofDoubles(draft.formula, context);
    ContractionPlan known = plans.get(shape);
    if (known != null) {
      draft.solve(known.over(draft.formula));
    } else if (!inDoubles || draft.order.cells() > Math.min(cheap, limit.usual())) {
      draft.bound();
    } else {
      TreeDecomposition bags =
          new TreeDecomposition(shape.formula(), draft.order.variables(), agenda);
      ContractionPlan plan = new ContractionPlan(bags, agenda);
      Runnable solve =
          () -> {
            if (plans.size() < MAX_PLANS) {
              plans.put(shape, plan);
            }
            draft.solve(plan.over(draft.formula));
          };
      agenda.either(() -> limit.admits(plan, bags), solve, draft::bound);
    }
  }

  private final class Draft {
    private final CoreFormula formula;
    private final Node[] inputs;
    private final EliminationOrder order;
    private final Consumer<Node> result;

    Draft(CoreFormula formula, Node[] inputs, EliminationOrder order, Consumer<Node> result) {
      this.formula = formula;
      this.inputs = inputs;
      this.order = order;
      this.result = result;
    }

    /** An integral needs no relative precision in its tiny parts. */
    void solve(ContractionPlan plan) {
      new DoubleTables(plan, agenda)
          .solveUnscaled(solution -> finish(CoreBounds.of(solution, agenda), null));
    }

    void bound() {
      Incidence incidence = new Incidence(formula, agenda);
      FirstBounds.of(formula, incidence, agenda, bounds -> finish(bounds, incidence));
    }

    private void finish(CoreBounds bounds, @Nullable Incidence incidence) {
      Turn turn = inDoubles && !bounds.solved() ? Turn.first(formula, order, context) : Turn.NONE;
      RankedBounds.of(
          inputs,
          bounds,
          agenda,
          ranked -> {
            CoreState state = new CoreState(order, ranked, turn, null, null);
            result.accept(new Core(formula, inputs, state, incidence));
          });
    }
  }
}
