package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/** The leading facts of a tree in order, and what their bounds prove. */
final class TopK {
  /** A quick look goes this far past the last place, for its ties and near misses. */
  private static final int RUNNERS_UP = 32;

  enum Depth {
    /** The listed facts and a few more, in work that does not grow with the lineage. */
    QUICK,
    /** Every fact that may exceed the last listed one by more than epsilon allows. */
    RIVALS,
    /** Every fact that may reach the last listed one. */
    CONTENDERS
  }

  /** Leading first. Those past {@link #listed} are not listed. */
  final List<Candidate> candidates = new ArrayList<>();

  /** How many of them are listed. Facts of value 0 are no candidates. */
  final int listed;

  /** The listed facts that fail the goal. */
  final List<Candidate> failing = new ArrayList<>();

  Verdict verdict = Verdict.ALL;

  /** Whether the order fails between facts of different frames. */
  boolean crossesFrames;

  /** An upper bound on the facts that are no candidates, and not tied with the last listed. */
  long rest;

  private final StoppingRule aim;
  private final Depth depth;
  private final Agenda agenda;
  private final BestFirstWalk frontier;
  private final RivalBound behind = new RivalBound();

  /** The greatest lower bounds so far, as many as are listed. */
  private final PriorityQueue<Long> floors = new PriorityQueue<>();

  private final boolean listsAll;
  private int counted;

  TopK(Node root, int facts, int places, StoppingRule aim, Depth depth, Agenda agenda) {
    this.aim = aim;
    this.depth = depth;
    this.agenda = agenda;
    listed = Math.min(places, root.factCount);
    listsAll = listed == root.factCount;
    frontier = new BestFirstWalk(root, facts, depth == Depth.QUICK && !listsAll, agenda);
    agenda.repeat(this::gather);
    agenda.sort(candidates, Candidate.LEADING_FIRST);
    agenda.then(
        () -> {
          frontier.forEachLeft(candidates.get(listed - 1), behind);
          agenda.then(() -> rest = behind.most());
          counted = candidates.size();
          agenda.each(candidates.size(), back -> judge(candidates.size() - 1 - back));
        });
  }

  /** How many of the candidates are not known to be tied. */
  int groups() {
    return frontier.groupCount();
  }

  private boolean gather() {
    if (frontier.isEmpty() || (!listsAll && candidates.size() >= listed && isEnough())) {
      return false;
    }
    Candidate next = frontier.advance();
    if (next != null) {
      candidates.add(next);
      if (!listsAll) {
        floors.add(depth == Depth.CONTENDERS ? next.range.lo() : next.floorIn(next.place.frame()));
        if (floors.size() > listed) {
          floors.remove();
        }
        agenda.spend(12);
      }
    }
    return true;
  }

  private boolean isEnough() {
    long floor = floors.element();
    return switch (depth) {
      case QUICK -> frontier.peek() < floor || candidates.size() >= listed + RUNNERS_UP;
      case RIVALS -> frontier.peek() <= Real.times(floor, aim.factor(), false);
      case CONTENDERS -> frontier.peek() < floor;
    };
  }

  /** From the last candidate to the first. Tied facts have one interval, and count as one. */
  private void judge(int index) {
    Candidate candidate = candidates.get(index);
    if (counted > index + 1 && candidates.get(index + 1).group != candidate.group) {
      Candidate passed = candidates.get(index + 1);
      behind.add(passed.range.hi(), passed.place.frame());
      counted = index + 1;
    }
    agenda.spend(12);
    if (index >= listed) {
      return;
    }
    Interval range = candidate.range;
    boolean ordered = behind.isWithin(candidate, aim.factor());
    boolean tight = range.hi() <= Real.times(range.lo(), aim.factor(), false);
    verdict = verdict.and(ordered, behind.isWithin(candidate, Real.ONE), tight, range.isExact());
    crossesFrames |= behind.crossesFrames(candidate, aim.factor());
    if (aim.byOrder() ? !ordered : !tight) {
      failing.add(candidate);
    }
  }
}
