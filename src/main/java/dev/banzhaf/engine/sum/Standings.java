package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.lineage.Fact;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.ranking.Tournament;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The facts of greatest magnitude in a weighted sum, in order, and what their intervals prove.
 *
 * <p>Gains and losses can cancel to 0, and no interval around 0 is ever tight for its size. So a
 * difference below the <em>noise</em>, a tiny part of the greatest magnitude, counts as none.
 */
public final class Standings {
  /** This many facts past the last place are looked at, since bounds may misplace them. */
  private static final int RUNNERS_UP = 16;

  /** A little less than is allowed, so that rounding to 20 digits cannot undo a proof. */
  private static final BigDecimal SAFE = new BigDecimal("0.999999");

  private static final BigDecimal HALF = new BigDecimal("0.5");

  /** A fact with bounds on its power and on that power's magnitude. */
  public record Standing(int fact, String name, Signed power, Signed magnitude, BigDecimal middle) {
    static Standing of(Fact fact, Signed power) {
      Signed size = power.magnitude();
      BigDecimal middle =
          size.isExact() ? size.lower() : size.lower().add(size.upper(), Signed.UP).multiply(HALF);
      return new Standing(fact.id(), fact.name(), power, size, middle);
    }

    /** By falling midpoint, the order most likely to be provable. Ties come by name. */
    static int leadingFirst(Standing a, Standing b) {
      int order = b.middle.compareTo(a.middle);
      order = order != 0 ? order : b.magnitude.upper().compareTo(a.magnitude.upper());
      return order != 0 ? order : a.name.compareTo(b.name);
    }
  }

  private final Expansion expansion;
  private final Totals totals;
  private final Agenda agenda;
  private final IntFunction<Signed> powers;
  private final int listed;
  private final BigDecimal epsilon;
  private final List<Standing> facts = new ArrayList<>();

  /** At least the magnitude of each fact that is not among those. */
  private BigDecimal rest = BigDecimal.ZERO;

  /** At most the greatest magnitude. */
  private BigDecimal greatest = BigDecimal.ZERO;

  private BigDecimal noise = BigDecimal.ZERO;

  /** While judging: at least the magnitudes behind a place, without its ties and with them. */
  private BigDecimal behind = BigDecimal.ZERO;

  private BigDecimal passed = BigDecimal.ZERO;
  private boolean certain;

  /**
   * By place: the listed facts that one behind may exceed by too much, are not tight, or not exact.
   */
  private final BitSet unordered = new BitSet();

  private final BitSet loose = new BitSet();
  private final BitSet inexact = new BitSet();

  /** Fills this many places. It is complete for the steps that are queued after it. */
  public Standings(Expansion expansion, int listed, SumRule rule, Agenda agenda) {
    this.expansion = expansion;
    this.listed = listed;
    this.agenda = agenda;
    epsilon = new BigDecimal(rule.epsilon(), new MathContext(9, RoundingMode.FLOOR)).multiply(SAFE);
    totals = expansion.sum.shown();
    totals.update();
    powers = totals.powers();
    Facts all = expansion.sum.facts();
    if (listed + RUNNERS_UP >= all.counted()) {
      agenda.eachIf(all.idLimit(), all::isCounted, fact -> add(all.get(fact)));
    } else {
      Tournament.Walk walk = totals.walk();
      agenda.each(listed + RUNNERS_UP, 96, i -> add(all.get(walk.next())));
      agenda.then(() -> rest = totals.bound(walk));
    }
    agenda.sort(facts, Standing::leadingFirst);
    agenda.then(() -> judge(greatest));
  }

  public List<Standing> listed() {
    return facts.subList(0, listed);
  }

  /** Whether the fact in a place is proven equal to the one ahead of it. */
  public boolean isTied(int place) {
    if (place == 0 || place == facts.size()) {
      return false;
    }
    Standing a = facts.get(place - 1);
    Standing b = facts.get(place);
    return (a.power.isExact() && b.power.isExact() && a.middle.compareTo(b.middle) == 0)
        || expansion.areTwins(a.fact, b.fact);
  }

