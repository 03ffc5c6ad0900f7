package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;

/**
 * Decides what a sorted list proves about order and ties, at any precision.
 *
 * <p>It goes from the last candidate to the first, and holds each listed one against the greatest
 * upper bound behind it. Facts that are proven equal stand together, and are not held against each
 * other. For [5, 6], [3, 4], [3, 4] the order is certain if the last two are such a tie. If not, it
 * is proven only for an epsilon that allows a factor of 4/3.
 */
final class Judge {
  /** The facts behind some place in a list, in one arithmetic. */
  interface Rivals {
    void add(Candidate passed);

    /** Of a fact that is ahead of them all. */
    Verdict verdictOn(Candidate ahead);

    /** The work of one step at this candidate. */
    long units(Candidate candidate);
  }

  private final List<Candidate> candidates;
  private final int listed;
  private final StoppingRule rule;
  private final List<Candidate> failing = new ArrayList<>();
  private Verdict verdict = Verdict.ALL;

  /** The list may be filled and sorted later. */
  Judge(List<Candidate> candidates, int listed, StoppingRule rule) {
    this.candidates = candidates;
    this.listed = listed;
    this.rule = rule;
  }

  /** The rivals start as the facts that are not among the {@code count} candidates. */
  void run(int count, Rivals rivals, Agenda agenda) {
    agenda.eachBackward(
        count,
        index -> {
          Candidate candidate = candidates.get(index);
          if (index + 1 < count && !candidates.get(index + 1).tiesWith(candidate)) {
            rivals.add(candidates.get(index + 1));
          }
          agenda.spend(rivals.units(candidate));
          if (index < listed) {
            note(candidate, rivals.verdictOn(candidate));
          }
        });
  }

  private void note(Candidate candidate, Verdict own) {
    verdict = verdict.and(own);
    if (rule.byOrder() ? !own.ordered() : !own.tight()) {
      failing.add(candidate);
    }
  }

  TopList result() {
    return new TopList(candidates, listed, verdict, failing);
  }
}
