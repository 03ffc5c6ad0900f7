package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.work.IntList;
import java.util.List;

/**
 * How far the search of a core has come. It solves Shannon branches, the weightiest first, and ends
 * with the core solved.
 *
 * @param branches the root first, and each branch before its two sides
 * @param due the open branches to work on in this turn, the most needed last
 * @param sums over the solved branches
 * @param beyondDoubles whether a branch has left their range, so that all must suit slower tables
 * @param work the units that it has had
 * @param logWidth the mean that it last gave the wanted targets, on its own
 */
@SuppressWarnings("ArrayRecordComponent")
public record Search(
    List<Branch> branches,
    int[] due,
    BranchSums<Interval> sums,
    boolean beyondDoubles,
    long work,
    double logWidth) {
  public static Search start(CoreFormula formula) {
    BranchSums<Interval> sums = BranchSums.empty(formula, Interval.ZERO);
    List<Branch> root = List.of(Branch.open(-1, 0));
    return new Search(root, new int[] {0}, sums, false, 0, Double.POSITIVE_INFINITY);
  }

  /** After a task on its branches. */
  public Search grown(List<Branch> all, int[] nowDue, BranchSums<Interval> solved, long units) {
    return new Search(all, nowDue, solved, beyondDoubles, work + units, logWidth);
  }

  /** At the end of a turn. */
  public Search bounded(int[] nextDue, long units, double newLogWidth) {
    return new Search(branches, nextDue, sums, beyondDoubles, work + units, newLogWidth);
  }

  public Search leftDoubles(int[] stillDue) {
    return new Search(branches, stillDue, sums, true, work, logWidth);
  }

  /** The literals from a branch up to the root. */
  public int[] path(int branch) {
    IntList path = new IntList();
    for (int at = branch; at > 0; at = branches.get(at).parent()) {
      path.add(branches.get(at).literal());
    }
    return path.toArray();
  }
}
