package dev.banzhaf.engine;

import java.util.List;

/**
 * What is proven about a lineage after a round.
 *
 * @param progress whether more rounds are needed, and can help
 * @param certain whether the listed facts and their order are proven
 * @param factCount the facts in the lineage that are not exogenous
 * @param clauseCount its distinct clauses
 * @param steps the expansions made in its d-tree
 * @param work the units of work that this round spent
 * @param facts the facts by falling magnitude: the leading k, or all once a goal that lists all is
 *     settled
 */
public record Ranking(
    Progress progress,
    boolean certain,
    int factCount,
    int clauseCount,
    long steps,
    long work,
    List<FactBounds> facts) {

  /** How far refinement has come. The intervals hold in every case. */
  public enum Progress {
    /** The goal is not reached, and another round will go on. */
    REFINING,
    /** The goal is reached. */
    SETTLED,
    /** The goal is not reached, and the d-tree cannot grow within its cap. */
    CAPPED
  }
}
