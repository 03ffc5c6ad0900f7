package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;

/**
 * The work so far on an unsolved core, by two methods that take turns. The search solves Shannon
 * branches, the heaviest first, and ends exact. Probes bound single inputs with {@link
 * WeitzRecursion}, and go on narrowing where there are too many branches to solve.
 */
final class Refinement {
  /** The tree of expansions. The root is first, and a branch comes before its two sides. */
  final List<Branch> branches = new ArrayList<>();

  /** The open branches to work on in this turn, the most needed last. */
  IntList due = new IntList();

  BranchSums<Interval> sums;

  /** The inputs whose bounds keep the goal unsettled. The number of inputs stands for Q itself. */
  int[] wanted = {};

  /** For each input, and last for Q: the level of its last probe, and what that cost. */
  int[] levels;

  int[] costs;

  /** Whether a leaf has left the range of doubles, so that leaves must suit slower tables. */
  boolean rough;

  long searchUnits;
  long probeUnits;

  /** The mean {@link Interval#width} that each method, on its own, last gave the wanted inputs. */
  double searchWidth = Double.POSITIVE_INFINITY;

  double probeWidth = Double.POSITIVE_INFINITY;

  /** A node of the tree of expansions. */
  static final class Branch {
    static final int OPEN = -1;
    static final int SOLVED = -2;

    final int parent;

    /** The literal that leads to it. */
    final int literal;

    /** Where its two sides start, absent first; or {@link #OPEN} or {@link #SOLVED}. */
    int sides = OPEN;

    /** If solved, its Q. If open, that Q over its absent sibling's, or Q if it has none. */
    Interval bound = Interval.CHANCE;

    /** The level of {@link WeitzRecursion} behind an open bound, and what that cost. */
    int level;

    int cost;

    Branch(int parent, int literal) {
      this.parent = parent;
      this.literal = literal;
    }

    boolean isPresentSide() {
      return parent >= 0 && (literal & 1) == 1;
    }
  }

  Refinement(CoreFormula formula) {
    sums = BranchSums.empty(formula, Interval.ZERO);
    levels = new int[formula.inputs.length + 1];
    costs = new int[levels.length];
    branches.add(new Branch(-1, 0));
    due.add(0);
  }

  static Refinement of(Core core) {
    return core.refinement == null ? new Refinement(core.formula) : core.refinement;
  }

  /** The literals from a branch up to the root. */
  int[] path(int branch) {
    IntList path = new IntList();
    for (int at = branch; at > 0; at = branches.get(at).parent) {
      path.add(branches.get(at).literal);
    }
    return path.toArray();
  }

  /** The method that is doing better gets most of the work, and the other never none. */
  Core.Turn nextTurn(double cells) {
    if (probeUnits == 0) {
      return Core.Turn.PROBE;
    }
    return searchUnits <= searchShare(cells) * probeUnits ? Core.Turn.SEARCH : Core.Turn.PROBE;
  }

  /** The search starts slowly and then overtakes, unless its branches are far too many. */
  private double searchShare(double cells) {
    if (cells < 16.0 * (searchUnits + probeUnits)) {
      return 32;
    }
    if (searchWidth < probeWidth) {
      return 8;
    }
    if (cells < 0x1p44) {
      return 3;
    }
    return searchUnits < 1 << 26 ? 0.5 : searchWidth < BranchBoundsTask.NO_BOUND ? 0.25 : 1.0 / 32;
  }

  long bytes() {
    return 80L * branches.size() + 200L * levels.length;
  }
}
