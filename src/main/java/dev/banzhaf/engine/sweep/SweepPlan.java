package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.DoubleInterval;
import dev.banzhaf.engine.arithmetic.RoundedChance;
import dev.banzhaf.engine.elimination.ContractionPlan;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.GrowingTables;
import dev.banzhaf.engine.elimination.GrowingTables.Sums;
import dev.banzhaf.engine.elimination.OrderSearch;
import dev.banzhaf.engine.elimination.TreeDecomposition;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The tables for a maximum's first stages, and passes through them at any chances. */
final class SweepPlan {
  /** Beyond this, the tables' own rounding would be in the way. */
  private static final double MAX_CELLS = 1 << 22;

  /** A load runs a pass again as far as it had come, so none may take over some seconds. */
  private static final long MAX_UNITS = 1L << 31;

  /** A cell, its adjoint and some room to work in. */
  private static final int CELL_BYTES = 27;

  private static final int SEARCH_UNITS_PER_CLAUSE = 2_000;

  /**
   * What one pass found, given the common facts.
   *
   * @param chances by input
   * @param stages how many it went through
   * @param fails Q after those
   * @param losses null unless it went through all stages, and the last one loses
   */
  record Pass(
      List<RoundedChance> chances,
      int stages,
      DoubleInterval fails,
      Sums gains,
      @Nullable Sums losses) {
    /** The weighted sum of an input's drops, or of Q for the common facts. */
    DoubleInterval gain(int input) {
      return part(gains, input);
    }

    DoubleInterval loss(int input) {
      return losses == null ? DoubleInterval.ZERO : part(losses, input);
    }

    private static DoubleInterval part(Sums sums, int input) {
      return input == SweptFormula.COMMON ? sums.fails() : sums.drops().get(input);
    }
  }

  final SweptFormula formula;

  /** How many of the stages it has. */
  final int count;

  private final Stages stages;
  private final Agenda agenda;
  private @Nullable ContractionPlan plan;
  private long cost = Sweep.NEVER;

  /** It is complete for later steps. */
  SweepPlan(Stages stages, int count, long maxBytes, Agenda agenda) {
    this.stages = stages;
    this.count = count;
    this.agenda = agenda;
    formula = new SweptFormula(stages, count, agenda);
    agenda.then(() -> order(formula.core(), maxBytes));
  }

  /** About the units of a pass through all its stages, or {@link Sweep#NEVER}. */
  long cost() {
    return cost;
  }

  /** Multiplies every fact's chance by t, and stops early once Q is proven below {@code enough}. */
  void pass(double t, double enough, Consumer<Pass> result) {
    List<RoundedChance> chances = new ArrayList<>(formula.inputCount());
    agenda.each(formula.inputCount(), 8, input -> chances.add(formula.chance(input, t)));
    GrowingTables tables =
        new GrowingTables(Objects.requireNonNull(plan), formula.arrivals(), chances, agenda);
    int[] done = {0};
    agenda.repeat(
        () -> {
          if (done[0] > 0) {
            tables.weigh(stages.step(done[0] - 1));
            if (done[0] == count || tables.fails().hi() < enough) {
              return false;
            }
          }
          tables.grow(stages.end(++done[0]));
          agenda.spend(8);
          return true;
        });
    tables.read(
        gains -> {
          Consumer<@Nullable Sums> finish =
              losses -> result.accept(new Pass(chances, done[0], tables.fails(), gains, losses));
          if (done[0] == stages.size() && stages.hasLoss()) {
            tables.weigh(stages.loss());
            tables.read(finish::accept);
          } else {
            finish.accept(null);
          }
        });
    agenda.then(tables::release);
  }

  private void order(CoreFormula core, long maxBytes) {
    OrderSearch.find(
        core,
        (long) SEARCH_UNITS_PER_CLAUSE * stages.end(count),
        agenda,
        order -> {
          TreeDecomposition bags = new TreeDecomposition(core, order, agenda);
          agenda.thenIf(
              () -> bags.cells() <= MAX_CELLS,
              () -> price(ContractionPlan.forGrowth(bags, agenda), maxBytes));
        });
  }

  private void price(ContractionPlan made, long maxBytes) {
    plan = made;
    agenda.thenIf(
        () -> CELL_BYTES * made.cells() <= maxBytes,
        () ->
            GrowingTables.cost(
                made,
                formula.arrivals(),
                count,
                agenda,
                units -> cost = units > MAX_UNITS ? Sweep.NEVER : units));
  }
}
