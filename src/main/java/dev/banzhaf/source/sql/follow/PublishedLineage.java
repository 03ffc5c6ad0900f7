package dev.banzhaf.source.sql.follow;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Event.Op;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.source.sql.lineage.ClauseSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One answer's lineage as the processor has it, worked out from the events on the topic. Where they
 * leave any doubt it is unknown, and the next change is sent as a {@code REPLACE}.
 */
final class PublishedLineage {
  /** A mark outlives its fact until a {@code REPLACE}; this many are not worth one. */
  private static final int SPARE_MARKS = 10_000;

  private final Set<List<String>> clauses = new LinkedHashSet<>();
  private final Set<String> marks = new HashSet<>();
  private Event.@Nullable OwnPolicy policy;
  private boolean known;
  private Op op = Op.ADD;
  private int nextPart = 1;

  /** Takes the next event or part on the topic. */
  void take(Event event) {
    if (event.part() != nextPart) {
      forget();
    }
    if (event.part() == 1) {
      op = event.op();
      if (op == Op.REPLACE) {
        clauses.clear();
        marks.clear();
        known = true;
      }
    }
    nextPart = event.more() ? event.part() + 1 : 1;
    policy = event.policy() == null ? policy : event.policy();
    marks.addAll(event.exogenous());
    switch (op) {
      case ADD, REPLACE -> event.clauses().forEach(clause -> clauses.add(ClauseSet.normal(clause)));
      case REMOVE -> event.clauses().forEach(clause -> clauses.remove(ClauseSet.normal(clause)));
      case DELETE_FACTS -> forget(); // another producer's
    }
  }

  /** For a record that the processor may have rejected. */
  void forget() {
    known = false;
    policy = null;
    nextPart = 1;
  }

  /** The events that lead from here to the lineage of this {@code REPLACE}. */
  List<Event> differences(Event whole) {
    if (!known || nextPart != 1) {
      return List.of(whole);
    }
    List<List<String>> added = whole.clauses().stream().filter(c -> !clauses.contains(c)).toList();
    if (added.size() == whole.clauses().size() || marksNeedClearing(whole)) {
      return List.of(whole);
    }
    List<Event> events = new ArrayList<>();
    if (clauses.size() + added.size() > whole.clauses().size()) {
      Set<List<String>> kept = new HashSet<>(whole.clauses());
      events.add(Event.of(Op.REMOVE, clauses.stream().filter(c -> !kept.contains(c)).toList()));
    }
    List<String> marked = whole.exogenous().stream().filter(f -> !marks.contains(f)).toList();
    boolean newPolicy = whole.policy() != null && !whole.policy().equals(policy);
    if (!added.isEmpty() || !marked.isEmpty() || newPolicy) {
      events.add(
          new Event(Op.ADD, added, marked, List.of(), 1, false, newPolicy ? whole.policy() : null));
    }
    return events;
  }

  private boolean marksNeedClearing(Event whole) {
    Set<String> stale = new HashSet<>(marks);
    whole.exogenous().forEach(stale::remove);
    if (stale.isEmpty()) {
      return false;
    }
    Set<String> facts = new HashSet<>();
    whole.clauses().forEach(facts::addAll);
    return stale.stream().anyMatch(facts::contains)
        || stale.size() > Math.max(SPARE_MARKS, whole.exogenous().size())
        || stale.size() + facts.size() > Limits.MAX_FACTS;
  }
}
