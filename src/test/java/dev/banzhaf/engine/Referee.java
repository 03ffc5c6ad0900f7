package dev.banzhaf.engine;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Holds the rankings between two edits to everything that they promise. */
final class Referee {
  private static final BigDecimal FIFTEEN_DIGITS = new BigDecimal("1.000000000000001");

  private final Map<String, BigInteger> values;
  private final Policy policy;
  private final boolean wantsValues;
  private final BigDecimal sets;
  private final BigDecimal total;
  private final BigDecimal epsilon;
  private final Map<String, FactBounds> seen = new HashMap<>();

  Referee(Map<String, BigInteger> values, Policy policy, Effort effort) {
    this.values = values;
    this.policy = policy;
    wantsValues = policy.goal() == Goal.EXACT && values.size() <= effort.maxExactFacts();
    sets = new BigDecimal(BigInteger.ONE.shiftLeft(Math.max(0, values.size() - 1)));
    total = new BigDecimal(values.values().stream().reduce(BigInteger.ZERO, BigInteger::add));
    epsilon = policy.goal() == Goal.EXACT ? BigDecimal.ZERO : BigDecimal.valueOf(policy.epsilon());
  }

  /** Runs rounds until one is not refining, and returns it. */
  Ranking follow(IncrementalSolver tree, Effort effort) {
    for (int round = 0; round < 200_000; round++) {
      Ranking ranking = tree.refine(policy, effort);
      check(ranking);
      if (ranking.progress() != Ranking.Progress.REFINING) {
        return ranking;
      }
    }
    throw new AssertionError("still refining under " + policy);
  }

  void check(Ranking ranking) {
    List<FactBounds> facts = ranking.facts();
    boolean settled = ranking.progress() == Ranking.Progress.SETTLED;
    boolean all = settled && policy.goal() != Goal.TOP;
    demand(ranking.factCount() == values.size(), "the count of facts", ranking.factCount());
    demand(
        facts.size() == (all ? values.size() : Math.min(policy.k(), values.size())),
        "the length of the list",
        facts.size());
    for (int i = 0; i < facts.size(); i++) {
      check(facts.get(i));
      checkRank(facts, i);
    }
    demand(!ranking.certain() || isOrdered(facts, BigDecimal.ZERO), "a certain order", facts);
    if (!settled) {
      return;
    }
    boolean byOrder = policy.goal() == Goal.TOP || policy.goal() == Goal.RANK;
    demand(
        isOrdered(facts, byOrder ? epsilon : epsilon.max(new BigDecimal("1e-15"))),
        "a settled order",
        facts);
    demand(!byOrder || policy.epsilon() > 0 || ranking.certain(), "certainty at epsilon 0", facts);
    for (FactBounds fact : facts) {
      demand(byOrder || isTight(fact, epsilon), "a tight interval", fact);
      demand(!wantsValues || fact.value() != null, "an exact value", fact);
    }
  }

  static boolean isTight(FactBounds fact, BigDecimal epsilon) {
    return isWithin(fact.upper(), fact.lower(), epsilon)
        || fact.upper().compareTo(fact.lower().multiply(FIFTEEN_DIGITS)) <= 0;
  }

  private void check(FactBounds fact) {
    BigDecimal value = new BigDecimal(values.get(fact.fact()));
    demand(fact.lower().multiply(sets).compareTo(value) <= 0, "the lower bound", fact);
    demand(fact.upper().multiply(sets).compareTo(value) >= 0, "the upper bound", fact);
    demand(
        fact.upper().round(new MathContext(20)).compareTo(fact.upper()) == 0
            && fact.lower().precision() <= 20,
        "20 digits",
        fact);
    demand(
        new BigDecimal(fact.shareLower()).multiply(total).compareTo(value) <= 0,
        "the lower share",
        fact);
    demand(
        new BigDecimal(fact.shareUpper()).multiply(total).compareTo(value) >= 0
            && fact.shareUpper() <= 1,
        "the upper share",
        fact);
    if (fact.value() != null) {
      demand(
          fact.value().equals(values.get(fact.fact())) && isTight(fact, BigDecimal.ZERO),
          "the value",
          fact);
    }
    FactBounds before = seen.put(fact.fact(), fact);
    if (before != null) {
      boolean within =
          fact.lower().compareTo(before.lower()) >= 0
              && fact.upper().compareTo(before.upper()) <= 0;
      demand(within, "no widening", List.of(before, fact));
    }
  }

  private void checkRank(List<FactBounds> facts, int i) {
    FactBounds fact = facts.get(i);
    FactBounds ahead = facts.get(Math.max(0, i - 1));
    if (i > 0 && fact.rank() == ahead.rank()) {
      demand(values.get(fact.fact()).equals(values.get(ahead.fact())), "a true tie", fact);
      demand(ahead.fact().compareTo(fact.fact()) < 0, "ties by id", fact);
    } else {
      demand(fact.rank() == i + 1, "the rank", fact);
      boolean known = i > 0 && fact.value() != null && ahead.value() != null;
      demand(!known || fact.value().compareTo(ahead.value()) < 0, "falling values", fact);
    }
  }

  private boolean isOrdered(List<FactBounds> facts, BigDecimal allowed) {
    Set<String> listed = new HashSet<>();
    facts.forEach(fact -> demand(listed.add(fact.fact()), "each fact once", fact));
    BigInteger behind = BigInteger.ZERO;
    for (Map.Entry<String, BigInteger> entry : values.entrySet()) {
      behind = listed.contains(entry.getKey()) ? behind : behind.max(entry.getValue());
    }
    for (int i = facts.size() - 1; i >= 0; i--) {
      BigInteger value = values.get(facts.get(i).fact());
      if (!isWithin(new BigDecimal(behind), new BigDecimal(value), allowed)) {
        return false;
      }
      behind = behind.max(value);
    }
    return true;
  }

  private static boolean isWithin(BigDecimal upper, BigDecimal lower, BigDecimal allowed) {
    return upper
            .multiply(BigDecimal.ONE.subtract(allowed))
            .compareTo(lower.multiply(BigDecimal.ONE.add(allowed)))
        <= 0;
  }

  private void demand(boolean kept, String promise, Object evidence) {
    if (!kept) {
      throw new AssertionError("broken under " + policy + ": " + promise + " in " + evidence);
    }
  }
}
