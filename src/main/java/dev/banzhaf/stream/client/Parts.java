package dev.banzhaf.stream.client;

import dev.banzhaf.answer.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/** Cuts an event into parts of bounded size, in whichever format they are then written. */
final class Parts {
  /** Quotes and a comma in JSON; the length in Avro. */
  private static final int OVERHEAD = 3;

  /** A term's braces, brackets and members' names in JSON. */
  private static final int TERM_OVERHEAD = 35;

  /** A colon and the longest double in JSON. */
  private static final int CHANCE_BYTES = 25;

  private final Event event;
  private final int maxBytes;
  private final List<Event> parts = new ArrayList<>();
  private final List<List<String>> clauses = new ArrayList<>();
  private final List<Event.Term> terms = new ArrayList<>();
  private final List<String> exogenous = new ArrayList<>();
  private final List<String> facts = new ArrayList<>();
  private final SortedMap<String, Double> chances = new TreeMap<>();
  private long bytes;

  private Parts(Event event, int maxBytes) {
    this.event = event;
    this.maxBytes = maxBytes;
  }

  /**
   * Parts whose lists take at most {@code maxBytes}, unless one clause alone takes more. An event
   * that is a part already stays as it is, since its sender has numbered the others.
   */
  static List<Event> cut(Event event, int maxBytes) {
    if (event.part() != 1 || event.more()) {
      return List.of(event);
    }
    Parts cutter = new Parts(event, maxBytes);
    cutter.fill(event.clauses(), cutter.clauses, Parts::clauseBytes);
    event.terms().forEach(cutter::add);
    cutter.fill(event.exogenous(), cutter.exogenous, Parts::idBytes);
    cutter.fill(event.facts(), cutter.facts, Parts::idBytes);
    event.chances().forEach(cutter::addChance);
    cutter.endPart(false);
    return cutter.parts;
  }

  private <T> void fill(List<T> items, List<T> part, ToLongFunction<T> size) {
    for (T item : items) {
      take(size.applyAsLong(item));
      part.add(item);
    }
  }

  /**
   * Adds a term, in pieces if it does not fit. A piece always has a clause unless the term has
   * none, since under REMOVE a term with no clauses is removed whole.
   */
  private void add(Event.Term term) {
    long head = TERM_OVERHEAD + idBytes(term.id()) + String.valueOf(term.weight()).length();
    List<List<String>> all = term.clauses();
    int end = 0;
    do {
      int from = end;
      take(head + (end < all.size() ? clauseBytes(all.get(end++)) : 0));
      while (end < all.size() && bytes + clauseBytes(all.get(end)) <= maxBytes) {
        take(clauseBytes(all.get(end++)));
      }
      terms.add(new Event.Term(term.id(), term.weight(), all.subList(from, end)));
    } while (end < all.size());
  }

  private void addChance(String fact, Double chance) {
    take(idBytes(fact) + CHANCE_BYTES);
    chances.put(fact, chance);
  }

  /** Counts these bytes into this part, or into a new one if they do not fit. */
  private void take(long more) {
    if (bytes > 0 && bytes + more > maxBytes) {
      endPart(true);
    }
    bytes += more;
  }

  private void endPart(boolean more) {
    parts.add(
        new Event(
            event.op(),
            List.copyOf(clauses),
            List.copyOf(exogenous),
            List.copyOf(facts),
            parts.size() + 1,
            more,
            parts.isEmpty() ? event.policy() : null,
            parts.isEmpty() ? event.aggregate() : null,
            List.copyOf(terms),
            new TreeMap<>(chances)));
    clauses.clear();
    terms.clear();
    exogenous.clear();
    facts.clear();
    chances.clear();
    bytes = 0;
  }

  private static long clauseBytes(List<String> clause) {
    long bytes = OVERHEAD + 1;
    for (String id : clause) {
      bytes += idBytes(id);
    }
    return bytes;
  }

  /** At least what the id takes: JSON may spend six bytes on one character. */
  private static long idBytes(String id) {
    long bytes = OVERHEAD;
    for (int i = 0; i < id.length(); i++) {
      char c = id.charAt(i);
      bytes += c >= ' ' && c <= '~' && c != '"' && c != '\\' ? 1 : 6;
    }
    return bytes;
  }
}
