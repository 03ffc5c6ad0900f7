package dev.banzhaf.engine;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Holds an aggregate's rankings between two edits to everything that they promise. */
final class AggregateReferee {
  private static final BigDecimal NINE_DIGITS = new BigDecimal("1e-9");

  private final Map<String, BigDecimal> powers;
  private Policy policy;
  private boolean listsValues;
  private boolean keepsShares = true;
  private final BigDecimal total;
  private final BigDecimal noise;
  private final Map<String, FactBounds> seen = new HashMap<>();

  AggregateReferee(AggregateOracle oracle, Policy policy) {
    this(oracle, oracle.powers(), policy);
  }

  AggregateReferee(AggregateOracle oracle, Map<String, BigDecimal> powers, Policy policy) {
    this.policy = policy;
    this.powers = powers;
    total = powers.values().stream().map(BigDecimal::abs).reduce(BigDecimal.ZERO, BigDecimal::add);
    Stream<BigDecimal> weights = oracle.terms().stream().map(AggregateOracle.Weighted::weight);
    noise = NINE_DIGITS.multiply(greatest(total.signum() > 0 ? powers.values().stream() : weights));
  }

  /** For the same terms, so the intervals still may not widen. */
  AggregateReferee under(Policy other) {
    policy = other;
    return this;
  }

  /**
   * For a lineage's Banzhaf powers. They have values if all its chances are 1/2. Their shares are
   * rounded anew in each round, so only their intervals are promised not to widen.
   */
  void ofBanzhafLineage(boolean even) {
    listsValues = even;
    keepsShares = false;
  }

  /** Runs rounds until one is not refining, and returns it. */
  Ranking follow(Solver solver, Effort effort) {
    for (int round = 0; round < 200_000; round++) {
      Ranking ranking = solver.refine(policy, effort);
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
    boolean byOrder = policy.goal() == Goal.TOP || policy.goal() == Goal.RANK;
    int length = settled && policy.goal() != Goal.TOP ? powers.size() : policy.k();
    demand(ranking.factCount() == powers.size(), "the count of facts", ranking.factCount());
    demand(facts.size() == Math.min(length, powers.size()), "the length of the list", facts);
    Map<String, BigDecimal> unlisted = new HashMap<>(powers);
    facts.forEach(fact -> demand(unlisted.remove(fact.fact()) != null, "each fact once", fact));
    BigDecimal behind = greatest(unlisted.values().stream());
    for (int place = facts.size() - 1; place >= 0; place--) {
      FactBounds fact = facts.get(place);
      check(fact);
      FactBounds ahead = facts.get(Math.max(0, place - 1));
      boolean tied = place > 0 && fact.rank() == ahead.rank();
      demand(
          tied ? size(fact).compareTo(size(ahead)) == 0 : fact.rank() == place + 1, "ranks", fact);
      demand(!ranking.certain() || behind.compareTo(size(fact)) <= 0, "a certain order", facts);
      demand(!settled || isClose(behind, size(fact)), "a settled order", facts);
      demand(!settled || byOrder || isClose(fact.upper(), fact.lower()), "a tight interval", fact);
      double spread = fact.shareUpper() - fact.shareLower();
      boolean exact = settled && policy.goal() == Goal.EXACT && total.signum() > 0;
      demand(!exact || spread < 1e-4, "a tight share", fact);
      behind = behind.max(size(fact));
    }
  }

  private void check(FactBounds fact) {
    BigDecimal power = powers.get(fact.fact());
    demand(isInside(power, power, fact), "bounds around " + power, fact);
    demand(fact.lower().precision() <= 20 && fact.upper().precision() <= 20, "20 digits", fact);
    demand(fact.value() == null || listsValues, "no value", fact);
    demand(
        new BigDecimal(fact.shareLower()).multiply(total).compareTo(size(fact)) <= 0
            && new BigDecimal(fact.shareUpper()).multiply(total).compareTo(size(fact)) >= 0
            && fact.shareUpper() <= 1
            && (total.signum() > 0 || fact.shareLower() == 0),
        "the share",
        fact);
    FactBounds before = seen.put(fact.fact(), fact);
    if (before != null) {
      demand(isInside(fact.lower(), fact.upper(), before), "no widening", List.of(before, fact));
      demand(
          !keepsShares
              || (before.shareLower() <= fact.shareLower()
                  && fact.shareUpper() <= before.shareUpper()),
          "no widening of a share",
          List.of(before, fact));
    }
  }

  private BigDecimal size(FactBounds fact) {
    return powers.get(fact.fact()).abs();
  }

  private boolean isClose(BigDecimal high, BigDecimal low) {
    BigDecimal epsilon =
        NINE_DIGITS.max(BigDecimal.valueOf(policy.goal() == Goal.EXACT ? 0 : policy.epsilon()));
    return high.subtract(low).compareTo(noise.max(epsilon.multiply(high.add(low).abs()))) <= 0;
  }

  private static boolean isInside(BigDecimal lower, BigDecimal upper, FactBounds bounds) {
    return bounds.lower().compareTo(lower) <= 0 && upper.compareTo(bounds.upper()) <= 0;
  }

  private static BigDecimal greatest(Stream<BigDecimal> numbers) {
    return numbers.map(BigDecimal::abs).reduce(BigDecimal.ZERO, BigDecimal::max);
  }

  private void demand(boolean kept, String promise, Object evidence) {
    if (!kept) {
      throw new AssertionError("broken under " + policy + ": " + promise + " in " + evidence);
    }
  }
}
