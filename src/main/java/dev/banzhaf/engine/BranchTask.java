package dev.banzhaf.engine;

import dev.banzhaf.engine.Refinement.Branch;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Works on the branch of a core that is due. While it is much cheaper than solving, that means a
 * tighter bound on its mass, which may show that it never needs solving. Otherwise it is a {@link
 * Dive}, which solves one leaf and leaves the other side of each expansion open.
 */
final class BranchTask implements Task {
  private static final int FIRST_LEVEL = 7;

  private final DTree tree;
  private final Core core;
  private final CoreInitializer work;
  private final Agenda agenda;
  private final Refinement state;
  private final int index;
  private final int[] start;
  private final boolean exhaustive;

  /** Two for each expansion; or else the due branch again, with a new bound. */
  private final List<Branch> made = new ArrayList<>();

  private @Nullable Interval solved;
  private BranchSums<Interval> sums;
  private boolean outOfRange;

  BranchTask(DTree tree, Core core, CoreInitializer work) {
    this.tree = tree;
    this.core = core;
    this.work = work;
    agenda = work.agenda;
    state = Refinement.of(core);
    sums = state.sums;
    index = state.due.get(state.due.size() - 1);
    start = state.path(index);
    exhaustive = core.turn == Core.Turn.SOLVE;
    Branch branch = state.branches.get(index);
    TableLimit size =
        state.rough ? work.roughSize(core.formula) : TableLimit.ofDoubles(core.formula, work);
    double worthwhile = size.usual() / 8;
    if (!exhaustive && branch.isPresentSide() && branch.cost < worthwhile && branch.level < 40) {
      Branch again = new Branch(branch.parent, branch.literal);
      again.bound = branch.bound;
      made.add(again);
      weigh(again, branch.level + 3, ratios(1));
    } else {
      ShannonDescent dive = new ShannonDescent(core, start, size, work);
      dive.run(plan -> arrive(dive.path.toArray(), plan));
    }
  }

  @Override
  public void commit() {
    if (outOfRange) {
      state.rough = true;
      // At the slower tables' pace, bounds on the way are worth having.
      boolean slow = core.layout.cells() > work.tuning.narrowCells() / 32;
      core.turn = slow && exhaustive ? Core.Turn.SEARCH : core.turn;
      state.due = slow && exhaustive ? IntList.of(index) : state.due;
      core.refinement = state;
      tree.changed(core);
      return;
    }
    state.due.removeLast();
    if (made.size() == 1) {
      state.branches.set(index, made.get(0));
    } else {
      graft();
    }
    state.sums = sums;
    state.searchUnits += agenda.spent();
    core.refinement = state;
    tree.steps += work.steps;
    tree.changed(core);
  }

  private void graft() {
    int at = index;
    for (int i = 0; i < made.size(); i += 2) {
      state.branches.get(at).sides = state.branches.size();
      at = state.branches.size();
      state.branches.addAll(made.subList(i, i + 2));
      if (exhaustive) {
        state.due.add(at + 1);
      }
    }
    if (solved == null) {
      if (exhaustive) {
        state.due.add(at);
      }
    } else {
      state.branches.get(at).sides = Branch.SOLVED;
      state.branches.get(at).bound = solved;
    }
  }

  private void arrive(int[] path, @Nullable ContractionPlan plan) {
    WeitzRecursion ratios = exhaustive ? null : ratios(0);
    agenda.each(
        path.length - start.length,
        i -> {
          int literal = path[start.length + i];
          int parent = i == 0 ? index : state.branches.size() + 2 * (i - 1);
          Branch present = new Branch(parent, literal + 1);
          made.add(new Branch(parent, literal));
          made.add(present);
          if (ratios != null) {
            weigh(present, work.tuning.isForced() ? 1 : FIRST_LEVEL, ratios);
            agenda.then(() -> ratios.assume(literal >> 1, 0));
          }
        });
    if (plan != null) {
      agenda.then(() -> solve(plan, path));
    }
  }

  private void solve(ContractionPlan plan, int[] path) {
    Consumer<Tables.Solution<Interval>> add =
        leaf -> {
          solved = leaf.none();
          sums.add(path, leaf, core.formula::chance, Interval.NUMBERS, agenda, more -> sums = more);
        };
    DoubleTables.solve(
        plan,
        agenda,
        add,
        () -> {
          if (state.rough) {
            DyadicTables.solveRoughly(plan, agenda, add);
          } else {
            outOfRange = true;
          }
        });
  }

  /** Under the due branch's literals, but for the nearest few. */
  private WeitzRecursion ratios(int skipped) {
    WeitzRecursion ratios = new WeitzRecursion(core.formula, core.incidence(), agenda);
    for (int i = skipped; i < start.length; i++) {
      ratios.assume(start[i] >> 1, start[i] & 1);
    }
    agenda.spend(start.length);
    return ratios;
  }

  private void weigh(Branch present, int level, WeitzRecursion ratios) {
    long before = agenda.spent();
    ratios.ratio(
        present.literal >> 1,
        level,
        ratio -> {
          // In a branch that cannot occur the ratio is 0 / 0, and its bounds need not agree.
          present.bound =
              ratio.lo() <= present.bound.hi() && present.bound.lo() <= ratio.hi()
                  ? present.bound.meet(ratio)
                  : ratio;
          present.level = level;
          present.cost = (int) Math.min(Integer.MAX_VALUE, agenda.spent() - before);
        });
  }
}
