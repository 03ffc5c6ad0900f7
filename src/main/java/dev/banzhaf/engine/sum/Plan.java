package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.ranking.Candidate;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.ranking.TopList;
import dev.banzhaf.engine.ranking.Verdict;
import dev.banzhaf.engine.refine.RefinementTargets;
import dev.banzhaf.engine.refine.Tasks;
import dev.banzhaf.engine.sum.Reading.Basis;
import dev.banzhaf.engine.sum.Summand.Due;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Chooses the summands that add the most to the widths of some wanted facts, and one step of work
 * for each. A summand that names none of those facts gets no work, however loose it is. This only
 * steers the work: no bound depends on it.
 */
final class Plan {
  /** The chosen summands have at least this part of the width that all add together. */
  private static final long COVERED = Real.of(0.75, 0, false);

  /** In a tree, a fact is aimed at if it has this part of the widest wanted fact's width. */
  private static final long AIMED_PART = Real.twoTo(-2);

  private record Scored(Summand refined, long score) {}

  private final Expansion expansion;
  private final IntPredicate wanted;
  private final boolean cheap;
  private final SumContext context;
  private final Agenda agenda;
  private final List<Scored> scored = new ArrayList<>();
  private final Set<Summand> chosen = new LinkedHashSet<>();

  /** What starts the work in the chosen summands' trees. */
  private final Map<Summand, Change> changes = new LinkedHashMap<>();

  private long total;
  private long covered;

  /** A {@code cheap} plan leaves alone unsolved cores, and the exact values of large lineages. */
  Plan(Expansion expansion, IntPredicate wanted, boolean cheap, SumContext context) {
    this.expansion = expansion;
    this.wanted = wanted;
    this.cheap = cheap;
    this.context = context;
    agenda = context.agenda();
    Collection<Summand> loose = expansion.sum.loose();
    Iterator<Summand> widestFirst = loose.iterator();
    long part = Real.of(0.125 / Math.max(1, loose.size()), 0, false);
    agenda.repeat(() -> widestFirst.hasNext() && score(widestFirst.next(), part));
    agenda.sort(scored, Comparator.comparingLong(each -> -each.score));
    agenda.each(scored, this::choose);
  }

  /** Exact numbers are the first step up for a small lineage, and the second for a large one. */
  static Precision nextPrecision(Reading reading, SumTuning tuning) {
    boolean first = reading.outcome().precision().equals(Precision.DOUBLES);
    return first && reading.outcome().facts() > tuning.tree().quickExactFacts()
        ? new Precision(tuning.tree().firstBits())
        : Precision.EXACT;
  }

  boolean isEmpty() {
    return chosen.isEmpty();
  }

  void commit() {
    WeightedSum sum = expansion.sum;
    changes.forEach((summand, change) -> sum.changeTree(summand, tree -> tree.apply(change, 0)));
    chosen.forEach(
        summand -> sum.setDue(summand, summand.tree == null ? Due.REFINEMENT : Due.READING));
  }

  /** Returns false once this and all narrower summands together are too narrow to matter. */
  private boolean score(Summand summand, long part) {
    if (summand.width() < Real.times(total, part, false)) {
      return false;
    }
    Summand refined = expansion.toRefineFor(summand);
    agenda.spend(32);
    if (canRefine(refined)) {
      Reading reading = summand.reading;
      long[] widest = {reading.rest()};
      agenda.eachIf(
          reading.size(),
          i -> wanted.test(reading.fact(i)),
          i -> widest[0] = Math.max(widest[0], reading.width(i)));
      agenda.then(() -> enter(new Scored(refined, Real.times(summand.size, widest[0], true))));
    }
    return true;
  }

  private void enter(Scored each) {
    if (each.score != Real.ZERO) {
      scored.add(each);
      total = Real.plus(total, each.score, false);
    }
  }

  private boolean canRefine(Summand summand) {
    Reading reading = summand.reading;
    if (reading.basis() != Basis.SOLVED) {
      return !cheap || reading.basis() != Basis.UNSOLVED;
    }
    int facts = reading.outcome().facts();
    Precision next = nextPrecision(reading, context.tuning());
    boolean dear =
        next.equals(Precision.EXACT) && facts > context.tuning().tree().quickExactFacts();
    // Each power is there in binary and in decimals, and once more for a core's input.
    long bytes = facts * (4 * Dyadic.OBJECT_BYTES + Math.min(next.bits(), facts));
    return !(cheap && dear) && bytes <= context.maxBytes();
  }

  private void choose(Scored each) {
    Summand summand = each.refined;
    if (covered >= Real.times(total, COVERED, true)) {
      return;
    }
    covered = Real.plus(covered, each.score, true);
    SummandTree tree = summand.tree;
    if (!chosen.add(summand) || tree == null || Tasks.hasCoreWork(tree.dTree())) {
      return;
    }
    if (tree.isSolved()) {
      changes.put(summand, new Change.Needs(nextPrecision(summand.reading, context.tuning())));
    } else {
      aim(summand, tree, Objects.requireNonNull(tree.dTree().root()));
    }
  }

  /** Gives a turn to the cores that keep the wanted facts wide in one tree. */
  private void aim(Summand summand, SummandTree tree, Node root) {
    List<Candidate> found = tree.powers(root, context).found();
    List<Candidate> failing = new ArrayList<>();
    Interval[] widest = {Interval.ZERO};
    agenda.each(
        found,
        fact -> {
          if (fact.power().width() > widest[0].width() && wanted.test(tree.outerId(fact))) {
            widest[0] = fact.power();
          }
        });
    agenda.each(
        found,
        fact -> {
          long least = Real.times(widest[0].width(), AIMED_PART, false);
          if (fact.power().width() >= least && wanted.test(tree.outerId(fact))) {
            failing.add(fact);
          }
        });
    agenda.then(
        () -> {
          // The turn is asked for a quarter of the width that they have.
          long factor = Real.of(1 + Math.min(1, widest[0].logWidth()) / 6, 0, false);
          StoppingRule rule = StoppingRule.towards(factor);
          TopList list = new TopList(found, 0, Verdict.ALL, failing);
          RefinementTargets targets = new RefinementTargets(root, list, rule, agenda);
          agenda.then(() -> changes.put(summand, targets.turns()));
        });
  }
}