  /** Whether the listed facts and their order are proven. */
  public boolean isCertain() {
    return certain;
  }

  /** The sum of all facts' magnitudes. */
  public Signed magnitude() {
    return totals.magnitude();
  }

  public boolean meets(SumRule rule) {
    return unordered.isEmpty() && (rule.byOrder() || loose.isEmpty());
  }

  /** Whether no fact is yet proven to have any power. */
  boolean mayAllBeZero() {
    return greatest.signum() == 0 && magnitude().lower().signum() <= 0;
  }

  /** The facts that are in the way of the goal. They are known to the steps queued after it. */
  IntPredicate inTheWay(SumRule rule) {
    BitSet wanted = rule.byOrder() ? new BitSet() : factsAt(loose);
    // A rival may exceed the weakest of the unordered facts ahead of it.
    Standing[] weakest = {null};
    agenda.each(
        facts.size(),
        8,
        place -> {
          Standing fact = facts.get(place);
          if (unordered.get(place) || threatens(fact.magnitude.upper(), weakest[0])) {
            wanted.set(fact.fact);
          }
          if (unordered.get(place)
              && (weakest[0] == null
                  || isAbove(weakest[0].magnitude.lower(), fact.magnitude.lower()))) {
            weakest[0] = fact;
          }
        });
    BitSet seen = factsAt(null);
    return fact ->
        seen.get(fact)
            ? wanted.get(fact)
            : threatens(rest, weakest[0])
                && threatens(powers.apply(fact).magnitude().upper(), weakest[0]);
  }

  /** The listed facts that are not exact, or only those that are not tight. */
  BitSet unpolished(boolean exact) {
    return factsAt(exact ? inexact : loose);
  }

  /** Holds each listed fact against all behind it. The noise is a part of {@code scale}. */
  void judge(BigDecimal scale) {
    noise = scale.multiply(BigDecimal.valueOf(StoppingRule.RESOLUTION)).multiply(SAFE);
    behind = rest;
    passed = rest;
    certain = true;
    agenda.eachBackward(facts.size(), this::judge);
  }

  private void judge(int place) {
    Standing fact = facts.get(place);
    // Facts that are proven equal are not held against each other.
    behind = isTied(place + 1) ? behind : behind.max(passed);
    if (place < listed) {
      certain &= !isAbove(behind, fact.magnitude.lower());
      unordered.set(place, threatens(behind, fact));
      inexact.set(place, !fact.power.isExact());
      loose.set(place, isApart(fact.power.upper(), fact.power.lower()));
    }
    passed = passed.max(fact.magnitude.upper());
    agenda.spend(32);
  }

  private void add(Fact fact) {
    Standing standing = Standing.of(fact, powers.apply(fact.id()));
    facts.add(standing);
    greatest = greatest.max(standing.magnitude.lower());
    agenda.spend(32);
  }

  private boolean threatens(BigDecimal magnitude, @Nullable Standing ahead) {
    return ahead != null && isApart(magnitude, ahead.magnitude.lower());
  }

  /** Whether one number exceeds another by more than epsilon and the noise allow. */
  private boolean isApart(BigDecimal high, BigDecimal low) {
    if (!isAbove(high, low)) {
      return false;
    }
    BigDecimal width = high.subtract(low, Signed.UP);
    return isAbove(width, noise)
        && isAbove(width, high.add(low, Signed.DOWN).abs().multiply(epsilon));
  }

  private static boolean isAbove(BigDecimal a, BigDecimal b) {
    return a.compareTo(b) > 0;
  }

  /** The numbers of the facts in some places, or in all, for the steps queued after it. */
  private BitSet factsAt(@Nullable BitSet places) {
    BitSet numbers = new BitSet();
    agenda.eachIf(
        facts.size(),
        place -> places == null || places.get(place),
        place -> numbers.set(facts.get(place).fact));
    return numbers;
  }
}
