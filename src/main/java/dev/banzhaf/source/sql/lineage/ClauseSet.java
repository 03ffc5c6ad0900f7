package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Gathers one answer's clauses, in an order that does not depend on the database's plan. */
public final class ClauseSet {
  private final Map<String, String> facts = new HashMap<>();
  private final Set<String> exogenous = new TreeSet<>();
  private final SortedMap<String, Double> chances = new TreeMap<>();
  private final Set<List<String>> clauses = new TreeSet<>(ClauseSet::compare);
  private final Map<String, BigDecimal> weights = new HashMap<>();
  private final Set<TermClause> termClauses =
      new TreeSet<>(
          Comparator.comparing(TermClause::term)
              .thenComparing(TermClause::facts, ClauseSet::compare));

  private record TermClause(String term, List<String> facts) {}

  /** Returns the one copy of this fact's id that all clauses share. */
  String fact(String id, boolean isExogenous, @Nullable Double chance) {
    String known = facts.putIfAbsent(id, id);
    if (known == null && isExogenous) {
      exogenous.add(id);
    } else if (known == null && chance != null) {
      chances.put(id, chance);
    }
    return known == null ? id : known;
  }

  void add(List<String> clause, String answer) {
    clauses.add(normal(clause));
    requireRoom(clauses.size(), Limits.MAX_FACTS, answer);
  }

  void add(String term, BigDecimal weight, List<String> clause, String answer) {
    weights.putIfAbsent(term, weight);
    termClauses.add(new TermClause(term, normal(clause)));
    requireRoom(termClauses.size(), Limits.MAX_AGGREGATE_FACTS, answer);
  }

  private void requireRoom(int clauseCount, int maxFacts, String answer) {
    if (clauseCount > Limits.MAX_CLAUSES || facts.size() > maxFacts) {
      throw tooLarge(
          answer,
          String.format(
              Locale.ROOT,
              "it has more than %,d clauses or %,d facts",
              Limits.MAX_CLAUSES,
              maxFacts));
    }
  }

  /** The whole answer: its plain clauses under {@code ANY}, and else its terms. */
  KeyedEvent event(String answer, Aggregate aggregate, Event.@Nullable OwnPolicy policy) {
    boolean any = aggregate == Aggregate.ANY;
    Event event =
        new Event(
            Event.Op.REPLACE,
            any ? List.copyOf(clauses) : List.of(),
            List.copyOf(exogenous),
            List.of(),
            1,
            false,
            policy,
            any ? null : aggregate,
            any ? List.of() : terms(),
            chances);
    try {
      Limits.checkAnswerId(answer);
      Limits.check(event);
    } catch (RejectedException e) {
      throw tooLarge(answer, e.reason());
    }
    return new KeyedEvent(answer, event);
  }

  private List<Event.Term> terms() {
    List<Event.Term> terms = new ArrayList<>();
    Event.Term last = null;
    for (TermClause clause : termClauses) {
      if (last == null || !last.id().equals(clause.term)) {
        last = new Event.Term(clause.term, weights.get(clause.term), new ArrayList<>(1));
        terms.add(last);
      }
      last.clauses().add(clause.facts);
    }
    return terms;
  }

  /** The form in which equal clauses are equal lists. */
  public static List<String> normal(List<String> clause) {
    return List.copyOf(new TreeSet<>(clause));
  }

  private static int compare(List<String> first, List<String> second) {
    for (int i = 0; i < Math.min(first.size(), second.size()); i++) {
      int order = first.get(i).compareTo(second.get(i));
      if (order != 0) {
        return order;
      }
    }
    return Integer.compare(first.size(), second.size());
  }

  private static QueryException tooLarge(String answer, String reason) {
    return QueryException.invalid(
        "the answer " + Refusals.shortened(answer) + " is past a limit: " + reason);
  }
}
