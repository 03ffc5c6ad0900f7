package dev.banzhaf.answer;

import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.lineage.Term;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The rules and limits on input. They are constants, not settings, because an audit must reject
 * exactly what the processor rejected.
 */
public final class Limits {
  /** UTF-16 units in the id of a fact or of an answer. */
  public static final int MAX_NAME_LENGTH = 4_096;

  /** Facts in one lineage, with those that are only marked or have only a chance. */
  public static final int MAX_FACTS = 1_000_000;

  /** Clauses in one lineage or in all terms of an aggregate, and in one event. Terms too. */
  public static final int MAX_CLAUSES = 1_000_000;

  /** Facts in one clause. */
  public static final int MAX_CLAUSE_LENGTH = 200_000;

  /**
   * The {@link #size} of one event with all its parts, and of a lineage, whose names count once.
   */
  public static final long MAX_SIZE = 64L << 20;

  /** Facts in one aggregate, which has a fact or two for each row that it counts. */
  public static final int MAX_AGGREGATE_FACTS = 2 * MAX_FACTS;

  /** {@link #MAX_SIZE} for an aggregate, and for an event with terms. */
  public static final long MAX_AGGREGATE_SIZE = 2 * MAX_SIZE;

  /** Parts of one event. */
  public static final int MAX_PARTS = 100_000;

  /** Bytes of the records that are held aside for one event. */
  public static final long MAX_HELD_BYTES = 256L << 20;

  /** What a clause, a term or a mention of a fact adds to a size, besides its name. */
  static final int OVERHEAD = 8;

  /** Characters of an id that a reason shows. */
  private static final int MAX_QUOTED = 60;

  private Limits() {}

  /** Refuses an answer's id that is empty, too long or not Unicode text. */
  public static void checkAnswerId(String id) throws RejectedException {
    String fault = nameFault(id);
    if (fault != null) {
      throw new RejectedException("the answer's id " + fault);
    }
  }

  /** Refuses an event, or a part, that no answer would take, whatever its lineage. */
  public static void check(Event event) throws RejectedException {
    if (event.part() < 1 || event.part() > MAX_PARTS) {
      throw new RejectedException(
          "part: expected a number from 1 to " + number(MAX_PARTS) + ", found " + event.part());
    }
    if (event.part() == 1) {
      checkFieldsSuit(event.op(), event);
    }
    if (event.policy() != null) {
      try {
        event.policy().over(Policy.DEFAULT);
      } catch (IllegalArgumentException e) {
        throw new RejectedException("policy: " + e.getMessage());
      }
      Double chance = event.policy().chance();
      String fault = chance == null ? null : Chance.fault(chance);
      if (fault != null) {
        throw new RejectedException("policy.chance: " + fault);
      }
    }
    String field = event.terms().isEmpty() ? "clauses" : "terms";
    atMost(event.terms().size(), MAX_CLAUSES, "terms: the event has %s terms");
    atMost(clauseCount(event), MAX_CLAUSES, field + ": the event has %s clauses");
    checkEventSize(size(event), event.terms().isEmpty());
    checkClauses(event.clauses());
    for (int i = 0; i < event.terms().size(); i++) {
      try {
        checkTerm(event.terms().get(i));
      } catch (RejectedException e) {
        throw new RejectedException("terms[" + i + "]." + e.reason());
      }
    }
    checkNames(event.exogenous(), "exogenous", -1);
    checkNames(event.facts(), "facts", -1);
    for (Map.Entry<String, Double> chance : event.chances().entrySet()) {
      checkChance(chance.getKey(), chance.getValue());
    }
  }

  private static void checkChance(String fact, double chance) throws RejectedException {
    String fault = nameFault(fact);
    fault = fault == null ? Chance.fault(chance) : "the fact's id " + fault;
    if (fault != null) {
      String shown =
          fact.codePointCount(0, fact.length()) <= MAX_QUOTED
              ? fact
              : fact.substring(0, fact.offsetByCodePoints(0, MAX_QUOTED)) + "...";
      throw new RejectedException("chances[\"" + shown + "\"]: " + fault);
    }
  }

