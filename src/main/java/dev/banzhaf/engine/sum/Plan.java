package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.Reading.Basis;
import dev.banzhaf.engine.reading.SummandTree;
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

  /** A higher precision than this is dear, and does not help a rule with its own error. */
  private static final int CHEAP_BITS = 1_024;

  /** With so few facts, no precision is dear enough to leave a power at about 0. */
  private static final int FEW_FACTS = 32;

  /** Nor is an exact integral of so few bits, which is the only way past a rule's error. */
  private static final int FEW_BITS = 1 << 16;

  /** The work that a plan may choose. */
  enum Reach {
    ANY,
    /** None on unsolved cores, or with long numbers. */
    CHEAP,
    /** Only cheap work that makes a summand exact. */
    EXACT
  }

  /** {@code widest} is the width that the work is to narrow, in the refined summand's reading. */
  private record Scored(Summand refined, boolean forAnother, long widest, long score) {}

  private final Expansion expansion;
  private final IntPredicate wanted;
  private final Reach reach;
  private final SumContext context;
  private final Agenda agenda;
  private final List<Scored> scored = new ArrayList<>();
  private final Set<Summand> chosen = new LinkedHashSet<>();

  /** What starts the work in the chosen summands' trees. */
  private final Map<Summand, Runnable> changes = new LinkedHashMap<>();

  private long total;
  private long covered;

  Plan(Expansion expansion, IntPredicate wanted, Reach reach, SumContext context) {
    this.expansion = expansion;
    this.wanted = wanted;
    this.reach = reach;
    this.context = context;
    agenda = context.agenda();
    Collection<Summand> loose = expansion.sum.loose();
    Iterator<Summand> widestFirst = loose.iterator();
    long part = Real.of(0.125 / Math.max(1, loose.size()), 0, false);
    agenda.repeat(() -> widestFirst.hasNext() && score(widestFirst.next(), part));
    agenda.sort(scored, Comparator.comparingLong(each -> -each.score));
    agenda.each(scored, this::choose);
  }

  /** Exact numbers are the first step up for a small lineage. */
  static Precision nextPrecision(Reading reading, Expansion expansion) {
    Reading.Outcome outcome = reading.outcome();
    Precision next =
        expansion.tuning.tree().after(outcome.precision(), Precision.FINE, outcome.bits());
    return expansion.sum.isShapley() && next.bits() > CHEAP_BITS ? Precision.EXACT : next;
  }

  boolean isEmpty() {
    return chosen.isEmpty();
  }

  void commit() {
    WeightedSum sum = expansion.sum;
    changes.forEach((summand, change) -> sum.changeTree(summand, tree -> change.run()));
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
      agenda.then(
          () -> {
            boolean forAnother = !refined.equals(summand);
            long own = forAnother ? refined.reading.widest() : widest[0];
            enter(new Scored(refined, forAnother, own, Real.times(summand.size, widest[0], true)));
          });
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
      return reach == Reach.ANY || reading.basis() != Basis.UNSOLVED;
    }
    Reading.Outcome outcome = reading.outcome();
    if (outcome.precision().equals(Precision.EXACT)) {
      return false; // only its decimals are rounded
    }
    Precision next = nextPrecision(reading, expansion);
    int bits = Math.min(next.bits(), outcome.bits());
    boolean exact = next.equals(Precision.EXACT);
    boolean cheap = bits <= (exact ? context.tuning().tree().quickExactFacts() : CHEAP_BITS);
    boolean few = outcome.facts() <= FEW_FACTS || (expansion.sum.isShapley() && bits <= FEW_BITS);
    cheap |= reach == Reach.CHEAP && few;
    // Each power is there in binary and in decimals, and once more for a core's input.
    long bytes = outcome.facts() * (4 * Dyadic.OBJECT_BYTES + bits);
    return (reach == Reach.ANY || (cheap && (exact || reach == Reach.CHEAP)))
        && bits < Node.MAX_BITS
        && bytes <= context.maxBytes();
  }

  private void choose(Scored each) {
    Summand summand = each.refined;
    if (covered >= Real.times(total, COVERED, true)) {
      return;
    }
    covered = Real.plus(covered, each.score, true);
    SummandTree tree = summand.tree;
    if (!chosen.add(summand) || tree == null || tree.hasWork()) {
      return;
    }
    if (tree.isSolved()) {
      Change needs = new Change.Needs(nextPrecision(summand.reading, expansion));
      changes.put(summand, () -> tree.apply(needs, 0));
    } else {
      // A level that is refined for a gap's sake need not have any of the wanted facts.
      IntPredicate aimed = each.forAnother && expansion.sum.isShapley() ? fact -> true : wanted;
      tree.narrow(aimed, each.widest, context.forTree(), change -> changes.put(summand, change));
    }
  }
}
