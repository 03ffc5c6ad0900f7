package dev.banzhaf.engine.sweep;

import static dev.banzhaf.engine.arithmetic.DoubleInterval.exactly;
import static dev.banzhaf.engine.sweep.SweptFormula.COMMON;

import dev.banzhaf.engine.arithmetic.DoubleInterval;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Quadrature;
import dev.banzhaf.engine.arithmetic.RoundedChance;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.sweep.PointSums.Sides;
import dev.banzhaf.engine.sweep.SweepPlan.Pass;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One pass for each point t of a rule, with every chance times t. It does some of the points, and
 * leaves {@link PointSums} for the next to go on from.
 *
 * <p>Let c facts be common, with the chance C that all are present. A fact's own chance times its
 * power is C t^(c-1) times h d, where h and d are its input's chance and drop. For a common fact it
 * is C t^(c-1) times 1 - Q. Both h d and Q, with their factor, are sums that the rule fits.
 *
 * <p>Q only falls with more clauses or a greater t, and no drop exceeds Q / (1-t). That bounds the
 * points that are still to come. It also lets a pass stop once the bound is negligible, and later
 * points plan for the stages up to there. Those have the same common facts: with one more, Q would
 * be at least 1 - t.
 */
public final class ShapleySweep implements Sweep {
  /** The values of 2^22 facts may each be 2^-22 of the weights, and are wanted to 2^-30. */
  private static final double NEGLIGIBLE = 0x1p-64;

  private final Stages stages;
  private final Quadrature rule;
  private final long maxBytes;
  private final long units;
  private final double negligible;
  private final Agenda agenda;
  private final List<@Nullable Sides> byFact = new ArrayList<>();

  /** Of the common facts and then of each input, since the plan was made. */
  private final List<Sides> byInput = new ArrayList<>();

  private SweepPlan plan;

  /** The fewest clauses that a plan was tried for. */
  private int tried;

  private int point;
  private DoubleInterval skipped;
  private ChanceProduct common = ChanceProduct.OF_NONE;
  private Interval factor = Interval.ONE;

  /** What the stages that were skipped and the points to come may add to any fact's sums. */
  private Sides unknown = Sides.ZERO;

  /** The last point's sums of Q. */
  private Sides fails = Sides.ZERO;

  /**
   * @param rule one for at least as many facts as the stages have
   * @param before null for the first sweep
   * @param units it begins no point after this much work
   */
  public ShapleySweep(
      Stages stages,
      Quadrature rule,
      @Nullable PointSums before,
      long maxBytes,
      long units,
      Agenda agenda) {
    this(stages, rule, before, maxBytes, units, NEGLIGIBLE, agenda);
  }

  /** What is negligible must be below 1. No bound depends on it. */
  ShapleySweep(
      Stages stages,
      Quadrature rule,
      @Nullable PointSums before,
      long maxBytes,
      long units,
      double negligible,
      Agenda agenda) {
    this.stages = stages;
    this.rule = rule;
    this.maxBytes = maxBytes;
    this.units = units;
    this.negligible = negligible;
    this.agenda = agenda;
    point = before == null ? 0 : before.points();
    skipped = new DoubleInterval(0, before == null ? 0 : before.skipped());
    plan =
        new SweepPlan(stages, before == null ? stages.size() : before.stages(), maxBytes, agenda);
    tried = stages.end(plan.count);
    if (before == null) {
      agenda.each(stages.factLimit(), f -> byFact.add(plan.formula.has(f) ? Sides.ZERO : null));
    } else {
      agenda.each(before.byFact(), byFact::add);
    }
  }

  @Override
  public void plan(LongConsumer cost) {
    agenda.then(() -> cost.accept(plan.cost()));
  }

  @Override
  public void run() {
    agenda.eachIf(stages.factLimit(), this::isCommon, f -> common = common.times(stages.chance(f)));
    agenda.then(() -> factor = common.all());
    long started = agenda.spent();
    int first = point;
    agenda.repeat(
        () -> {
          boolean more =
              point < rule.size() && (point == first || agenda.spent() - started < units);
          if (more) {
            double t = rule.point(point);
            plan.pass(t, negligible * (1 - t), this::add);
          }
          return more;
        });
    agenda.then(this::handOut);
    agenda.then(this::boundTheRest);
  }

