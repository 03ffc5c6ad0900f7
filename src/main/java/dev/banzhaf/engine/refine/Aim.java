package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.ranking.Candidate;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.ranking.TopList;
import dev.banzhaf.engine.ranking.Verdict;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Gives a turn to the cores that keep some wanted facts wide, in a tree that is one part of a sum
 * and so has no goal of its own. This only steers the work.
 */
public final class Aim {
  /** A fact is aimed at if it has this part of the widest wanted fact's width. */
  private static final long AIMED_PART = Real.twoTo(-2);

  private final Node root;
  private final List<Candidate> found;
  private final Predicate<Candidate> wanted;
  private final Agenda agenda;
  private Interval widest = Interval.ZERO;

  /** The tree's powers may be filled in by earlier steps. */
  public Aim(Node root, List<Candidate> found, Predicate<Candidate> wanted, Agenda agenda) {
    this.root = root;
    this.found = found;
    this.wanted = wanted;
    this.agenda = agenda;
    agenda.each(
        found,
        fact -> {
          if (fact.power().width() > widest.width() && wanted.test(fact)) {
            widest = fact.power();
          }
        });
  }

  /** That of the widest wanted fact, for later steps. */
  public long width() {
    return widest.width();
  }

  public void turns(Consumer<Change> result) {
    List<Candidate> failing = new ArrayList<>();
    agenda.each(
        found,
        fact -> {
          if (fact.power().width() >= Real.times(width(), AIMED_PART, false) && wanted.test(fact)) {
            failing.add(fact);
          }
        });
    agenda.then(
        () -> {
          // The turn is asked for a quarter of the width that they have.
          long factor = Real.of(1 + Math.min(1, widest.logWidth()) / 6, 0, false);
          TopList list = new TopList(found, 0, Verdict.ALL, failing);
          RefinementTargets targets =
              new RefinementTargets(root, list, StoppingRule.towards(factor), agenda);
          agenda.then(() -> result.accept(targets.turns()));
        });
  }
}
