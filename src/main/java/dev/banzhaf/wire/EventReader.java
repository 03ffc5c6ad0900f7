package dev.banzhaf.wire;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.answer.Weights;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** Gathers the members of one event, from any format. A null member counts as a missing one. */
final class EventReader {
  private static final String FIELDS =
      "op, aggregate, clauses, terms, exogenous, chances, facts, part, more";
  private static final Event.Op[] OPS = Event.Op.values();

  private final Cursor in;
  private Event.Op op = Event.Op.ADD;
  private @Nullable Aggregate aggregate;
  private List<List<String>> clauses = List.of();
  private List<Event.Term> terms = List.of();
  private List<String> exogenous = List.of();
  private List<String> facts = List.of();
  private SortedMap<String, Double> chances = Collections.emptySortedMap();
  private int part = 1;
  private boolean more;
  private boolean hasPolicy;
  private @Nullable Goal goal;
  private @Nullable Integer k;
  private @Nullable Double epsilon;
  private @Nullable Measure measure;
  private @Nullable Double chance;
  private @Nullable String answer;
  private boolean tombstone;

  private EventReader(Cursor in) {
    this.in = in;
  }

  static Event read(Cursor in) throws UnreadableException {
    EventReader reader = new EventReader(in);
    in.object(name -> reader.member(name, FIELDS));
    return reader.event();
  }

  /** Reads an event that names its answer, as the lines of a file do. */
  static KeyedEvent readKeyed(Cursor in) throws UnreadableException {
    EventReader reader = new EventReader(in);
    in.object(reader::keyedMember);
    if (reader.answer == null) {
      throw in.refusal("answer: expected the answer's id, found no such field");
    }
    Event event = reader.event();
    if (reader.tombstone && !event.equals(Event.of(Event.Op.ADD, List.of()))) {
      throw in.refusal("tombstone: expected no other field but answer");
    }
    return new KeyedEvent(reader.answer, reader.tombstone ? null : event);
  }

  private Event event() {
    Event.OwnPolicy policy =
        hasPolicy ? new Event.OwnPolicy(goal, k, epsilon, measure, chance) : null;
    return new Event(op, clauses, exogenous, facts, part, more, policy, aggregate, terms, chances);
  }

  private void keyedMember(String name) throws UnreadableException {
    switch (name) {
      case "answer" -> answer = in.text("the answer's id as text");
      case "tombstone" -> tombstone = !in.isNull() && in.bool();
      default -> member(name, "answer, tombstone, " + FIELDS);
    }
  }

  private void member(String name, String known) throws UnreadableException {
    boolean given = !in.isNull();
    switch (name) {
      case "op" -> op = given ? in.symbol(OPS) : op;
      case "aggregate" -> aggregate = given ? in.symbol(Aggregate.values()) : null;
      case "clauses" -> clauses = given ? clauses(in) : clauses;
      case "terms" ->
          terms = given ? in.list("a list of terms", item -> new TermReader().read()) : terms;
      case "exogenous" -> exogenous = given ? ids(in) : exogenous;
      case "chances" ->
          chances = given ? in.map("a map from facts to chances", Cursor::number) : chances;
      case "facts" -> facts = given ? ids(in) : facts;
      case "part" -> part = given ? in.integer() : part;
      case "more" -> more = given && in.bool();
      case "policy" -> {
        hasPolicy = given;
        if (given) {
          in.object(this::policyMember);
        }
      }
      default -> unknown(known + " or policy");
    }
  }

  private void policyMember(String name) throws UnreadableException {
    switch (name) {
      case "goal" -> goal = in.isNull() ? null : in.symbol(Goal.values());
      case "k" -> k = in.isNull() ? null : in.integer();
      case "epsilon" -> epsilon = in.isNull() ? null : in.number();
      case "measure" -> measure = in.isNull() ? null : in.symbol(Measure.values());
      case "chance" -> chance = in.isNull() ? null : in.number();
      default -> unknown("goal, k, epsilon, measure or chance");
    }
  }

  private void unknown(String known) throws UnreadableException {
    if (!in.hasSchema()) {
      throw in.refusal("unknown field; expected " + known);
    }
    in.skip();
  }

  private static List<List<String>> clauses(Cursor in) throws UnreadableException {
    return in.list("a list of clauses", EventReader::ids);
  }

  private static List<String> ids(Cursor in) throws UnreadableException {
    return in.list("a list of facts", item -> item.text("a fact's id as text"));
  }

  private final class TermReader {
    private @Nullable String id;
    private @Nullable BigDecimal weight;
    private List<List<String>> termClauses = List.of();
    private int known;
    private @Nullable String skipped;

    Event.Term read() throws UnreadableException {
      in.object(this::termMember);
      // Otherwise a misspelt weight would pass as 1, and misspelt clauses remove the term whole.
      if (skipped != null && known < 3) {
        throw in.mismatch(
            "id, weight and clauses in a term with the unknown field " + Cursor.quote(skipped),
            "only " + known + " of them");
      }
      return new Event.Term(in.given(id, "id"), weight, termClauses);
    }

    private void termMember(String name) throws UnreadableException {
      switch (name) {
        case "id" -> id = in.text("the term's id as text");
        case "weight" -> weight = in.isNull() ? null : weight();
        case "clauses" -> termClauses = in.isNull() ? termClauses : clauses(in);
        default -> {
          unknown("id, weight or clauses");
          skipped = name;
          return;
        }
      }
      known++;
    }

    private BigDecimal weight() throws UnreadableException {
      try {
        return Weights.parse(in.decimal());
      } catch (RejectedException e) {
        throw in.refusal(Printable.of(e.reason()));
      }
    }
  }
}
