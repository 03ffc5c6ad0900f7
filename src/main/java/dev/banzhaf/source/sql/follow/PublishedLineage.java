package dev.banzhaf.source.sql.follow;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Event.Op;
import dev.banzhaf.answer.Event.Term;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.source.sql.lineage.ClauseSet;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One answer's lineage as the processor has it, worked out from the events on the topic. Where they
 * leave any doubt it is unknown, and the next change is sent as a {@code REPLACE}.
 */
final class PublishedLineage {
  /** A mark outlives its fact until a {@code REPLACE}; this many are not worth one. */
  private static final int SPARE_MARKS = 10_000;

  /** A plain lineage is kept as one term, under an id that no real term can have. */
  private static final String PLAIN = "";

  private final Map<String, Held> terms = new LinkedHashMap<>();
  private final Set<String> marks = new HashSet<>();
  private final Map<String, Double> chances = new HashMap<>();

  /** The terms that go when this event ends, unless a later part gives them a clause. */
  private final List<String> emptied = new ArrayList<>();

  private Aggregate aggregate = Aggregate.ANY;
  private Event.@Nullable OwnPolicy policy;
  private boolean known;
  private Op op = Op.ADD;
  private int nextPart = 1;

  private static final class Held {
    BigDecimal weight = BigDecimal.ONE;
    final Set<List<String>> clauses = new LinkedHashSet<>(2);
  }

  /** Takes the next event or part on the topic. */
  void take(Event event) {
    if (event.part() != nextPart) {
      forget();
    }
    if (event.part() == 1) {
      op = event.op();
      if (op == Op.REPLACE) {
        terms.clear();
        marks.clear();
        chances.clear();
        aggregate = aggregateOf(event);
        known = true;
      }
    }
    nextPart = event.more() ? event.part() + 1 : 1;
    policy = event.policy() == null ? policy : event.policy();
    marks.addAll(event.exogenous());
    chances.putAll(event.chances());
    if (!suits(event)) {
      forget(); // another producer's
    }
    if (op == Op.DELETE_FACTS) {
      delete(new HashSet<>(event.facts()));
    }
    termsOf(event).forEach(this::take);
    if (!event.more()) {
      for (String id : emptied) {
        terms.computeIfPresent(id, (same, term) -> term.clauses.isEmpty() ? null : term);
      }
      emptied.clear();
    }
  }

  private void take(Term term) {
    Held held = terms.computeIfAbsent(term.id(), id -> new Held());
    held.weight = Objects.requireNonNullElse(term.weight(), held.weight);
    if (op != Op.REMOVE) {
      term.clauses().forEach(clause -> held.clauses.add(ClauseSet.normal(clause)));
    } else if (term.clauses().isEmpty()) {
      held.clauses.clear();
    } else {
      term.clauses().forEach(clause -> held.clauses.remove(ClauseSet.normal(clause)));
    }
    if (held.clauses.isEmpty()) {
      emptied.add(term.id());
    }
  }

  private void delete(Set<String> facts) {
    marks.removeAll(facts);
    chances.keySet().removeAll(facts);
    terms.values().forEach(held -> held.clauses.removeIf(c -> !Collections.disjoint(facts, c)));
    terms.values().removeIf(held -> held.clauses.isEmpty());
  }

  private boolean suits(Event event) {
    return (event.part() > 1 || event.aggregate() == null || event.aggregate() == aggregate)
        && (aggregate == Aggregate.ANY ? event.terms() : event.clauses()).isEmpty()
        && (op != Op.DELETE_FACTS || (event.exogenous().isEmpty() && event.chances().isEmpty()))
        && (op != Op.REMOVE || event.terms().stream().allMatch(term -> term.weight() == null));
  }

  private static Aggregate aggregateOf(Event whole) {
    return Objects.requireNonNullElse(whole.aggregate(), Aggregate.ANY);
  }

  private static List<Term> termsOf(Event event) {
    return event.clauses().isEmpty()
        ? event.terms()
        : List.of(new Term(PLAIN, null, event.clauses()));
  }

  /** For a record that the processor may have rejected. */
  void forget() {
    known = false;
    policy = null;
    nextPart = 1;
  }

