package dev.banzhaf.engine.ranking;

import java.util.List;

/**
 * The leading facts of a tree in order, and what their bounds prove.
 *
 * @param candidates leading first. Facts of value 0 are none
 * @param listed how many of them are listed; the others are their rivals
 * @param failing the listed facts that are out of order or not tight, whichever the rule asks for
 */
public record TopList(
    List<Candidate> candidates, int listed, Verdict verdict, List<Candidate> failing) {
  /** Of a lineage that always holds, or never. */
  public static final TopList EMPTY = new TopList(List.of(), 0, Verdict.ALL, List.of());
}
