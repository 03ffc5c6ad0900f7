package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Siblings;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.Reading.Outcome;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.HashIndex;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the powers in every lineage that lies between two others: it holds whenever the
 * <em>upper</em> one does, and only when the <em>lower</em> one does. Write a and b for a fact's
 * powers in those two, and d for the chance that the lower holds and the upper does not.
 *
 * <ul>
 *   <li>With the fact present or absent, Q lies between theirs. So the power of a fact of chance p
 *       is from (1 - p) a + p b - d to p a + (1 - p) b + d.
 *   <li>More clauses make a fact decisive in new worlds only if one of them names the fact and
 *       holds, while the upper lineage fails. If that has a chance of at most n, the power is from
 *       b - n to a + n. Harris's inequality gives such an n.
 * </ul>
 *
 * <p>The first suits facts that are in many clauses, and the second those in few. Only the second
 * holds of Shapley values, with n as what those clauses would each give the fact alone. The proofs
 * are in docs/algorithms.md.
 */
final class GapBounds {
  private final Facts facts;
  private final int[] common;
  private final boolean shapley;
  private final Agenda agenda;

  /** {@code common} has the facts that are in every clause of the aggregate. */
  GapBounds(Facts facts, int[] common, boolean shapley, Agenda agenda) {
    this.facts = facts;
    this.shapley = shapley;
    this.common = common;
    this.agenda = agenda;
  }

  /** Of the lineage with no clause, which is above every level. */
  Reading never() {
    return builder(Reading.UNKNOWN, Outcome.of(Interval.ZERO), Real.ZERO).finish(agenda);
  }

  /** Of the AND of the common facts, which is below every level. Complete for later steps. */
  Reading ofCommonFacts() {
    if (shapley) {
      return builder(Reading.UNKNOWN, Outcome.UNKNOWN, Real.ZERO).finish(agenda);
    }
    Reading.Builder reading = builder(Reading.UNKNOWN, Outcome.of(allOf(common)), Real.ZERO);
    Interval[] others = othersOf(common);
    agenda.each(common.length, 8, i -> reading.add(common[i], others[i], null));
    return reading.finish(agenda);
  }

  /** Of a cover, which is below every level but is no level itself. Complete for later steps. */
  Reading ofCover(Reading cover) {
    Reading.Builder reading = builder(Reading.UNKNOWN, cover.outcome(), cover.rest());
    agenda.each(cover.size(), 8, i -> reading.add(cover.fact(i), cover.power(cover.fact(i)), null));
    return reading.finish(agenda);
  }

  /**
   * Narrows a known reading of all the lineages in between. The result is complete for later steps.
   *
   * @param added all clauses that they may have beyond the upper one's, if they are at hand. A
   *     lower lineage with a tree has just these
   */
  Reading between(Reading upper, Reading lower, @Nullable List<int[]> added, Reading known) {
    Gap gap = new Gap(upper, lower, added != null);
    long rest = gap.rest();
    Reading.Builder reading = builder(known, Outcome.UNKNOWN, rest);
    IntConsumer add =
        fact -> {
          if (!reading.has(fact)) {
            reading.add(fact, gap.power(fact), null);
            agenda.spend(24);
          }
        };
    agenda.each(added == null ? List.of() : added, gap::count);
    agenda.each(upper.size(), i -> add.accept(upper.fact(i)));
    agenda.each(lower.size(), i -> add.accept(lower.fact(i)));
    agenda.then(() -> agenda.each(gap.named.size(), i -> add.accept((int) gap.named.key(i))));
    return reading.finish(agenda);
  }

  private static Reading.Builder builder(Reading known, Outcome outcome, long rest) {
    return new Reading.Builder(known, Reading.Basis.NEIGHBOURS, outcome, rest);
  }

  /** The chance that these facts are all present. */
  private Interval allOf(int[] some) {
    Interval all = Interval.ONE;
    for (int fact : some) {
      all = all.times(facts.chanceOf(fact).holds());
    }
    return all;
  }

  /** For each of these facts, the same of the others. */
  private Interval[] othersOf(int[] some) {
    Interval[] others = new Interval[some.length];
    Siblings.forEach(
        some.length,
        i -> facts.chanceOf(some[i]).holds(),
        Interval.ONE,
        (all, i) -> others[i] = all);
    return others;
  }

  private final class Gap {
    private final Reading upper;
    private final Reading lower;
    private final boolean hasClauses;

    /** At least d. */
    private final long apart;

    /** At least the chance that the upper lineage fails, given the common facts. */
    private final long open;

    /**
     * The facts of the added clauses, and for each the sum of the chances of its clauses' rests.
     */
    private final HashIndex named = new HashIndex(16);

    private final List<Long> chances = new ArrayList<>();

    Gap(Reading upper, Reading lower, boolean hasClauses) {
      this.upper = upper;
      this.lower = lower;
      this.hasClauses = hasClauses;
      Outcome high = upper.outcome();
      Outcome low = lower.outcome();
      apart = Math.min(high.fails().minus(low.fails()).hi(), low.holds().minus(high.holds()).hi());
      long ofCommon = allOf(common).hi();
      long given =
          ofCommon == Real.ZERO ? Real.ZERO : Real.over(high.holds().lo(), ofCommon, false);
      open = shapley ? Real.ONE : Math.min(high.fails().hi(), Real.minus(Real.ONE, given, true));
    }

    void count(int[] clause) {
      Interval[] rests = othersOf(clause);
      for (int i = 0; i < clause.length; i++) {
        long others = rests[i].hi();
        if (shapley) {
          long all = Real.times(others, facts.chanceOf(clause[i]).holds().hi(), true);
          others = Real.over(all, Real.of(clause.length, 0, false), true);
        }
        int index = named.add(clause[i]);
        if (index == chances.size()) {
          chances.add(others);
        } else {
          chances.set(index, Real.plus(chances.get(index), others, true));
        }
      }
      agenda.spend(6L * clause.length);
    }

    Interval power(int fact) {
      int index = named.find(fact);
      long chance = index == HashIndex.ABSENT ? Real.ZERO : chances.get(index);
      Interval a = upper.power(fact);
      Interval b = lower.power(fact);
      Chance own = facts.chanceOf(fact);
      long lo = a.times(own.fails()).plus(b.times(own.holds())).lo();
      long hi = a.times(own.holds()).plus(b.times(own.fails())).hi();
      return power(lo, hi, a, b, Real.times(chance, open, true));
    }

    /** Of a fact that neither lists, whatever its chance, and that no added clause has. */
    long rest() {
      Interval a = upper.unlisted();
      Interval b = lower.unlisted();
      return power(Real.ZERO, Math.max(a.hi(), b.hi()), a, b, Real.ZERO).hi();
    }

    private Interval power(long lo, long hi, Interval a, Interval b, long newly) {
      Interval power = shapley ? Interval.CHANCE : widened(lo, hi, apart).meet(Interval.CHANCE);
      // What stands in for a level is not the upper lineage with the added clauses.
      long from = lower.isFromTree() ? b.lo() : Real.ZERO;
      return hasClauses ? power.meet(widened(from, a.hi(), newly)) : power;
    }

    private static Interval widened(long lo, long hi, long by) {
      return new Interval(Real.minus(lo, by, false), Real.plus(hi, by, true));
    }
  }
}