  @Override
  public @Nullable Signed power(int fact) {
    Sides sums = byFact.get(fact);
    if (sums == null) {
      return null;
    }
    DoubleInterval error =
        new DoubleInterval(Math.nextDown(1 - rule.error()), Math.nextUp(1 + rule.error()));
    Sides all = sums.plus(unknown).times(exactly(1).over(error));
    if (!isCommon(fact)) {
      return stages.net(all.gain(), all.loss(), factor);
    }
    DoubleInterval integral = exactly(1).over(exactly(plan.formula.commonCount()));
    return stages.netOfCommon(integral, all.gain(), all.loss(), factor);
  }

  @Override
  public @Nullable PointSums unfinished() {
    return point == rule.size() ? null : new PointSums(point, plan.count, skipped.hi(), byFact);
  }

  private void add(Pass pass) {
    DoubleInterval weight = weight(point);
    DoubleInterval lower = pass.stages() < stages.size() ? pass.fails() : DoubleInterval.ZERO;
    skipped = skipped.plus(weight.times(mostDrop(lower, point)));
    fails = new Sides(pass.gain(COMMON), pass.loss(COMMON)).plus(both(lower));
    point++;
    agenda.each(plan.formula.inputCount() + 1, 16, place -> add(pass, place - 1, weight));
    agenda.thenIf(
        () -> point < rule.size() && 2 * stages.end(pass.stages()) <= tried,
        () -> planAgain(pass.stages()));
  }

  private void add(Pass pass, int input, DoubleInterval weight) {
    DoubleInterval own =
        input == COMMON ? weight : weight.times(pass.chances().get(input).bounds());
    Sides part = new Sides(pass.gain(input), pass.loss(input)).times(own);
    if (input + 1 == byInput.size()) {
      byInput.add(part);
    } else {
      byInput.set(input + 1, byInput.get(input + 1).plus(part));
    }
  }

  /** An order is only a guess, so fewer clauses may come out dearer. */
  private void planAgain(int count) {
    tried = stages.end(count);
    SweepPlan shorter = new SweepPlan(stages, count, maxBytes, agenda);
    agenda.thenIf(
        () -> shorter.cost() < plan.cost(),
        () -> {
          handOut();
          agenda.then(() -> plan = shorter);
        });
  }

  /** Gives each fact the sums of its input. */
  private void handOut() {
    agenda.eachIf(
        byInput.isEmpty() ? 0 : stages.factLimit(),
        plan.formula::has,
        fact -> {
          Sides own = byInput.get(plan.formula.input(fact) + 1);
          byFact.set(fact, Objects.requireNonNull(byFact.get(fact)).plus(own));
          agenda.spend(8);
        });
    agenda.then(byInput::clear);
  }

  private void boundTheRest() {
    unknown = both(skipped);
    agenda.each(
        rule.size() - point,
        32,
        i -> {
          int j = point + i;
          Sides most = new Sides(mostDrop(fails.gain(), j), mostDrop(fails.loss(), j));
          unknown = unknown.plus(most.times(weight(j)));
        });
  }

  /** A point's own, times t^(c-1). */
  private DoubleInterval weight(int j) {
    double t = rule.point(j);
    DoubleInterval power = RoundedChance.of(t).all(plan.formula.commonCount()).bounds();
    return exactly(rule.weight(j)).times(power).over(exactly(t));
  }

  /**
   * Bounds h d at a point by Q. As h is at most t, that is t Q / (1-t). With common facts, whose
   * sums are of Q itself, it is Q / (1-t).
   */
  private DoubleInterval mostDrop(DoubleInterval q, int j) {
    double t = rule.point(j);
    DoubleInterval held = exactly(plan.formula.commonCount() > 0 ? 1 : t);
    return q.hi() == 0 ? q : q.times(held).over(exactly(1 - t)).orLess();
  }

  /**
   * From 0 to this as a gain, and as a loss if there is one. The steps of each add up to 1 at most.
   */
  private Sides both(DoubleInterval most) {
    return new Sides(most.orLess(), stages.hasLoss() ? most.orLess() : DoubleInterval.ZERO);
  }

  private boolean isCommon(int fact) {
    return plan.formula.has(fact) && plan.formula.input(fact) == COMMON;
  }
}