  /** The events that lead from here to the lineage of this {@code REPLACE}. */
  List<Event> differences(Event whole) {
    if (whole.policy() == null && policy != null && !policy.isPlain()) {
      // An earlier run's measure would stay, and mix with that of the answers that are new.
      return differences(whole.withPolicy(new Event.OwnPolicy(null, null, null)));
    }
    if (!known || nextPart != 1 || aggregateOf(whole) != aggregate || marksNeedClearing(whole)) {
      return List.of(whole);
    }
    // Only a REPLACE takes the chance from a fact that stays. One that leaves is deleted with it.
    Set<String> left = new TreeSet<>(chances.keySet());
    left.removeIf(whole.chances()::containsKey);
    if (!left.isEmpty() && !Collections.disjoint(left, factsOf(whole))) {
      return List.of(whole);
    }
    List<Term> removed = new ArrayList<>();
    List<Term> added = new ArrayList<>();
    Set<String> vanished = new LinkedHashSet<>(terms.keySet());
    boolean keepsAny = false;
    for (Term term : termsOf(whole)) {
      vanished.remove(term.id());
      keepsAny |= compare(term, removed, added);
    }
    vanished.forEach(id -> removed.add(new Term(id, null, List.of())));
    if (!keepsAny && !(removed.isEmpty() && added.isEmpty())) {
      return List.of(whole);
    }
    List<Event> events = new ArrayList<>();
    if (!left.isEmpty()) {
      events.add(
          new Event(Op.DELETE_FACTS, List.of(), List.of(), List.copyOf(left), 1, false, null));
    }
    List<Term> rest = removed.stream().filter(term -> outlasts(term, left)).toList();
    if (!rest.isEmpty()) {
      events.add(event(Op.REMOVE, rest, List.of(), null));
    }
    SortedMap<String, Double> changed = new TreeMap<>(whole.chances());
    changed.entrySet().removeIf(own -> own.getValue().equals(chances.get(own.getKey())));
    List<String> marked = whole.exogenous().stream().filter(f -> !marks.contains(f)).toList();
    boolean newPolicy = whole.policy() != null && !whole.policy().equals(policy);
    if (!added.isEmpty() || !marked.isEmpty() || !changed.isEmpty() || newPolicy) {
      events.add(
          event(Op.ADD, added, marked, newPolicy ? whole.policy() : null).withChances(changed));
    }
    return events;
  }

  /** Whether deleting these facts leaves some of a removal undone. */
  private boolean outlasts(Term removal, Set<String> deleted) {
    Held held = Objects.requireNonNull(terms.get(removal.id()));
    Collection<List<String>> clauses =
        removal.clauses().isEmpty() ? held.clauses : removal.clauses();
    return clauses.stream().anyMatch(clause -> Collections.disjoint(deleted, clause));
  }

  private static Set<String> factsOf(Event whole) {
    return whole.allClauses().flatMap(List::stream).collect(Collectors.toSet());
  }

  /** Adds what has changed of one term, and returns whether it keeps any clause. */
  private boolean compare(Term term, List<Term> removed, List<Term> added) {
    Held held = terms.get(term.id());
    if (held == null) {
      added.add(term);
      return false;
    }
    List<List<String>> fresh =
        term.clauses().stream().filter(clause -> !held.clauses.contains(clause)).toList();
    if (held.clauses.size() + fresh.size() > term.clauses().size()) {
      Set<List<String>> gone = new LinkedHashSet<>(held.clauses);
      term.clauses().forEach(gone::remove);
      removed.add(new Term(term.id(), null, List.copyOf(gone)));
    }
    // The weight goes with new clauses too, since a term that loses all its old ones loses that.
    if (!fresh.isEmpty() || (term.weight() != null && term.weight().compareTo(held.weight) != 0)) {
      added.add(new Term(term.id(), term.weight(), fresh));
    }
    return fresh.size() < term.clauses().size();
  }

  private Event event(
      Op change, List<Term> changed, List<String> marked, Event.@Nullable OwnPolicy own) {
    if (aggregate != Aggregate.ANY) {
      return new Event(change, List.of(), marked, List.of(), 1, false, own, aggregate, changed);
    }
    List<List<String>> clauses = changed.isEmpty() ? List.of() : changed.get(0).clauses();
    return new Event(change, clauses, marked, List.of(), 1, false, own);
  }

  private boolean marksNeedClearing(Event whole) {
    Set<String> stale = new HashSet<>(marks);
    whole.exogenous().forEach(stale::remove);
    if (stale.isEmpty()) {
      return false;
    }
    Set<String> facts = factsOf(whole);
    return stale.stream().anyMatch(facts::contains)
        || stale.size() > Math.max(SPARE_MARKS, whole.exogenous().size())
        || stale.size() + facts.size()
            > (aggregate == Aggregate.ANY ? Limits.MAX_FACTS : Limits.MAX_AGGREGATE_FACTS);
  }
}
