package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.bounds.Tuning;

/**
 * The sizes at which a weighted sum changes its method. As with {@link Tuning}, no bound depends on
 * them.
 *
 * @param tree those of each summand's tree
 * @param directFacts a term of one clause with up to this many facts needs no tree
 * @param keptClauses from this many clauses on a tree is kept, so that an edit need not build it
 * @param firstClauses the least by which a split of levels goes beyond the last solved one
 * @param fillClauses levels that have no more clauses than this together are all solved at once
 * @param polishedFacts an aggregate of up to this many facts is worth making exact
 * @param hubs how many facts a maximum's cover keeps, besides those in every clause
 * @param firstSweepUnits a sweep of up to this many units starts at once
 * @param sweepOdds a dearer one may take this many times the work that was spent on levels
 */
public record SumTuning(
    Tuning tree,
    int directFacts,
    int keptClauses,
    int firstClauses,
    int fillClauses,
    int polishedFacts,
    int hubs,
    long firstSweepUnits,
    int sweepOdds) {
  public static final SumTuning DEFAULT =
      new SumTuning(
          Tuning.DEFAULT,
          64, // its part then has, at chances of 1/2, at most 45 more digits than its weight
          1_024, // building fewer again takes a few milliseconds
          12, // the leading ten of a maximum need at least as many
          256, // this costs about as much as the checks between two splits
          32, // an example that a person would check by hand
          64, // with more independent hubs than this, hardly any world lacks them all
          500_000, // some milliseconds
          4); // levels that have not settled the goal early seldom do so soon
}
