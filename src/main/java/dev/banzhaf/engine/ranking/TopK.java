package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Finds the leading facts of a tree, sorts them, and has them judged. This is IchiBan's test, on a
 * {@link BestFirstWalk} in place of all the facts: what the walk leaves unopened bounds the rest.
 */
public final class TopK {
  /** A quick look goes this far past the last place, for its ties and near misses. */
  private static final int RUNNERS_UP = 32;

  /** How far to walk past the listed facts. */
  public enum Depth {
    /** A few more, in work that does not grow with the lineage. */
    QUICK,
    /** To every fact that may exceed the last listed one by more than epsilon allows. */
    RIVALS,
    /** To every fact that may reach the last listed one. */
    CONTENDERS
  }

  private final StoppingRule rule;
  private final Depth depth;
  private final Agenda agenda;
  private final int listed;
  private final boolean listsAll;
  private final Ties ties;
  private final BestFirstWalk walk;
  private final Judge judge;
  private final List<Candidate> candidates = new ArrayList<>();

  /** The greatest lower bounds so far, as many as are listed. */
  private final PriorityQueue<Long> floors = new PriorityQueue<>();

  private long rest;

  /** Fills up to {@code places} places, for a lineage of {@code facts} counted facts. */
  public TopK(Node root, int facts, int places, StoppingRule rule, Depth depth, Agenda agenda) {
    this.rule = rule;
    this.depth = depth;
    this.agenda = agenda;
    listed = Math.min(places, root.factCount());
    listsAll = listed == root.factCount();
    ties = new Ties(rule.snapFacts(root, facts));
    walk = new BestFirstWalk(root, ties, depth == Depth.QUICK && !listsAll, agenda);
    judge = new Judge(candidates, listed, rule);
    agenda.repeat(this::gather);
    agenda.sort(candidates, Candidate::leadingFirst);
    agenda.then(this::judge);
  }

  public TopList result() {
    return judge.result();
  }

  /** An upper bound on the facts that are no candidates, and not tied with the last listed. */
  long rest() {
    return rest;
  }

  /** How many groups the candidates make, where those known to be tied are one group. */
  public int tieGroups() {
    return ties.groups();
  }

  private boolean gather() {
    if (walk.isEmpty() || (!listsAll && candidates.size() >= listed && isEnough())) {
      return false;
    }
    Candidate next = walk.advance();
    if (next != null) {
      candidates.add(next);
      if (!listsAll) {
        floors.add(depth == Depth.CONTENDERS ? next.power().lo() : next.floor());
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
      case QUICK -> walk.peek() < floor || candidates.size() >= listed + RUNNERS_UP;
      case RIVALS -> walk.peek() <= Real.times(floor, rule.factor(), false);
      case CONTENDERS -> walk.peek() < floor;
    };
  }

  private void judge() {
    RivalBound rivals = new RivalBound(rule, candidates.get(0));
    walk.addUnopened(rivals, candidates.get(listed - 1));
    agenda.then(() -> rest = rivals.greatest());
    judge.run(candidates.size(), rivals, agenda);
  }
}
