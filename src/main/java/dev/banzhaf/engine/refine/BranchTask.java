package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.bounds.Branch;
import dev.banzhaf.engine.bounds.BranchSums;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.bounds.Search;
import dev.banzhaf.engine.bounds.ShannonDescent;
import dev.banzhaf.engine.bounds.TableLimit;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.bounds.WeitzRecursion;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.elimination.ContractionPlan;
import dev.banzhaf.engine.elimination.DoubleTables;
import dev.banzhaf.engine.elimination.Literals;
import dev.banzhaf.engine.elimination.Solution;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Works on the branch of a core that is due.
 *
 * <p>While that is much cheaper than solving, it probes the branch's mass again, which may show
 * that it never needs solving. Otherwise it makes a {@link ShannonDescent}, solves the branch at
 * its end, and bounds the mass of each side that this leaves open. A core that is to be solved
 * outright needs no masses: all its open branches are simply due.
 */
final class BranchTask extends CoreTask {
  /** A mass is probed again while its last probe cost under this part of a branch's tables. */
  private static final double PROBE_PART = 0.125;

  /** Each time it goes this many levels deeper, until it has reached the last. */
  private static final int LEVEL_STEP = 3;

  private static final int LAST_LEVEL = 40;

  private final Refinement refinement;
  private final Search search;
  private final boolean outright;
  private final int dueBranch;
  private final List<Branch> branches;
  private final IntList due;
  private BranchSums<Interval> sums;

  /** The branch that the descent has come to. */
  private int current;

  /** Whether the descent gave up before it came to a branch that fits. */
  private boolean unsolved;

  private boolean beyondDoubles;

  BranchTask(Core core, TaskContext context) {
    super(core, context);
    refinement = core.refinement();
    search = refinement.search();
    outright = core.state().turn() == Turn.SOLVE;
    branches = new ArrayList<>(search.branches());
    due = IntList.of(search.due());
    dueBranch = due.removeLast();
    current = dueBranch;
    sums = search.sums();
    int[] start = search.path(dueBranch);
    Branch branch = branches.get(dueBranch);
    TableLimit limit =
        search.beyondDoubles()
            ? TableLimit.ofRoughDyadics(formula, context)
            : TableLimit.ofDoubles(formula, context);
    boolean cheap = branch.cost() < limit.usual() * PROBE_PART && branch.level() < LAST_LEVEL;
    if (!outright && branch.isPresentSide() && cheap) {
      probeMass(dueBranch, branch.level() + LEVEL_STEP, recursionUnder(start, 1));
    } else {
      descend(start, limit, arrival -> arrive(start, arrival));
    }
  }

  @Override
  CoreState after(CoreState before) {
    if (beyondDoubles) {
      return startOver(before);
    }
    if (outright && unsolved) {
      due.add(current);
    }
    Search next = search.grown(branches, due.toArray(), sums, agenda.spent());
    return before.refined(before.bounds(), before.turn(), refinement.with(next));
  }

  /**
   * Drops this descent: the next must suit slower tables. At their pace, bounds are worth having.
   */
  private CoreState startOver(CoreState before) {
    double narrow = context.tuning().narrowCells() / TableLimit.DYADIC_SLOWDOWN;
    boolean nowWide = outright && before.order().cells() > narrow;
    Search next = search.leftDoubles(nowWide ? new int[] {dueBranch} : search.due());
    Turn turn = nowWide ? Turn.SEARCH : before.turn();
    return before.refined(before.bounds(), turn, refinement.with(next));
  }

  @Override
  int steps() {
    return beyondDoubles ? 0 : super.steps();
  }

  private void arrive(int[] start, ShannonDescent.Arrival arrival) {
    WeitzRecursion weitz = outright ? null : recursionUnder(start, 0);
    int[] path = arrival.path();
    ContractionPlan plan = arrival.plan();
    arrival.forEachExpansion(agenda, depth -> expand(path[depth], weitz));
    unsolved = plan == null;
    if (plan != null) {
      agenda.then(() -> solve(plan, path));
    }
  }

  /** Splits the current branch, leaves its present side open, and goes on into the absent one. */
  private void expand(int absent, @Nullable WeitzRecursion weitz) {
    int sides = branches.size();
    branches.set(current, branches.get(current).expanded(sides));
    branches.add(Branch.open(current, absent));
    branches.add(Branch.open(current, Literals.opposite(absent)));
    current = sides;
    if (weitz == null) {
      due.add(sides + 1);
    } else {
      probeMass(sides + 1, context.tuning().firstBranchLevel(), weitz);
      agenda.then(() -> weitz.assume(absent));
    }
  }

  private void solve(ContractionPlan plan, int[] path) {
    Arithmetic<Interval> math = Arithmetic.ofIntervals(agenda);
    Consumer<Solution<Interval>> add =
        solution -> {
          branches.set(current, branches.get(current).solved(solution.fails()));
          sums.add(path, solution, formula, math, agenda, more -> sums = more);
        };
    new DoubleTables(plan, agenda).solve(search.beyondDoubles(), add, () -> beyondDoubles = true);
  }

  /** Under the due branch's literals, but for the nearest few. */
  private WeitzRecursion recursionUnder(int[] path, int skipped) {
    WeitzRecursion weitz = newRecursion();
    Arrays.stream(path).skip(skipped).forEach(weitz::assume);
    agenda.spend(path.length);
    return weitz;
  }

  /** Bounds a present side's Q over its sibling's, which is the pivot's ratio in their parent. */
  private void probeMass(int index, int level, WeitzRecursion weitz) {
    Branch branch = branches.get(index);
    long before = agenda.spent();
    weitz.ratio(
        Literals.variable(branch.literal()),
        level,
        ratio -> branches.set(index, branch.probed(ratio, level, agenda.spent() - before)));
  }
}
