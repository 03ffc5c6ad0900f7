package dev.banzhaf.engine;

import java.util.Comparator;
import java.util.PriorityQueue;

/** A turn of probes: each goes deeper on the wanted input whose last probe cost the least. */
final class ProbeTask implements Task {
  /** No probe is repeated past this cost, so that a load has little to redo. */
  private static final int MAX_COST = 1 << 27;

  private static final long MAX_TURN = 1 << 25;
  private static final int FIRST_LEVEL = 5;

  /**
   * Every gain is in the sum that shares divide by. So unwanted inputs wider than this are probed
   * too, all together with one part of the work to this many for the wanted.
   */
  private static final double FOR_SHARES = 0.05;

  private static final double UNWANTED = 6;

  private final DTree tree;
  private final Core core;
  private final Agenda agenda;
  private final Refinement state;
  private final WeitzRecursion ratios;
  private final int[] levels;
  private final int[] costs;
  private final Interval[] gains;
  private final PriorityQueue<Integer> queue;

  /** What each input's cost counts for in the queue: above 1 if it is not wanted. */
  private final double[] weights;

  private final long quota;
  private final int firstLevel;
  private final double goodEnough;
  private Interval fails;
  private Interval holds;
  private CoreBounds bounds;
  private double width;
  private int probes;

  ProbeTask(DTree tree, Core core, StoppingRule aim, CoreInitializer work) {
    this.tree = tree;
    this.core = core;
    agenda = work.agenda;
    state = Refinement.of(core);
    ratios = new WeitzRecursion(core.formula, core.incidence(), agenda);
    levels = state.levels.clone();
    costs = state.costs.clone();
    bounds = core.bounds;
    gains = bounds.gains.clone();
    fails = bounds.fails;
    holds = bounds.holds;
    goodEnough = aim.width() / 4;
    firstLevel = work.tuning.isForced() ? 1 : FIRST_LEVEL;
    quota = Math.min(MAX_TURN, Math.max(work.tuning.turnUnits(), state.probeUnits / 6));
    weights = new double[levels.length];
    queue =
        new PriorityQueue<>(
            Comparator.<Integer>comparingDouble(i -> costs[i] * weights[i])
                .thenComparingInt(i -> i));
    // Q is a factor of every power, so it may cost as much as a good part of the inputs together.
    int wanted = state.wanted.length;
    agenda.each(
        wanted,
        i ->
            weights[state.wanted[i]] =
                state.wanted[i] == gains.length ? 1 / (1 + wanted / 4.0) : 1);
    agenda.each(
        weights.length,
        input -> {
          if (weights[input] == 0 && input < gains.length && gains[input].width() > FOR_SHARES) {
            weights[input] = 1 + UNWANTED * gains.length / wanted;
          }
          if (weights[input] > 0) {
            offer(input);
          }
          agenda.spend(4);
        });
    agenda.repeat(this::next);
    agenda.then(
        () ->
            CoreBounds.of(
                core.formula.inputs, fails, holds, gains, false, agenda, found -> bounds = found));
  }

  @Override
  public void commit() {
    state.levels = levels;
    state.costs = costs;
    // With nothing left to probe, the turn still counts in full, which hands the work to the
    // search.
    state.probeUnits += Math.max(quota, agenda.spent());
    state.probeWidth = probes == 0 ? Double.POSITIVE_INFINITY : width / probes;
    core.refinement = state;
    core.bounds = bounds;
    core.turn = Core.Turn.NONE;
    tree.changed(core);
  }

  private void offer(int input) {
    if (costs[input] < MAX_COST && levels[input] < WeitzRecursion.MAX_LEVEL) {
      queue.add(input);
    }
    agenda.spend(16);
  }

  private boolean next() {
    if (queue.isEmpty() || agenda.spent() >= quota) {
      return false;
    }
    int input = queue.remove();
    long before = agenda.spent();
    levels[input] = levels[input] == 0 ? firstLevel : levels[input] + 2;
    if (input < gains.length) {
      ratios.gain(
          input,
          levels[input],
          gain -> {
            gains[input] = gains[input].meet(gain);
            done(input, gain, before);
          });
    } else {
      new WeitzRecursion(core.formula, core.incidence(), agenda)
          .chances(
              levels[input],
              (none, some) -> {
                fails = fails.meet(none);
                holds = holds.meet(some);
                done(input, none, before);
              });
    }
    return true;
  }

  private void done(int input, Interval found, long before) {
    costs[input] = (int) Math.min(MAX_COST, agenda.spent() - before);
    boolean wanted = weights[input] <= 1;
    width += wanted ? Math.min(BranchBoundsTask.NO_BOUND, found.width()) : 0;
    probes += wanted ? 1 : 0;
    if (found.width() > (wanted ? goodEnough : FOR_SHARES)) {
      offer(input);
    }
  }
}