  private static void checkTerm(Event.Term term) throws RejectedException {
    String fault = nameFault(term.id());
    if (fault != null) {
      throw new RejectedException("id: the term's id " + fault);
    }
    fault = term.weight() == null ? null : Term.weightFault(term.weight());
    if (fault != null) {
      throw new RejectedException("weight: " + fault);
    }
    checkClauses(term.clauses());
  }

  private static void checkClauses(List<List<String>> clauses) throws RejectedException {
    int index = 0;
    for (List<String> clause : clauses) {
      if (clause.size() > MAX_CLAUSE_LENGTH) {
        atMost(clause.size(), MAX_CLAUSE_LENGTH, "clauses[" + index + "]: the clause has %s facts");
      }
      checkNames(clause, "clauses", index++);
    }
  }

  /** A list that the op would ignore is a producer's mistake, most often a forgotten op. */
  static void checkFieldsSuit(Event.Op op, Event event) throws RejectedException {
    if (op == Event.Op.DELETE_FACTS && !event.clauses().isEmpty()) {
      throw new RejectedException("clauses: expected none with op DELETE_FACTS, which takes facts");
    }
    if (op == Event.Op.DELETE_FACTS && !event.terms().isEmpty()) {
      throw new RejectedException("terms: expected none with op DELETE_FACTS, which takes facts");
    }
    if (op != Event.Op.DELETE_FACTS && !event.facts().isEmpty()) {
      throw new RejectedException(
          "facts: expected none with op " + op + "; only DELETE_FACTS takes facts");
    }
  }

  /** The length of every name that the event mentions, plus 8 for each mention and each clause. */
  static long size(Event event) {
    long size = size(event.exogenous()) + size(event.facts()) + size(event.chances().keySet());
    for (Event.Term term : event.terms()) {
      size += OVERHEAD + term.id().length();
    }
    return size + sumOverClauses(event, clause -> OVERHEAD + size(clause));
  }

  static long clauseCount(Event event) {
    return sumOverClauses(event, clause -> 1);
  }

  /** At least the facts that the event can add. */
  static long mentions(Event event) {
    return (long) event.exogenous().size()
        + event.chances().size()
        + sumOverClauses(event, List::size);
  }

  private static long sumOverClauses(Event event, ToLongFunction<List<String>> measure) {
    long sum = 0;
    for (List<String> clause : event.clauses()) {
      sum += measure.applyAsLong(clause);
    }
    for (Event.Term term : event.terms()) {
      for (List<String> clause : term.clauses()) {
        sum += measure.applyAsLong(clause);
      }
    }
    return sum;
  }

  private static long size(Collection<String> names) {
    long size = 0;
    for (String name : names) {
      size += OVERHEAD + name.length();
    }
    return size;
  }

  static long maxSize(boolean plain) {
    return plain ? MAX_SIZE : MAX_AGGREGATE_SIZE;
  }

  static void checkEventSize(long size, boolean plain) throws RejectedException {
    atMost(size, maxSize(plain), "the event has a size of %s");
  }

  static void atMost(long found, long limit, String what) throws RejectedException {
    if (found > limit) {
      throw new RejectedException(
          what.replace("%s", number(found)) + "; the limit is " + number(limit));
    }
  }

  private static void checkNames(List<String> names, String field, int clause)
      throws RejectedException {
    int index = 0;
    for (String name : names) {
      String fault = nameFault(name);
      if (fault != null) {
        String list = clause < 0 ? field : field + "[" + clause + "]";
        throw new RejectedException(list + "[" + index + "]: the fact's id " + fault);
      }
      index++;
    }
  }

  private static @Nullable String nameFault(String name) {
    int length = name.length();
    if (length == 0) {
      return "is empty; expected some text";
    }
    if (length > MAX_NAME_LENGTH) {
      return "has " + number(length) + " characters; the limit is " + number(MAX_NAME_LENGTH);
    }
    // UTF-8 turns every lone surrogate into '?', which would merge different facts once stored.
    for (int i = 0; i < length; ) {
      int point = name.codePointAt(i);
      if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
        return String.format("has half a surrogate pair (U+%04X); expected Unicode text", point);
      }
      i += Character.charCount(point);
    }
    return null;
  }

  private static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
