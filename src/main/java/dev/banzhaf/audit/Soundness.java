package dev.banzhaf.audit;

import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.FactBounds;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Holds the updates that another engine version made after one event against the true values. They
 * cannot be derived again, but all that they claim must be true.
 *
 * <p>For {@code x y | x z} the true powers are 3/4, 1/4 and 1/4. An update that bounds x by [0.5,
 * 1] is sound, however it came by that. One that says [0.8, 1], or is certain that y leads, is not.
 * The truth may itself be an interval, so a claim fails only where the two cannot both hold. An
 * aggregate's powers have signs, and its order, ties and shares are of their magnitudes.
 */
final class Soundness {
  /** What rounding to 15 digits may do to the order of two facts, as an epsilon. */
  private static final double ORDER_ROUNDING = 1e-14;

  /** Shares are doubles, which another version may have summed in another order. */
  private static final double SHARE_ROUNDING = 1e-12;

  private final Update first;
  private final Ranking truth;
  private final boolean hasValues;
  private final Map<String, FactBounds> facts = new HashMap<>();
  private final Map<String, Bounds> before = new HashMap<>();

  /** What turns a power into a value, where values are known; else 1. */
  private final BigDecimal scale;

  /** What is allowed whatever the policy. */
  private final Tolerance least;

  /**
   * Takes the first update to be checked, and the true values after its event.
   *
   * @param hasValues whether the answer's facts have whole Banzhaf values
   */
  Soundness(Update first, Ranking truth, boolean hasValues) {
    this.hasValues = hasValues;
    this.first = first;
    this.truth = truth;
    truth.facts().forEach(fact -> facts.put(fact.fact(), fact));
    boolean exact =
        !facts.isEmpty() && facts.values().stream().allMatch(fact -> fact.value() != null);
    scale =
        exact ? new BigDecimal(BigInteger.ONE.shiftLeft(truth.factCount() - 1)) : BigDecimal.ONE;
    least =
        first.isPlain() ? Tolerance.NONE : Tolerance.least(greatest(), first.aggregated() != null);
  }

  /** Bounds on the greatest magnitude. Until all is solved, an unlisted fact may have it. */
  private Bounds greatest() {
    BigDecimal lower = BigDecimal.ZERO;
    BigDecimal upper = BigDecimal.ZERO;
    for (FactBounds fact : conclusive() ? truth.facts() : List.<FactBounds>of()) {
      lower = lower.max(size(fact).lower());
      upper = upper.max(size(fact).upper());
    }
    return new Bounds(lower, upper);
  }

  /**
   * Whether a later update is of the same lineage, measure and tree, so that it may only narrow.
   */
  boolean serves(Update later) {
    return later.offset() == first.offset()
        && later.engine() == first.engine()
        && later.settings().measurement().equals(first.settings().measurement())
        && !later.restarted();
  }

  /** Whether the true values were found. If not, {@link #check} can only contradict. */
  boolean conclusive() {
    return truth.progress() == Ranking.Progress.SETTLED;
  }

  void check(Round round) throws FindingException {
    Update update = round.whole();
    require(
        update.factCount() == truth.factCount(), round, "factCount", "it is " + truth.factCount());
    Set<String> listed = new HashSet<>();
    for (int place = 0; place < update.facts().size(); place++) {
      Update.Entry entry = update.facts().get(place);
      String field = "facts[" + place + "]";
      require(
          listed.add(entry.fact()) && (facts.containsKey(entry.fact()) || !conclusive()),
          round,
          field + ".fact",
          "it is listed twice, or is not in the lineage");
      try {
        checkNumbers(round, entry, field);
      } catch (NumberFormatException | ArithmeticException e) {
        require(false, round, field, "a bound is not a usable number");
      }
      checkRank(round, update.facts(), place);
    }
    require(
        !update.certain() || ordered(update.facts(), listed, least),
        round,
        "certain",
        "the order is wrong");
    if (update.status() == Update.Status.SETTLED) {
      checkSettled(round, update, listed);
    }
  }

