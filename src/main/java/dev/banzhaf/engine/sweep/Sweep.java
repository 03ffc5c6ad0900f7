package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.Decimals;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.elimination.ContractionPlan;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.GrowingTables;
import dev.banzhaf.engine.elimination.GrowingTables.Sums;
import dev.banzhaf.engine.elimination.OrderSearch;
import dev.banzhaf.engine.elimination.TreeDecomposition;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Bounds each fact's power in a maximum. A level counts with the step from its weight down to the
 * next, and the last with its own weight, which alone may be negative.
 */
public final class Sweep {
  /** The cost of a sweep that is too large. */
  public static final long NEVER = Long.MAX_VALUE;

  /** Beyond this, the tables' own rounding would be in the way. */
  private static final double MAX_CELLS = 1 << 22;

  /** A load runs a sweep again as far as it had come, so none may take over some seconds. */
  private static final long MAX_UNITS = 1L << 31;

  /** A cell, its adjoint and some room to work in. */
  private static final int CELL_BYTES = 27;

  private static final int SEARCH_UNITS_PER_CLAUSE = 2_000;

  /** One weight, and how many clauses have it or a greater one. */
  public record Level(BigDecimal weight, int end) {}

  private final List<Level> levels;
  private final Agenda agenda;
  private final SweptFormula formula;
  private final Decimals decimals = new Decimals();

  /** The steps are divided by ten to this, so that they add up to 1 at most. */
  private final int exponent;

  private @Nullable ContractionPlan plan;
  private @Nullable Sums gains;
  private @Nullable Sums losses;

  /** Takes clauses and levels from the greatest weight down. Complete for later steps. */
  public Sweep(
      List<int[]> clauses, List<Level> levels, int factLimit, long entries, Agenda agenda) {
    this.levels = levels;
    this.agenda = agenda;
    formula = new SweptFormula(clauses, factLimit, entries, agenda);
    BigDecimal range = levels.get(0).weight.abs().add(least().abs());
    exponent = range.signum() == 0 ? 0 : range.precision() - range.scale();
  }

  /** Plans the tables, and gives about the units that {@link #run} will take, or {@link #NEVER}. */
  public void plan(long maxBytes, LongConsumer cost) {
    CoreFormula core = formula.core();
    OrderSearch.find(
        core,
        (long) SEARCH_UNITS_PER_CLAUSE * core.rowCount(),
        agenda,
        order -> {
          TreeDecomposition bags = new TreeDecomposition(core, order, agenda);
          agenda.either(
              () -> bags.cells() <= MAX_CELLS,
              () -> price(ContractionPlan.forGrowth(bags, agenda), maxBytes, cost),
              () -> cost.accept(NEVER));
        });
  }

  private void price(ContractionPlan made, long maxBytes, LongConsumer cost) {
    plan = made;
    GrowingTables.cost(
        made,
        levels.size(),
        agenda,
        units ->
            cost.accept(units > MAX_UNITS || CELL_BYTES * made.cells() > maxBytes ? NEVER : units));
  }

  /** After this, later steps may ask for {@link #power}. */
  public void run() {
    GrowingTables tables = new GrowingTables(Objects.requireNonNull(plan), agenda);
    agenda.each(
        levels.size(),
        16,
        i -> {
          Level level = levels.get(i);
          boolean last = i + 1 == levels.size();
          BigDecimal below = last ? least().min(BigDecimal.ZERO) : levels.get(i + 1).weight;
          tables.grow(level.end);
          agenda.then(() -> tables.weigh(scaled(level.weight.subtract(below))));
        });
    tables.read(sums -> gains = sums);
    if (least().signum() < 0) {
      agenda.then(() -> tables.weigh(scaled(least().negate())));
      tables.read(sums -> losses = sums);
    }
    agenda.then(tables::release);
  }

  /** Null for a fact in no clause. */
  public @Nullable Signed power(int fact) {
    if (!formula.has(fact)) {
      return null;
    }
    Interval others = formula.others(fact);
    if (!formula.isCommon(fact)) {
      return net(sums -> sums.drops().get(formula.input(fact)).times(others));
    }
    // The steps add up to the greatest weight. Where Q is small, this way nothing cancels.
    Signed top = unscaled(others, 0).times(levels.get(0).weight);
    return net(sums -> sums.holds().times(others))
        .meet(top.plus(net(sums -> sums.fails().times(others)).negate()));
  }

  /** The gains less the losses. */
  private Signed net(Function<Sums, Interval> part) {
    Signed gain = unscaled(part.apply(Objects.requireNonNull(gains)), exponent);
    return losses == null ? gain : gain.plus(unscaled(part.apply(losses), exponent).negate());
  }

  private BigDecimal least() {
    return levels.get(levels.size() - 1).weight;
  }

  private double scaled(BigDecimal step) {
    return step.scaleByPowerOfTen(-exponent).doubleValue();
  }

  private Signed unscaled(Interval part, int tens) {
    Interval chance = part.meet(Interval.CHANCE);
    return new Signed(
        decimals.of(chance.lo(), false).scaleByPowerOfTen(tens),
        decimals.of(chance.hi(), true).scaleByPowerOfTen(tens));
  }
}
