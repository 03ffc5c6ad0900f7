package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.BranchMasses;
import dev.banzhaf.engine.bounds.BranchSums;
import dev.banzhaf.engine.bounds.CoreBounds;
import dev.banzhaf.engine.bounds.OpenBranchBounds;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.bounds.Search;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.bounds.WeitzRecursion;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.dtree.RankedBounds;
import dev.banzhaf.engine.work.IntList;

/**
 * Ends a turn of the search: bounds a core from its solved branches and its open ones.
 *
 * <p>The proof has two parts. {@link BranchMasses} bounds Q and the mass of each open branch.
 * {@link OpenBranchBounds} bounds each gain from those masses, helped by a probe within each branch
 * that is heavy enough. Both are intersected with what was known. With no branch open, a gain is
 * just its drop over Q, and the core is solved. All guessing is left to {@link BranchPicker}.
 */
final class BranchBoundsTask extends CoreTask {
  private final Refinement refinement;
  private final Search search;
  private final BranchPicker picker;
  private final BranchMasses masses;
  private final Interval[] gains;
  private final int failsTarget;
  private final IntList due;
  private RankedBounds bounds;

  /** Over the wanted targets, of the bounds that the search gives on its own. */
  private double logWidthSum;

  BranchBoundsTask(Core core, TaskContext context) {
    super(core, context);
    refinement = core.refinement();
    search = refinement.search();
    bounds = core.state().bounds();
    gains = core.bounds().gains().clone();
    failsTarget = Refinement.failsTarget(formula);
    picker = new BranchPicker(refinement, agenda);
    masses = new BranchMasses(formula, search, agenda, picker::addOpen);
    int[] wanted = refinement.wanted();
    agenda.each(wanted.length, 4, i -> picker.want(wanted[i], gains));
    agenda.then(this::bound);
    due = picker.pick();
  }

  @Override
  CoreState after(CoreState before) {

    double logWidth = logWidthSum / Math.max(1, refinement.wanted().length);
    Refinement next = refinement.with(search.bounded(due.toArray(), agenda.spent(), logWidth));
    return before.refined(bounds, Turn.NONE, bounds.proven().solved() ? null : next);
  }

  private void bound() {
    BranchSums<Interval> sums = search.sums();
    boolean scaled = core.bounds().isScaled();
    boolean solved = picker.openCount() == 0;
    if (solved) {
      Arithmetic<Interval> math = Arithmetic.ofIntervals(agenda);
      boolean divides = scaled && sums.fails().lo() != Real.ZERO;
      Interval scale = divides ? sums.fails() : core.bounds().scale();
      agenda.each(gains.length, i -> gains[i] = gains[i].meet(sums.drop(i, math).over(scale)));
    } else if (sums.fails().lo() == Real.ZERO || !scaled) {
      logWidthSum = Double.POSITIVE_INFINITY; // with no solved mass, the gains stay as they are
    } else {
      OpenBranchBounds open = new OpenBranchBounds(formula, core.incidence(), sums, agenda);
      noteWidth(failsTarget, masses.fails());
      agenda.each(picker.openCount(), place -> addBranch(place, open));
      agenda.each(gains.length, 16, input -> narrowGain(input, open.gain(input, gains[input])));
    }
    Interval fails = core.bounds().failsWith(masses.fails());
    CoreBounds proven = CoreBounds.of(fails, core.bounds().holds(), gains, solved);
    RankedBounds.of(core.children(), proven, agenda, ranked -> bounds = ranked);
  }

  private void addBranch(int place, OpenBranchBounds open) {
    int[] path = search.path(picker.openBranch(place));
    Interval mass = masses.mass(picker.openBranch(place));
    open.begin(formula.assign(path), mass);
    agenda.spend(16 + 2L * path.length + gains.length / 8);
    int level = picker.probeLevel(mass);
    if (level >= context.tuning().firstProbeLevel()) {
      WeitzRecursion weitz = newRecursion();
      int[] wanted = refinement.wanted();
      agenda.each(path.length, i -> weitz.assume(path[i]));
      agenda.each(wanted.length, i -> probe(wanted[i], level, weitz, open));
    }
    picker.beginScore(failsTarget, open.relative(Real.minus(mass.hi(), mass.lo(), true)));
    agenda.each(gains.length, input -> picker.addToScore(input, open.add(input)));
    agenda.then(() -> picker.endScore(place));
  }

  /** Narrows an input's local gain within the branch at hand. */
  private void probe(int target, int level, WeitzRecursion weitz, OpenBranchBounds open) {
    if (target != failsTarget && open.isFreeInARow(target)) {
      long before = agenda.spent();
      weitz.gain(
          target,
          level,
          gain -> {
            open.narrow(target, gain);
            picker.noteProbe(level, agenda.spent() - before);
          });
    }
  }

  private void narrowGain(int input, Interval found) {
    gains[input] = gains[input].meet(found);
    noteWidth(input, found);
  }

  private void noteWidth(int target, Interval found) {
    logWidthSum += picker.isWanted(target) ? Math.min(Refinement.NO_BOUND, found.logWidth()) : 0;
  }
}
