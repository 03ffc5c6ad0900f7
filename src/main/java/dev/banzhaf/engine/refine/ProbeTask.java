package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.CoreBounds;
import dev.banzhaf.engine.bounds.Probes;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.bounds.WeitzRecursion;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.dtree.RankedBounds;
import dev.banzhaf.engine.ranking.StoppingRule;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * A turn of probes. Each runs {@link WeitzRecursion} deeper on the target whose last probe cost the
 * least, so that all the wanted targets get about the same work. Each result is intersected with
 * what was known.
 */
final class ProbeTask extends CoreTask {
  /**
   * No probe is repeated past this cost, and no turn is longer, so that a load has little to redo.
   */
  private static final int MAX_COST = 1 << 27;

  private static final long MAX_TURN = 1 << 25;

  /** A turn is the probes' work so far over this, so that looks at the goal grow rarer. */
  private static final int TURN_DIVISOR = 6;

  /** Each probe of a target goes this much deeper, for about four times the work. */
  private static final int LEVEL_STEP = 2;

  /**
   * Every gain is in the sum that shares divide by. So unwanted inputs of a greater log width than
   * this are probed too, all together with one part of the work to {@link #WANTED_PARTS}.
   */
  private static final double FOR_SHARES = 0.05;

  private static final double WANTED_PARTS = 6;

  /** Q is a factor of every power, so it may cost as much as this part of the wanted together. */
  private static final double FAILS_PART = 0.25;

  /** A wanted target is left alone once it has this part of the width that the goal allows. */
  private static final double GOOD_ENOUGH = 0.25;

  private final Refinement refinement;
  private final WeitzRecursion weitz;
  private final int failsTarget;
  private final int[] levels;
  private final int[] costs;
  private final Interval[] gains;
  private final PriorityQueue<Integer> queue;

  /** What each target's cost counts for in the queue: above 1 if it is not wanted. */
  private final double[] weights;

  private final long quota;
  private final double goodEnough;
  private Interval fails;
  private Interval holds;
  private RankedBounds bounds;

  /** Over this turn's probes of wanted targets. */
  private double logWidthSum;

  private int wantedProbes;

  ProbeTask(Core core, StoppingRule rule, TaskContext context) {
    super(core, context);
    refinement = core.refinement();
    weitz = newRecursion();
    failsTarget = Refinement.failsTarget(formula);
    levels = refinement.probes().levels().clone();
    costs = refinement.probes().costs().clone();
    bounds = core.state().bounds();
    gains = core.bounds().gains().clone();
    fails = core.fails();
    holds = core.holds();
    goodEnough = rule.logWidth() * GOOD_ENOUGH;
    long grown = refinement.probes().work() / TURN_DIVISOR;
    quota = Math.min(MAX_TURN, Math.max(context.tuning().turnUnits(), grown));
    weights = new double[levels.length];
    Comparator<Integer> cheapest = Comparator.comparingDouble(i -> costs[i] * weights[i]);
    queue = new PriorityQueue<>(cheapest.thenComparingInt(i -> i));
    int[] wanted = refinement.wanted();
    double forFails = 1 / (1 + wanted.length * FAILS_PART);
    agenda.each(wanted.length, i -> weights[wanted[i]] = wanted[i] == failsTarget ? forFails : 1);
    agenda.each(weights.length, 4, this::enlist);
    agenda.repeat(this::probeNext);
    agenda.then(
        () -> {
          CoreBounds proven = CoreBounds.of(fails, holds, gains, false);
          RankedBounds.of(core.children(), proven, agenda, ranked -> bounds = ranked);
        });
  }

  @Override
  CoreState after(CoreState before) {
    // A turn with nothing left to probe still counts in full, which hands the work to the search.
    long work = refinement.probes().work() + Math.max(quota, agenda.spent());
    double logWidth = wantedProbes == 0 ? Double.POSITIVE_INFINITY : logWidthSum / wantedProbes;
    Probes next = new Probes(levels, costs, work, logWidth);
    return before.refined(
        bounds, Turn.NONE, new Refinement(refinement.search(), next, refinement.wanted()));
  }

  private void enlist(int target) {
    if (weights[target] == 0 && target != failsTarget && gains[target].logWidth() > FOR_SHARES) {
      weights[target] = 1 + WANTED_PARTS * gains.length / refinement.wanted().length;
    }
    boolean open = target == failsTarget ? core.bounds().isScaled() : !gains[target].isZero();
    if (weights[target] > 0 && open) {
      offer(target);
    }
  }

  private void offer(int target) {
    if (costs[target] < MAX_COST && levels[target] < WeitzRecursion.MAX_LEVEL) {
      queue.add(target);
    }
    agenda.spend(16);
  }

  private boolean probeNext() {
    if (queue.isEmpty() || agenda.spent() >= quota) {
      return false;
    }
    int target = queue.remove();
    long before = agenda.spent();
    int level =
        levels[target] == 0 ? context.tuning().firstProbeLevel() : levels[target] + LEVEL_STEP;
    levels[target] = level;
    Consumer<Interval> narrow =
        gain -> gains[target] = gains[target].meet(probed(target, gain, before));
    if (target == failsTarget) {
      newRecursion().chances(level, (failing, holding) -> narrowChances(failing, holding, before));
    } else if (core.bounds().isScaled()) {
      weitz.gain(target, level, narrow);
    } else {
      probeDrop(target, level, narrow);
    }
    return true;
  }

  /** A drop is at most Q without the input, and in a core that is sure to hold it is just that. */
  private void probeDrop(int input, int level, Consumer<Interval> result) {
    WeitzRecursion without = newRecursion();
    without.remove(input);
    without.chances(
        level,
        (found, holding) ->
            result.accept(fails.isZero() ? found : new Interval(Real.ZERO, found.hi())));
  }

  private void narrowChances(Interval foundFails, Interval foundHolds, long before) {
    // At small chances Q is near 1 and tight, long before its complement is.
    boolean byHolds = foundHolds.logWidth() > foundFails.logWidth() && !formula.isEven();
    probed(failsTarget, byHolds ? foundHolds : foundFails, before);
    fails = fails.meet(foundFails);
    holds = holds.meet(foundHolds);
  }

  /** Notes what a probe cost and found, and returns the latter. */
  private Interval probed(int target, Interval found, long before) {
    costs[target] = (int) Math.min(MAX_COST, agenda.spent() - before);
    boolean wanted = weights[target] <= 1;
    logWidthSum += wanted ? Math.min(Refinement.NO_BOUND, found.logWidth()) : 0;
    wantedProbes += wanted ? 1 : 0;
    if (found.logWidth() > (wanted ? goodEnough : FOR_SHARES)) {
      offer(target);
    }
    return found;
  }
}
