package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Decimals;
import dev.banzhaf.engine.arithmetic.ExactSum;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.arithmetic.Unit;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.ranking.Tournament;
import dev.banzhaf.engine.reading.Reading;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Each fact's power in some {@link Unit}, as the exact sum of the parts that the summands give it.
 *
 * <p>A summand bounds all the facts that it does not list by one interval. Those intervals are
 * added up once, as the <em>slack</em>, which goes to every fact. A listed fact's own part is
 * entered less that interval, so it is not counted twice. An edit therefore costs only the facts
 * that it lists.
 */
final class Totals {
  /** An exact total at each end of an interval. */
  private record Ends(ExactSum lower, ExactSum upper) {
    static final Ends ZERO = new Ends(ExactSum.ZERO, ExactSum.ZERO);

    /** The two ends are one object for as long as all parts are exact. */
    Ends plus(BigDecimal low, BigDecimal high) {
      ExactSum newLower = lower.plus(low);
      boolean same = lower.equals(upper) && low.compareTo(high) == 0;
      return new Ends(newLower, same ? newLower : upper.plus(high));
    }

    Signed rounded() {
      return new Signed(lower.rounded(Signed.DOWN), upper.rounded(Signed.UP));
    }
  }

  private final Facts facts;
  private final Tournament tournament;
  private Ends slack = Ends.ZERO;

  /** By fact id, without the slack. */
  private final List<Ends> own = new ArrayList<>();

  /** The same as of the last {@link #update}, and null for a fact that is not counted. */
  private final List<@Nullable Ends> entered = new ArrayList<>();

  private final BitSet changed = new BitSet();

  /** Over the entered facts: the sum of their magnitudes, and how many are above and below 0. */
  private Ends magnitudes = Ends.ZERO;

  private int gaining;
  private int losing;

  Totals(Facts facts) {
    this.facts = facts;
    tournament = new Tournament(facts);
  }

  /** Adds a summand's parts, or with a sign of -1 takes them out. */
  void add(Reading reading, Unit unit, BigDecimal coefficient, int sign) {
    Decimals decimals = new Decimals();
    BigDecimal rest = decimals.of(reading.rest(), true);
    Signed all = unit.of(BigDecimal.ZERO, rest).times(coefficient);
    slack = plus(slack, all, sign);
    for (int i = 0; i < reading.size(); i++) {
      int fact = reading.fact(i);
      add(fact, reading.decimal(i, unit, decimals).times(coefficient), sign);
      if (rest.signum() != 0) {
        add(fact, all, -sign);
      }
    }
  }

  void add(int fact, Signed part, int sign) {
    touch(fact);
    own.set(fact, plus(own.get(fact), part, sign));
  }

  /** For a fact that may have come or gone. */
  void touch(int fact) {
    while (own.size() <= fact) {
      own.add(Ends.ZERO);
      entered.add(null);
    }
    changed.set(fact);
  }

  /** Brings what follows from the totals up to date. All that is below needs this first. */
  void update() {
    for (int fact = changed.nextSetBit(0); fact >= 0; fact = changed.nextSetBit(fact + 1)) {
      Ends before = entered.get(fact);
      if (before != null) {
        count(before.rounded(), -1);
      }
      Ends now = facts.isCounted(fact) ? own.get(fact) : null;
      entered.set(fact, now);
      tournament.set(fact, now == null ? null : count(now.rounded(), 1));
    }
    changed.clear();
    tournament.replay();
  }

  /** Gives each fact's power, for as long as nothing changes. */
  IntFunction<Signed> powers() {
    Signed shared = slack.rounded();
    return fact -> own.get(fact).rounded().plus(shared);
  }

  /** The counted facts, by a falling bound on their magnitudes. */
  Tournament.Walk walk() {
    return tournament.new Walk();
  }

  /** At least the magnitude of every fact that a walk has yet to give. */
  BigDecimal bound(Tournament.Walk walk) {
    BigDecimal next = walk.nextKey();
    return next == null
        ? BigDecimal.ZERO
        : Signed.exactly(next).plus(slack.rounded().magnitude()).upper();
  }

  /** The sum of all facts' magnitudes. */
  Signed magnitude() {
    Signed shared = slack.rounded();
    BigDecimal fall = shared.lower().multiply(BigDecimal.valueOf(gaining));
    BigDecimal rise = shared.upper().multiply(BigDecimal.valueOf(losing));
    BigDecimal most = shared.magnitude().upper().multiply(BigDecimal.valueOf(facts.counted()));
    return magnitudes.rounded().plus(new Signed(fall.subtract(rise, Signed.DOWN), most));
  }

  /**
   * Counts a fact in or out, and returns its greater end's magnitude. Its ends may be crossed,
   * since they leave out the slack.
   */
  private BigDecimal count(Signed total, int sign) {
    BigDecimal least = BigDecimal.ZERO;
    if (total.lower().signum() > 0) {
      least = total.lower();
      gaining += sign;
    } else if (total.lower().signum() < 0 && total.upper().signum() < 0) {
      least = total.upper().negate();
      losing += sign;
    }
    BigDecimal most = total.upper().max(total.lower().negate());
    magnitudes = plus(magnitudes, new Signed(least, most), sign);
    return most;
  }

  private static Ends plus(Ends total, Signed part, int sign) {
    return sign > 0
        ? total.plus(part.lower(), part.upper())
        : total.plus(part.lower().negate(), part.upper().negate());
  }
}
