package dev.banzhaf.engine;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Banzhaf values by methods that share nothing with the engine. */
final class Oracle {
  private static final int BRUTE_FORCE_FACTS = 14;

  private final Map<Set<Set<String>>, BigInteger> failing = new HashMap<>();

  private Oracle() {}

  static Map<String, BigInteger> values(
      Collection<? extends Collection<String>> lineage, Set<String> exogenous) {
    Set<Set<String>> clauses = new HashSet<>();
    lineage.forEach(clause -> clauses.add(without(clause, exogenous)));
    return facts(clauses).size() <= BRUTE_FORCE_FACTS ? bruteForce(clauses) : byCounting(clauses);
  }

  /** From the definition: every set of facts, and every fact that turns it into a model. */
  static Map<String, BigInteger> bruteForce(Set<Set<String>> clauses) {
    List<String> facts = List.copyOf(facts(clauses));
    boolean[] holds = new boolean[1 << facts.size()];
    for (Set<String> clause : clauses) {
      int mask = clause.stream().mapToInt(fact -> 1 << facts.indexOf(fact)).sum();
      for (int world = 0; world < holds.length; world++) {
        holds[world] |= (world & mask) == mask;
      }
    }
    Map<String, BigInteger> values = new TreeMap<>();
    for (int i = 0; i < facts.size(); i++) {
      long value = 0;
      for (int world = 0; world < holds.length; world++) {
        value += !holds[world] && holds[world | 1 << i] ? 1 : 0;
      }
      values.put(facts.get(i), BigInteger.valueOf(value));
    }
    return values;
  }

  /** Two model counts for each fact, by plain recursion. */
  static Map<String, BigInteger> byCounting(Set<Set<String>> clauses) {
    Oracle oracle = new Oracle();
    Map<String, BigInteger> values = new TreeMap<>();
    int others = facts(clauses).size() - 1;
    for (String fact : facts(clauses)) {
      BigInteger absent = oracle.nonModels(given(clauses, fact, false), others);
      values.put(fact, absent.subtract(oracle.nonModels(given(clauses, fact, true), others)));
    }
    return values;
  }

  private BigInteger nonModels(Set<Set<String>> clauses, int over) {
    if (clauses.contains(Set.of())) {
      return BigInteger.ZERO;
    }
    BigInteger product = BigInteger.ONE.shiftLeft(over - facts(clauses).size());
    for (Set<Set<String>> part : parts(clauses)) {
      BigInteger count = failing.get(part);
      if (count == null) {
        String pivot = busiest(part);
        int others = facts(part).size() - 1;
        count =
            nonModels(given(part, pivot, false), others)
                .add(nonModels(given(part, pivot, true), others));
        failing.put(part, count);
      }
      product = product.multiply(count);
    }
    return product;
  }

  static String busiest(Set<Set<String>> clauses) {
    Map<String, Integer> uses = new TreeMap<>();
    clauses.forEach(clause -> clause.forEach(fact -> uses.merge(fact, 1, Integer::sum)));
    return uses.entrySet().stream().max(Map.Entry.comparingByValue()).orElseThrow().getKey();
  }

  static List<Set<Set<String>>> parts(Set<Set<String>> clauses) {
    Map<String, List<Set<String>>> holding = new HashMap<>();
    clauses.forEach(
        clause ->
            clause.forEach(
                fact -> holding.computeIfAbsent(fact, key -> new ArrayList<>()).add(clause)));
    List<Set<Set<String>>> parts = new ArrayList<>();
    for (Set<String> start : clauses) {
      List<String> queue = new ArrayList<>(start);
      Set<Set<String>> part = new HashSet<>();
      for (int i = 0; i < queue.size(); i++) {
        for (Set<String> clause : holding.getOrDefault(queue.get(i), List.of())) {
          if (part.add(clause)) {
            queue.addAll(clause);
          }
        }
        holding.remove(queue.get(i));
      }
      if (!part.isEmpty()) {
        parts.add(part);
      }
    }
    return parts;
  }

  static Set<Set<String>> given(Set<Set<String>> clauses, String fact, boolean present) {
    Set<Set<String>> rest = new HashSet<>();
    for (Set<String> clause : clauses) {
      if (!clause.contains(fact)) {
        rest.add(clause);
      } else if (present) {
        rest.add(without(clause, Set.of(fact)));
      }
    }
    return rest;
  }

  static Set<String> without(Collection<String> clause, Set<String> facts) {
    return Set.of(
        clause.stream().filter(fact -> !facts.contains(fact)).distinct().toArray(String[]::new));
  }

  static Set<String> facts(Set<Set<String>> clauses) {
    Set<String> facts = new TreeSet<>();
    clauses.forEach(facts::addAll);
    return facts;
  }
}
