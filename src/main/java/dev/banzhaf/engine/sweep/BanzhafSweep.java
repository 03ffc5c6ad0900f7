package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.DoubleInterval;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.sweep.SweepPlan.Pass;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One pass at the facts' own chances. A fact matters where the common facts and the rest of its own
 * input are present, and then as much as that input does.
 */
public final class BanzhafSweep implements Sweep {
  private final Stages stages;
  private final Agenda agenda;
  private final SweepPlan plan;

  /** Of the common facts, and then of each input. */
  private final List<ChanceProduct> products = new ArrayList<>();

  private Interval common = Interval.ONE;
  private @Nullable Pass pass;

  public BanzhafSweep(Stages stages, long maxBytes, Agenda agenda) {
    this.stages = stages;
    this.agenda = agenda;
    plan = new SweepPlan(stages, stages.size(), maxBytes, agenda);
  }

  @Override
  public void plan(LongConsumer cost) {
    agenda.then(() -> cost.accept(plan.cost()));
  }

  @Override
  public void run() {
    products.addAll(Collections.nCopies(plan.formula.inputCount() + 1, ChanceProduct.OF_NONE));
    agenda.eachIf(stages.factLimit(), plan.formula::has, this::multiply);
    agenda.then(() -> common = products.get(0).all());
    plan.pass(1, 0, found -> pass = found);
  }

  @Override
  public @Nullable Signed power(int fact) {
    if (!plan.formula.has(fact)) {
      return null;
    }
    int input = plan.formula.input(fact);
    DoubleInterval gain = Objects.requireNonNull(pass).gain(input);
    Interval others = products.get(input + 1).without(stages.chance(fact));
    return input == SweptFormula.COMMON
        ? stages.netOfCommon(DoubleInterval.exactly(1), gain, pass.loss(input), others)
        : stages.net(gain, pass.loss(input), others.times(common));
  }

  @Override
  public @Nullable PointSums unfinished() {
    return null;
  }

  private void multiply(int fact) {
    int place = plan.formula.input(fact) + 1;
    products.set(place, products.get(place).times(stages.chance(fact)));
    agenda.spend(16);
  }
}
