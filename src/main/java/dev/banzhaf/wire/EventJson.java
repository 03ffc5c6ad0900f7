package dev.banzhaf.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Events as plain JSON. Members that hold their default are left out, but for {@code op}. */
public final class EventJson {
  private EventJson() {}

  /**
   * Reads one line of a file: an event with an {@code answer} member, or a tombstone such as {@code
   * {"answer": "q/1", "tombstone": true}}. Members may be in any letter case, and ids may be
   * numbers. The parser goes from the object's first token to its last.
   *
   * @throws java.io.UncheckedIOException when the parser's source fails
   */
  public static KeyedEvent readLine(JsonParser parser) throws UnreadableException {
    return EventReader.readKeyed(new JsonCursor(parser, true));
  }

  /** The line that {@link #readLine} reads, with no line end. */
  public static String line(KeyedEvent keyed) {
    Event event = keyed.event();
    byte[] line =
        Json.object(
            out -> {
              out.writeStringField("answer", keyed.answer());
              if (event == null) {
                out.writeBooleanField("tombstone", true);
              } else {
                members(out, event);
              }
            });
    return new String(line, UTF_8);
  }

  static byte[] bytes(Event event) {
    return Json.object(out -> members(out, event));
  }

  private static void members(JsonGenerator out, Event event) throws IOException {
    out.writeStringField("op", event.op().name());
    if (event.aggregate() != null && !event.isPlain()) {
      out.writeStringField("aggregate", event.aggregate().name());
    }
    clauses(out, event.clauses());
    terms(out, event.terms());
    if (!event.exogenous().isEmpty()) {
      out.writeFieldName("exogenous");
      ids(out, event.exogenous());
    }
    chances(out, event.chances());
    if (!event.facts().isEmpty()) {
      out.writeFieldName("facts");
      ids(out, event.facts());
    }
    if (event.part() != 1 || event.more()) {
      out.writeNumberField("part", event.part());
      out.writeBooleanField("more", event.more());
    }
    if (event.policy() != null) {
      policy(out, event.policy());
    }
  }

  private static void clauses(JsonGenerator out, List<List<String>> clauses) throws IOException {
    if (!clauses.isEmpty()) {
      out.writeArrayFieldStart("clauses");
      for (List<String> clause : clauses) {
        ids(out, clause);
      }
      out.writeEndArray();
    }
  }

  private static void terms(JsonGenerator out, List<Event.Term> terms) throws IOException {
    if (!terms.isEmpty()) {
      out.writeArrayFieldStart("terms");
      for (Event.Term term : terms) {
        out.writeStartObject();
        out.writeStringField("id", term.id());
        if (term.weight() != null) {
          // As text, since many readers of JSON take a number through a double.
          out.writeStringField("weight", term.weight().toString());
        }
        clauses(out, term.clauses());
        out.writeEndObject();
      }
      out.writeEndArray();
    }
  }

  private static void chances(JsonGenerator out, Map<String, Double> chances) throws IOException {
    if (!chances.isEmpty()) {
      out.writeObjectFieldStart("chances");
      for (Map.Entry<String, Double> chance : chances.entrySet()) {
        out.writeNumberField(chance.getKey(), chance.getValue());
      }
      out.writeEndObject();
    }
  }

  private static void policy(JsonGenerator out, Event.OwnPolicy policy) throws IOException {
    out.writeObjectFieldStart("policy");
    if (policy.goal() != null) {
      out.writeStringField("goal", policy.goal().name());
    }
    if (policy.k() != null) {
      out.writeNumberField("k", policy.k());
    }
    if (policy.epsilon() != null) {
      out.writeNumberField("epsilon", policy.epsilon());
    }
    if (policy.measure() != null) {
      out.writeStringField("measure", policy.measure().name());
    }
    if (policy.chance() != null) {
      out.writeNumberField("chance", policy.chance());
    }
    out.writeEndObject();
  }

  private static void ids(JsonGenerator out, List<String> ids) throws IOException {
    out.writeStartArray();
    for (String id : ids) {
      out.writeString(id);
    }
    out.writeEndArray();
  }
}
