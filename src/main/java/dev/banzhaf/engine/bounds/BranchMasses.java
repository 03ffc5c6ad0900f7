package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.CoreInput;
import dev.banzhaf.engine.elimination.Literals;
import dev.banzhaf.engine.work.Agenda;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Bounds the mass of every branch of a search: the chance of its path, times Q within it.
 *
 * <p>A solved branch knows its Q. An open one knows its Q as a multiple of its absent sibling's. An
 * expanded one has q * Q[x=0] + p * Q[x=1]. Sides come after their parents, so one pass backward
 * gives every Q, and one forward every path's chance. All terms are positive, so intervals carry
 * through. With Q[x=0] = 1/2 solved and the ratio within [0, 1/2], the root's Q is in [1/4, 3/8].
 */
public final class BranchMasses {
  private final CoreFormula formula;
  private final List<Branch> branches;
  private final Agenda agenda;
  private final Interval[] failsWithin;
  private final Interval[] pathChance;

  /** Tells {@code open} of each open branch, once its {@link #mass} is known. */
  public BranchMasses(
      CoreFormula formula, Search search, Agenda agenda, BiConsumer<Integer, Interval> open) {
    this.formula = formula;
    this.agenda = agenda;
    branches = search.branches();
    failsWithin = new Interval[branches.size()];
    pathChance = new Interval[branches.size()];
    agenda.eachBackward(branches.size(), this::up);
    agenda.each(branches.size(), 8, index -> down(index, open));
  }

  /** Q of the whole core. */
  public Interval fails() {
    return failsWithin[0];
  }

  public Interval mass(int branch) {
    return pathChance[branch].times(failsWithin[branch]);
  }

  private void up(int index) {
    int absent = branches.get(index).sides();
    if (absent < 0) {
      failsWithin[index] = branches.get(index).bound(); // the parent mends a ratio, below
      return;
    }
    Branch present = branches.get(absent + 1);
    if (present.sides() == Branch.OPEN) {
      failsWithin[absent + 1] = present.bound().times(failsWithin[absent]);
    }
    CoreInput pivot = formula.input(Literals.variable(present.literal()));
    Interval without = pivot.fails().times(failsWithin[absent]);
    failsWithin[index] = without.plus(pivot.holds().times(failsWithin[absent + 1]));
    agenda.spend(12);
  }

  private void down(int index, BiConsumer<Integer, Interval> open) {
    Branch branch = branches.get(index);
    Interval step = formula.ofLiteral(branch.literal());
    pathChance[index] = index == 0 ? Interval.ONE : pathChance[branch.parent()].times(step);
    if (branch.sides() == Branch.OPEN) {
      open.accept(index, mass(index));
    }
  }
}
