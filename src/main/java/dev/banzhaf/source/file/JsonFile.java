package dev.banzhaf.source.file;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.banzhaf.wire.EventJson;
import dev.banzhaf.wire.Json;
import dev.banzhaf.wire.UnreadableException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON that is one whole lineage, or a run of events: one a line, indented, or in a list. */
final class JsonFile {
  private static final JsonFactory FACTORY =
      Json.FACTORY
          .rebuild()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  /** An export with no header may begin with a brace too, but never with a member's name. */
  private static final Pattern START =
      Pattern.compile("\\s*+(\\{\\s*+(\"(?!\\{)|/)|\\[\\s*+[\\[\\]{\"/]|/[/*])");

  private static final Set<String> EVENT_MEMBERS =
      Set.of("answer", "op", "clauses", "facts", "tombstone", "aggregate", "terms");

  private enum Kind {
    LINEAGE,
    EVENT,
    OTHER
  }

  private final JsonParser parser;

  /** A fact comes up in many clauses, and one copy of its id will do. */
  private final Map<String, String> ids = new HashMap<>();

  private JsonFile(JsonParser parser) {
    this.parser = parser;
  }

  static boolean seemsJson(String text) {
    return START.matcher(text).lookingAt();
  }

  static List<Found> read(String text, String name) throws Fault, IOException {
    Kind kind;
    try (JsonParser parser = FACTORY.createParser(text)) {
      try {
        kind = new JsonFile(parser).kind();
      } catch (JsonProcessingException e) {
        throw malformed(e, parser);
      }
    }
    if (kind == Kind.OTHER) {
      throw Fault.foreign(
          "expected an object with a DNF member, a list of clauses, or events with an answer member");
    }
    try (JsonParser parser = FACTORY.createParser(text)) {
      try {
        JsonFile file = new JsonFile(parser);
        return kind == Kind.LINEAGE ? List.of(file.lineage(name)) : file.events();
      } catch (JsonProcessingException e) {
        throw malformed(e, parser);
      }
    }
  }