  private void checkNumbers(Round round, Update.Entry entry, String field) throws FindingException {
    Bounds claim = claim(entry);
    Bounds last = before.put(entry.fact(), claim);
    boolean narrows = last == null || round.head().restarted() || claim.within(last);
    require(narrows, round, field, "its interval has widened");
    require(
        entry.value() == null || hasValues,
        round,
        field + ".value",
        "there is none but of ANY under BANZHAF, with every chance 1/2");
    require(
        entry.value() == null || Tolerance.NONE.tight(claim),
        round,
        field,
        "it has a value, yet is not 15 digits tight");
    FactBounds fact = facts.get(entry.fact());
    if (fact == null) {
      return;
    }
    Bounds scaled = new Bounds(claim.lower().multiply(scale), claim.upper().multiply(scale));
    require(
        scaled.meets(known(fact)),
        round,
        field,
        "the true power, " + fact.upper() + ", is outside its interval");
    require(
        entry.shareLower() - SHARE_ROUNDING <= fact.shareUpper()
            && fact.shareLower() <= entry.shareUpper() + SHARE_ROUNDING,
        round,
        field,
        "the true share, " + fact.shareUpper() + ", is outside its interval");
    require(
        entry.value() == null
            || fact.value() == null
            || entry.value().equals(fact.value().toString()),
        round,
        field + ".value",
        "it is not the true value");
  }

  private void checkRank(Round round, List<Update.Entry> listed, int place)
      throws FindingException {
    Update.Entry entry = listed.get(place);
    boolean right = entry.rank() == place + 1;
    if (place > 0 && entry.rank() == listed.get(place - 1).rank()) {
      FactBounds fact = facts.get(entry.fact());
      FactBounds ahead = facts.get(listed.get(place - 1).fact());
      right = fact == null || ahead == null || size(fact).meets(size(ahead));
    }
    require(
        right,
        round,
        "facts[" + place + "].rank",
        "it is neither its place nor that of an equal fact");
  }

  private void checkSettled(Round round, Update update, Set<String> listed)
      throws FindingException {
    Policy policy = update.settings().policy();
    Tolerance allowed = least.atLeast(policy.goal() == Goal.EXACT ? 0 : policy.epsilon());
    int wanted =
        policy.goal() == Goal.TOP ? Math.min(policy.k(), truth.factCount()) : truth.factCount();
    require(listed.size() == wanted, round, "facts", "a settled list has " + wanted + " facts");
    boolean reached =
        switch (policy.goal()) {
          case TOP, RANK -> allowed.epsilon() > 0 || update.certain();
          case APPROX, EXACT -> update.facts().stream().allMatch(e -> allowed.tight(claim(e)));
        };
    if (policy.goal() == Goal.EXACT
        && hasValues
        && truth.factCount() <= update.settings().effort().maxExactFacts()) {
      reached &= update.facts().stream().allMatch(entry -> entry.value() != null);
    }
    require(
        reached && ordered(update.facts(), listed, allowed.plus(ORDER_ROUNDING)),
        round,
        "status",
        "the goal " + policy.goal() + " is not reached");
  }

  /** Whether no fact is known to exceed one listed ahead of it by more than is allowed. */
  private boolean ordered(List<Update.Entry> entries, Set<String> listed, Tolerance allowed) {
    BigDecimal behind =
        facts.values().stream()
            .filter(fact -> !listed.contains(fact.fact()))
            .map(fact -> size(fact).lower())
            .reduce(BigDecimal.ZERO, BigDecimal::max);
    for (int place = entries.size() - 1; place >= 0; place--) {
      FactBounds fact = facts.get(entries.get(place).fact());
      if (fact != null) {
        if (allowed.outranks(behind, size(fact).upper())) {
          return false;
        }
        behind = behind.max(size(fact).lower());
      }
    }
    return true;
  }

  /** The true power times {@link #scale}, which is one whole number where values are known. */
  private Bounds known(FactBounds fact) {
    if (fact.value() == null || scale.compareTo(BigDecimal.ONE) == 0) {
      return new Bounds(fact.lower(), fact.upper());
    }
    BigDecimal value = new BigDecimal(fact.value());
    return new Bounds(value, value);
  }

  private Bounds size(FactBounds fact) {
    return known(fact).magnitude();
  }

  private static Bounds claim(Update.Entry entry) {
    return new Bounds(new BigDecimal(entry.lower()), new BigDecimal(entry.upper()));
  }

  private static void require(boolean holds, Round round, String field, String otherwise)
      throws FindingException {
    if (!holds) {
      throw new FindingException(
          Finding.Kind.UNSOUND,
          round.head(),
          field,
          round.record(),
          otherwise + "; engine version " + round.head().engine() + " wrote it");
    }
  }
}
