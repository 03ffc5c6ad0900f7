package dev.banzhaf.answer;

import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * The fields of a held part as they are stored. Those of an aggregate, and then the chances, come
 * last if at all.
 */
final class StoredPart {
  private final ByteReader in;

  /** The names met so far, so that the parts of an event share their strings. */
  private final Map<String, String> known;

  private StoredPart(ByteReader in, Map<String, String> known) {
    this.in = in;
    this.known = known;
  }

  static void write(Event part, boolean plain, ByteWriter out) {
    StoredPolicy.write(part.policy(), out);
    writeClauses(part.clauses(), out);
    writeNames(part.exogenous(), out);
    writeNames(part.facts(), out);
    if (!plain) {
      out.text(part.aggregate() == null ? "" : part.aggregate().name()).number(part.terms().size());
      for (Event.Term term : part.terms()) {
        out.text(term.id()).flag(term.weight() != null);
        writeClauses(term.clauses(), term.weight() == null ? out : out.decimal(term.weight()));
      }
    }
    if (!part.chances().isEmpty()) {
      out.number(part.chances().size());
      part.chances().forEach((fact, chance) -> out.text(fact).doubleNumber(chance));
    }
  }

  static Event read(Event.Op op, ByteReader in, Map<String, String> known) {
    StoredPart part = new StoredPart(in, known);
    Event.OwnPolicy policy = StoredPolicy.read(in);
    List<List<String>> clauses = part.list(part::names);
    List<String> exogenous = part.names();
    List<String> facts = part.names();
    String name = in.hasMore() ? in.text() : "";
    Aggregate aggregate = name.isEmpty() ? null : in.named(Aggregate.class, name);
    List<Event.Term> terms = in.hasMore() ? part.list(part::term) : List.of();
    SortedMap<String, Double> chances = new TreeMap<>();
    for (int left = in.hasMore() ? in.count() : 0; left > 0; left--) {
      chances.put(part.name(), Double.longBitsToDouble(in.number()));
    }
    in.expectEnd();
    return new Event(op, clauses, exogenous, facts, 1, true, policy, aggregate, terms, chances);
  }

  private static void writeClauses(List<List<String>> clauses, ByteWriter out) {
    out.number(clauses.size());
    clauses.forEach(clause -> writeNames(clause, out));
  }

  private static void writeNames(List<String> names, ByteWriter out) {
    out.number(names.size());
    names.forEach(out::text);
  }

  private Event.Term term() {
    return new Event.Term(name(), in.flag() ? in.decimal() : null, list(this::names));
  }

  private List<String> names() {
    return list(this::name);
  }

  private String name() {
    return known.computeIfAbsent(in.text(), name -> name);
  }

  /** In a list that cannot change, which for one or two items takes half the heap. */
  private <T> List<T> list(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      items.add(item.get());
    }
    return List.copyOf(items);
  }
}
