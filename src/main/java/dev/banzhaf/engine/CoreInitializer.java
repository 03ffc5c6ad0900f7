package dev.banzhaf.engine;

import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The setting of one task, and the first work on a new core: a layout, then tables or bounds. */
final class CoreInitializer {
  /** About the units that laying out and solving take for each row, when the tables are small. */
  private static final int ROW_COST = 300;

  /**
   * First bounds cost half as much as small tables, so they must be worth this many rounds' wait.
   */
  private static final double ROUNDS_WITHOUT_BOUNDS = 4;

  private static final int ALWAYS_AT_ONCE = 8;
  private static final long ORDERING_ALLOWANCE = 1 << 25;

  final Agenda agenda;
  final Effort effort;
  final Tuning tuning;

  /** The expansions made. */
  long steps;

  /** An order from before an edit, and the cells of the last one that was searched for. */
  @SuppressWarnings("ArrayRecordComponent")
  record Hint(int[] order, double freshCells) {}

  CoreInitializer(Agenda agenda, Effort effort, Tuning tuning) {
    this.agenda = agenda;
    this.effort = effort;
    this.tuning = tuning;
  }

  void placeholder(CoreFormula formula, Consumer<Core> result) {
    core(formula, EliminationOrder.NONE, CoreBounds.unknown(), Core.Turn.NONE, result);
  }

  /** The old core's work, over inputs with the same chances. */
  void takeOver(Core old, Node[] inputs, Consumer<Core> result) {
    CoreFormula formula =
        new CoreFormula(inputs, old.formula.shared, old.formula.rows, old.formula.own);
    CoreBounds known = old.bounds;
    Consumer<Core> inherit =
        core -> {
          core.refinement = old.refinement;
          core.incidence = old.incidence;
          core.recount();
          result.accept(core);
        };
    CoreBounds.of(
        inputs,
        known.fails,
        known.holds,
        known.gains,
        known.solved,
        agenda,
        bounds -> core(formula, old.layout, bounds, old.turn, inherit));
  }

  /**
   * Solves the formula if that takes a few rounds at most, and otherwise gives it its first bounds.
   */
  void start(CoreFormula formula, @Nullable Hint hint, Consumer<Core> result) {
    int rows = formula.rows.length;
    boolean tiny = rows <= ALWAYS_AT_ONCE && !tuning.isForced();
    double soon = ROUNDS_WITHOUT_BOUNDS * (double) effort.budget();
    if (!tiny && hint == null && (double) ROW_COST * rows > soon) {
      bound(formula, EliminationOrder.NONE, Core.Turn.LAY_OUT, result);
      return;
    }
    layOut(
        formula,
        hint,
        (layout, bags) -> {
          TableLimit size = TableLimit.ofDoubles(formula, this);
          Runnable later = () -> bound(formula, layout, firstTurn(formula, layout), result);
          if (bags.cells > size.usual() || (!tiny && bags.cells > soon / 2)) {
            later.run();
          } else {
            solve(
                bags, size, bounds -> core(formula, layout, bounds, Core.Turn.NONE, result), later);
          }
        });
  }

  Core.Turn firstTurn(CoreFormula formula, EliminationOrder layout) {
    double affordable =
        tuning.isForced()
            ? tuning.narrowCells()
            : Math.max(tuning.narrowCells(), (double) effort.budget()) + 64.0 * formula.rows.length;
    return layout.cells() <= affordable ? Core.Turn.SOLVE : Core.Turn.NONE;
  }

  /** Keeps a mended order unless a new one is likely to save more than it costs. */
  void layOut(
      CoreFormula formula,
      @Nullable Hint hint,
      BiConsumer<EliminationOrder, TreeDecomposition> result) {
    if (hint == null) {
      OrderSearch.find(
          formula,
          ORDERING_ALLOWANCE,
          agenda,
          order -> {
            TreeDecomposition bags = new TreeDecomposition(formula, order, agenda);
            agenda.then(
                () -> result.accept(new EliminationOrder(order, bags.cells, bags.cells), bags));
          });
      return;
    }
    TreeDecomposition bags = new TreeDecomposition(formula, hint.order, agenda);
    agenda.then(
        () -> {
          if (bags.cells <= 2 * hint.freshCells + 100.0 * formula.rows.length) {
            result.accept(new EliminationOrder(hint.order, bags.cells, hint.freshCells), bags);
          } else {
            layOut(formula, null, result);
          }
        });
  }

  private void solve(
      TreeDecomposition bags, TableLimit size, Consumer<CoreBounds> result, Runnable tooLarge) {
    ContractionPlan plan = new ContractionPlan(bags, agenda);
    agenda.then(
        () -> {
          if (!size.admits(plan, bags)) {
            tooLarge.run();
            return;
          }
          Consumer<Tables.Solution<Interval>> solved =
              solution -> divide(bags.formula, solution, result);
          DoubleTables.solve(
              plan,
              agenda,
              solved,
              () -> {
                if (bags.cells <= roughSize(bags.formula).usual()) {
                  DyadicTables.solveRoughly(plan, agenda, solved);
                } else {
                  tooLarge.run();
                }
              });
        });
  }

  /** For tables whose numbers are beyond the range of doubles. */
  TableLimit roughSize(CoreFormula formula) {
    return TableLimit.ofDyadics(formula, this, DyadicTables.ROUGH_BITS);
  }

  private void divide(
      CoreFormula formula, Tables.Solution<Interval> solution, Consumer<CoreBounds> result) {
    Interval fails = solution.none().meet(Interval.CHANCE);
    Interval inverse = Interval.ONE.over(fails);
    Interval[] gains = new Interval[formula.inputs.length];
    agenda.each(
        gains.length,
        i -> {
          gains[i] = solution.drops().get(i).times(inverse);
          agenda.spend(3);
        });
    steps++;
    CoreBounds.of(formula.inputs, fails, Interval.CHANCE, gains, true, agenda, result);
  }

  private void bound(
      CoreFormula formula, EliminationOrder layout, Core.Turn turn, Consumer<Core> result) {
    Incidence incidence = new Incidence(formula, agenda);
    Consumer<Core> keep =
        core -> {
          core.incidence = incidence;
          result.accept(core);
        };
    FirstBounds.of(formula, incidence, agenda, bounds -> core(formula, layout, bounds, turn, keep));
  }

  private void core(
      CoreFormula formula,
      EliminationOrder layout,
      CoreBounds bounds,
      Core.Turn turn,
      Consumer<Core> result) {
    int[] facts = {0};
    agenda.each(formula.inputs.length, i -> facts[0] += formula.inputs[i].factCount);
    agenda.then(() -> result.accept(new Core(formula, facts[0], layout, bounds, turn)));
  }
}
