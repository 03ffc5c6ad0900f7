package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Gathers one answer's clauses, in an order that does not depend on the database's plan. */
public final class ClauseSet {
  private final Map<String, String> facts = new HashMap<>();
  private final Set<String> exogenous = new TreeSet<>();
  private final Set<List<String>> clauses = new TreeSet<>(ClauseSet::compare);

  /** Returns the one copy of this fact's id that all clauses share. */
  String fact(String id, boolean isExogenous) {
    String known = facts.putIfAbsent(id, id);
    if (known == null && isExogenous) {
      exogenous.add(id);
    }
    return known == null ? id : known;
  }

  void add(List<String> clause, String answer) {
    clauses.add(normal(clause));
    if (clauses.size() > Limits.MAX_CLAUSES || facts.size() > Limits.MAX_FACTS) {
      throw tooLarge(
          answer,
          String.format(
              Locale.ROOT,
              "it has more than %,d clauses or %,d facts",
              Limits.MAX_CLAUSES,
              Limits.MAX_FACTS));
    }
  }

  KeyedEvent event(String answer, Event.@Nullable OwnPolicy policy) {
    List<String> marks = List.copyOf(exogenous);
    Event event =
        new Event(Event.Op.REPLACE, List.copyOf(clauses), marks, List.of(), 1, false, policy);
    try {
      Limits.checkAnswerId(answer);
      Limits.check(event);
    } catch (RejectedException e) {
      throw tooLarge(answer, e.reason());
    }
    return new KeyedEvent(answer, event);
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
