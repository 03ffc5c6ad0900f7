package dev.banzhaf.engine;

import dev.banzhaf.engine.lineage.Term;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** An aggregate's powers by methods that share nothing with the weighted sum. */
record AggregateOracle(
    Aggregate aggregate, Collection<Weighted> terms, Set<String> exogenous, Counter counter) {
  private static final int BRUTE_FORCE_FACTS = 10;
  private static final BigDecimal HALF = new BigDecimal("0.5");

  /** One term, as an edit or as it stands. */
  record Weighted(String id, BigDecimal weight, Collection<? extends Collection<String>> clauses)
      implements Term.Entry {}

  /** Gives the Banzhaf values in one lineage. */
  interface Counter {
    Map<String, BigInteger> values(
        Collection<? extends Collection<String>> clauses, Set<String> exogenous);
  }

  AggregateOracle(Aggregate aggregate, Collection<Weighted> terms, Set<String> exogenous) {
    this(aggregate, terms, exogenous, Oracle::values);
  }

  Map<String, BigDecimal> powers() {
    return facts().size() <= BRUTE_FORCE_FACTS ? bruteForce() : byCounting();
  }

  BigDecimal result(Predicate<String> present) {
    Predicate<Collection<String>> holds =
        clause -> clause.stream().allMatch(present.or(exogenous::contains));
    Stream<BigDecimal> weights =
        terms.stream().filter(term -> term.clauses.stream().anyMatch(holds)).map(Weighted::weight);
    return switch (aggregate) {
      case MIN -> weights.reduce(BigDecimal::min).orElse(BigDecimal.ZERO);
      case MAX -> weights.reduce(BigDecimal::max).orElse(BigDecimal.ZERO);
      default -> weights.reduce(BigDecimal.ZERO, BigDecimal::add);
    };
  }

  /** From the definition: the result with each fact, less that without, over every set. */
  Map<String, BigDecimal> bruteForce() {
    List<String> facts = facts();
    Map<String, BigDecimal> powers = zeros();
    for (int world = 0; world < 1 << facts.size(); world++) {
      int set = world;
      BigDecimal part =
          result(fact -> facts.contains(fact) && (set >> facts.indexOf(fact) & 1) == 1)
              .multiply(HALF.pow(Math.max(0, facts.size() - 1)));
      for (int i = 0; i < facts.size(); i++) {
        powers.merge(facts.get(i), (set >> i & 1) == 1 ? part : part.negate(), BigDecimal::add);
      }
    }
    return powers;
  }

  Map<String, BigDecimal> byCounting() {
    return byLineages(this::powersIn);
  }

  /**
   * From the powers in lineages. Under MIN or MAX a term gives its weight where it holds and none
   * ahead of it does, which is the lineage up to it less that before it.
   */
  Map<String, BigDecimal> byLineages(
      Function<Collection<? extends Collection<String>>, Map<String, BigDecimal>> powersIn) {
    Comparator<Weighted> rising = Comparator.comparing(Weighted::weight);
    Map<String, BigDecimal> powers = zeros();
    List<Collection<String>> ahead = new ArrayList<>();
    Map<String, BigDecimal> before = Map.of();
    for (Weighted term :
        terms.stream().sorted(aggregate == Aggregate.MAX ? rising.reversed() : rising).toList()) {
      ahead.addAll(term.clauses);
      Map<String, BigDecimal> now =
          powersIn.apply(aggregate == Aggregate.SUM ? term.clauses : ahead);
      for (String fact : now.keySet()) {
        BigDecimal change = now.get(fact).subtract(before.getOrDefault(fact, BigDecimal.ZERO));
        powers.merge(fact, change.multiply(term.weight), BigDecimal::add);
      }
      before = aggregate == Aggregate.SUM ? before : now;
    }
    return powers;
  }

  private Map<String, BigDecimal> powersIn(Collection<? extends Collection<String>> clauses) {
    var values = counter.values(clauses, exogenous);
    BigDecimal each = HALF.pow(Math.max(0, values.size() - 1));
    Map<String, BigDecimal> powers = new TreeMap<>();
    values.forEach((fact, value) -> powers.put(fact, new BigDecimal(value).multiply(each)));
    return powers;
  }

  private Map<String, BigDecimal> zeros() {
    Map<String, BigDecimal> powers = new TreeMap<>();
    facts().forEach(fact -> powers.put(fact, BigDecimal.ZERO));
    return powers;
  }

  private List<String> facts() {
    return terms.stream()
        .flatMap(term -> term.clauses.stream())
        .flatMap(Collection::stream)
        .filter(fact -> !exogenous.contains(fact))
        .distinct()
        .toList();
  }
}
