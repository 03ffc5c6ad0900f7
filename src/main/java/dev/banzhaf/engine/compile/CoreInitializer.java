package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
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
import dev.banzhaf.engine.elimination.Solution;
import dev.banzhaf.engine.elimination.TreeDecomposition;
import dev.banzhaf.engine.work.Agenda;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The first work on one new core. If solving it takes a few rounds at most, it is solved at once.
 * Otherwise it gets its {@link FirstBounds}, so that the rebuild can end and a list be published.
 */
final class CoreInitializer {
  /** About the units that ordering and solving take for each row, when the tables are small. */
  private static final double ROW_UNITS = 300;

  /**
   * First bounds cost half as much as small tables, so they must be worth this many rounds' wait.
   */
  private static final double ROUNDS_WITHOUT_BOUNDS = 4;

  /** A core that holds less often than this has drops that are small beside its Q. */
  private static final long RARELY = Real.twoTo(-10);

  private final CoreFormula formula;
  private final Node[] inputs;
  private final Atoms atoms;
  private final TaskContext context;
  private final Agenda agenda;
  private final Consumer<Node> result;
  private @Nullable Incidence incidence;

  CoreInitializer(
      CoreFormula formula, Node[] inputs, Atoms atoms, TaskContext context, Consumer<Node> result) {
    this.formula = formula;
    this.inputs = inputs;
    this.atoms = atoms;
    this.context = context;
    this.result = result;
    agenda = context.agenda();
  }

  /** A core with no bounds, which the next pass will open again. */
  void placeholder() {
    finish(EliminationOrder.NONE, RankedBounds.placeholder(), Turn.NONE);
  }

  /** The old core's work, over the new inputs in its own order. They have the same chances. */
  void takeOver(Core old, Node[] inOldOrder) {
    CoreBounds known = old.bounds();
    CoreBounds bounds = CoreBounds.of(known.fails(), known.holds(), known.gains(), known.solved());
    RankedBounds.of(
        inOldOrder, bounds, agenda, ranked -> finish(() -> old.over(inOldOrder, ranked)));
  }

  /** Starts from an order of before the edit, if one is known. */
  void start(EliminationOrder mended) {
    if (mended.isKnown()) {
      mended.keepOrFind(formula, agenda, this::solveIfQuick);
    } else if (context.shapeOnly() || isQuick(ROW_UNITS * formula.rowCount())) {
      EliminationOrder.find(formula, agenda, this::solveIfQuick);
    } else {
      bound(EliminationOrder.NONE, Turn.ORDER);
    }
  }

  private boolean isQuick(double units) {
    return formula.rowCount() <= context.tuning().tinyRows()
        || units <= ROUNDS_WITHOUT_BOUNDS * (double) context.budget();
  }

  private void solveIfQuick(EliminationOrder order, TreeDecomposition bags) {
    if (context.shapeOnly()) {
      Interval[] gains = new Interval[inputs.length];
      Arrays.fill(gains, Interval.CHANCE);
      atoms.countStep();
      rank(order, new CoreBounds(Interval.CHANCE, Interval.CHANCE, gains, true), Turn.NONE);
      return;
    }
    TableLimit limit = TableLimit.ofDoubles(formula, context);
    Runnable later = () -> bound(order, Turn.first(formula, order, context));
    if (bags.cells() > limit.usual() || !isQuick(2 * bags.cells())) {
      later.run();
      return;
    }
    boolean dyadicsFit = bags.cells() <= TableLimit.ofRoughDyadics(formula, context).usual();
    ContractionPlan plan = new ContractionPlan(bags, agenda);
    Consumer<Solution<Interval>> solved = solution -> solved(order, solution);
    Runnable solve = () -> new DoubleTables(plan, agenda).solve(dyadicsFit, solved, later);
    agenda.either(() -> limit.admits(plan, bags), solve, later);
  }

  private void solved(EliminationOrder order, Solution<Interval> solution) {
    CoreBounds bounds = CoreBounds.of(solution, agenda);
    atoms.countStep();
    if (formula.isEven() || !hasSmallDifferences(bounds)) {
      rank(order, bounds, Turn.NONE);
    } else {
      Incidence rows = new Incidence(formula, agenda);
      FirstBounds.of(formula, rows, agenda, first -> rank(order, bounds.meet(first), Turn.NONE));
    }
  }

  /**
   * Tables get drops and 1 - Q by subtraction. Where those are small or 0, first bounds do better.
   */
  private boolean hasSmallDifferences(CoreBounds bounds) {
    return bounds.holds().lo() < RARELY
        || Arrays.stream(inputs)
            .anyMatch(input -> input.holds().isZero() || input.fails().isZero());
  }

  private void bound(EliminationOrder order, Turn turn) {
    incidence = new Incidence(formula, agenda);
    FirstBounds.of(
        formula,
        incidence,
        agenda,
        bounds -> rank(order, bounds, bounds.solved() ? Turn.NONE : turn));
  }

  private void rank(EliminationOrder order, CoreBounds bounds, Turn turn) {
    RankedBounds.of(inputs, bounds, agenda, ranked -> finish(order, ranked, turn));
  }

  private void finish(EliminationOrder order, RankedBounds bounds, Turn turn) {
    CoreState state = new CoreState(order, bounds, turn, null, null);
    finish(() -> new Core(formula, inputs, state, incidence));
  }

  private void finish(Supplier<Core> core) {
    agenda.each(inputs.length, i -> {}); // pays for counting its facts
    agenda.then(() -> deliver(core.get()));
  }

  private void deliver(Core core) {
    agenda.each(inputs.length, i -> {}); // pays for the tree's linking each input to it
    agenda.then(() -> result.accept(core));
  }
}