  /** Looks ahead, as the member that tells may come last. */
  private Kind kind() throws IOException {
    boolean inList = parser.nextToken() == JsonToken.START_ARRAY;
    if (inList && parser.nextToken() != JsonToken.START_OBJECT) {
      return Kind.LINEAGE;
    }
    Kind kind = Kind.OTHER;
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String member = member();
      if (member.equals("dnf") && !inList) {
        return Kind.LINEAGE;
      }
      kind = EVENT_MEMBERS.contains(member) ? Kind.EVENT : kind;
      parser.nextToken();
      parser.skipChildren();
    }
    return kind;
  }

  private List<Found> events() throws IOException, Fault {
    List<Found> events = new ArrayList<>();
    while (parser.nextToken() != null) {
      if (parser.hasToken(JsonToken.START_ARRAY)) {
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          events.add(event());
        }
      } else {
        events.add(event());
      }
    }
    return events;
  }

  private Found event() throws Fault {
    long line = line();
    try {
      return new Found(line, EventJson.readLine(parser), false);
    } catch (UnreadableException e) {
      throw new Fault(line, e.reason());
    }
  }

  private Found lineage(String name) throws IOException, Fault {
    List<List<String>> clauses = null;
    List<String> exogenous = null;
    Map<String, Double> chances = null;
    if (parser.nextToken() == JsonToken.START_ARRAY) {
      clauses = clauses();
    } else {
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String member = member();
        JsonToken value = parser.nextToken();
        if (member.equals("dnf")) {
          once(clauses, "DNF");
          clauses = clauses();
        } else if (member.equals("exogenous") && value != JsonToken.VALUE_NULL) {
          once(exogenous, "exogenous");
          exogenous = facts("exogenous to be a list of facts");
        } else if (member.equals("chances") && value != JsonToken.VALUE_NULL) {
          once(chances, "chances");
          chances = chances();
        } else if (member.equals("policy") && value == JsonToken.START_OBJECT) {
          skipPolicy();
        } else if (tellsOfAggregate(member)) {
          throw new Fault(
              line(),
              member
                  + " cannot stand beside DNF; write an aggregate as an event, with the members"
                  + " answer, aggregate and terms");
        } else {
          skipUnlessMeasure(member, "");
        }
      }
    }
    if (parser.nextToken() != null) {
      throw new Fault(
          line(),
          "more follows the lineage; for several answers, write events with an answer member");
    }
    return Found.lineage(
        0,
        name,
        Objects.requireNonNull(clauses),
        exogenous == null ? List.of() : exogenous,
        chances == null ? Map.of() : chances);
  }

  /** Passing over such a member would explain another number than the file means. */
  private boolean tellsOfAggregate(String member) throws IOException {
    return !parser.hasToken(JsonToken.VALUE_NULL)
        && (member.equals("terms")
            || (member.equals("aggregate") && !parser.getText().equalsIgnoreCase("any")));
  }

  /** The same goes for a policy that says what the numbers mean. */
  private void skipPolicy() throws IOException, Fault {
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String member = member();
      parser.nextToken();
      skipUnlessMeasure(member, "policy.");
    }
  }

  private void skipUnlessMeasure(String member, String path) throws IOException, Fault {
    if (!parser.hasToken(JsonToken.VALUE_NULL) && member.matches("measure|chance")) {
      throw new Fault(
          line(),
          "%1$s%2$s cannot stand beside DNF; write an event with the members answer, clauses and policy, or give --%2$s to explain"
              .formatted(path, member));
    }
    parser.skipChildren();
  }

  private Map<String, Double> chances() throws IOException, Fault {
    expect(parser.hasToken(JsonToken.START_OBJECT), "chances to be a map from facts to numbers");
    Map<String, Double> chances = new HashMap<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String fact = parser.currentName();
      String what = "the chance of " + Fault.quote(fact);
      double chance = parser.nextToken().isNumeric() ? parser.getDoubleValue() : Double.NaN;
      expect(chance >= 0 && chance <= 1, what + " to be a number from 0 to 1");
      once(chances.put(fact, chance), what);
    }
    return chances;
  }

  private void once(@Nullable Object earlier, String member) throws Fault {
    if (earlier != null) {
      throw new Fault(line(), member + " is given twice");
    }
  }

  private List<List<String>> clauses() throws IOException, Fault {
    expect(parser.hasToken(JsonToken.START_ARRAY), "a list of clauses");
    List<List<String>> clauses = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      clauses.add(facts("a clause, which is a list of facts"));
    }
    return clauses;
  }

  private List<String> facts(String expected) throws IOException, Fault {
    expect(parser.hasToken(JsonToken.START_ARRAY), expected);
    List<String> facts = new ArrayList<>();
    for (JsonToken token; (token = parser.nextToken()) != JsonToken.END_ARRAY; ) {
      boolean isId = token == JsonToken.VALUE_STRING || token.isNumeric();
      expect(isId && parser.getTextLength() > 0, "a fact's id as text or a number");
      facts.add(ids.computeIfAbsent(parser.getText(), id -> id));
    }
    return List.copyOf(facts);
  }

  private void expect(boolean present, String expected) throws IOException, Fault {
    if (!present) {
      throw new Fault(line(), "expected " + expected + ", found " + Fault.quote(parser.getText()));
    }
  }

  private String member() throws IOException {
    return parser.currentName().toLowerCase(Locale.ROOT);
  }

  private long line() {
    return parser.currentTokenLocation().getLineNr();
  }

  private static Fault malformed(JsonProcessingException e, JsonParser parser) {
    JsonLocation at = Objects.requireNonNullElse(e.getLocation(), parser.currentLocation());
    String message = String.valueOf(e.getOriginalMessage());
    return new Fault(
        at.getLineNr(),
        message.startsWith("Unexpected end-of-input")
            ? "the JSON is cut off"
            : "not valid JSON at column " + at.getColumnNr() + ": " + Json.cause(e));
  }
}
