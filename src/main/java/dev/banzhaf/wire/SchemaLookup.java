package dev.banzhaf.wire;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.wire.RegistryHttp.Reply;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Asks the registry for the schema that one record names.
 *
 * <p>A GUID means one schema everywhere. An id means one only within a context, and a record does
 * not say which. So the registry is also told the topic's subject: it takes the first context that
 * has the id under that subject, and failing that the default one. Where that choice was a guess
 * between different schemas, the record is refused, as the wrong one could read it without error.
 */
final class SchemaLookup {
  private static final int MAX_REFERENCES = 100;
  private static final Set<Integer> NO_SUCH_ROUTE = Set.of(400, 404, 405, 501);

  private final RegistryHttp http;
  private final Framing.Registered wanted;

  SchemaLookup(RegistryHttp http, Framing.Registered wanted) {
    this.http = http;
    this.wanted = wanted;
  }

  /** With no subject, only the context of the registry's URL is searched. */
  Schema find(@Nullable Subject subject) throws UnreadableException {
    return wanted instanceof Framing.Confluent confluent
        ? byId(confluent.id(), subject)
        : byGuid("/schemas/guids/" + wanted.name());
  }

  private Schema byId(int id, @Nullable Subject subject) throws UnreadableException {
    if (id < 0) {
      throw new UnreadableException("unknown schema: expected an id of 0 or more, found " + id);
    }
    Subject asked = subject;
    // An account may lack the topic's subject. That matters only where there are contexts.
    Reply reply = asked == null ? null : http.sendIfAllowed(idPath(id, "", asked));
    if (reply == null && asked != null && !http.inContext() && mayHaveContexts()) {
      throw new RegistryException(
          "the schema registry refused access (HTTP 403) to the subject %s, which tells its contexts apart; grant it, or end --schema-registry-url with /contexts/. for the default one"
              .formatted(asked),
          false);
    }
    if (reply == null || reply.isNotFound()) {
      // A context in the URL ends the search at the subject, and a producer may use another.
      asked = null;
      reply = ask(id);
    }
    JsonNode body = found(reply, "the registry has no schema with id " + id);
    Subject owner = asked == null || http.inContext() ? null : owner(id, asked, body);
    Schema schema = parse(body, owner == null ? Subject.DEFAULT_CONTEXT : owner.context());
    if (owner != null && !owner.equals(subject)) {
      requireNoRival(id, owner, schema);
    }
    return schema;
  }

  private boolean mayHaveContexts() {
    Reply listed = http.sendIfAllowed("/contexts");
    return listed == null || (listed.body().isArray() && listed.body().size() > 1);
  }

  /** Where the registry found the id, if it tells. Before version 8 it has to be asked. */
  private @Nullable Subject owner(int id, Subject asked, JsonNode body) {
    if (body.hasNonNull("subject")) {
      return Subject.of(body.path("subject").asText());
    }
    List<Subject> all = subjects(id, asked);
    return all.stream()
        .filter(subject -> subject.name().equals(asked.name()))
        .findFirst()
        .orElse(all.isEmpty() ? null : all.get(0));
  }

  private List<Subject> subjects(int id, @Nullable Subject asked) {
    List<Subject> subjects = new ArrayList<>();
    String path = idPath(id, "/subjects", asked) + (asked == null ? "?" : "&") + "deleted=true";
    http.list(path).forEach(name -> subjects.add(Subject.of(name.asText())));
    return subjects;
  }

  private void requireNoRival(int id, Subject owner, Schema schema) throws UnreadableException {
    for (JsonNode context : http.list("/contexts")) {
      boolean isDefault = context.asText().equals(Subject.DEFAULT_CONTEXT);
      Subject rival = new Subject(context.asText(), owner.name());
      Reply reply =
          rival.equals(owner) ? null : http.sendIfAllowed(idPath(id, "", isDefault ? null : rival));
      if (reply == null || reply.isNotFound()) {
        continue;
      }
      JsonNode body = withSchema(reply).body();
      // There it is not under the topic's subject, so it is a rival only if named by its record.
      if (isDefault) {
        boolean kin = body.path("schema").asText().contains("\"" + schema.getName() + "\"");
        List<Subject> names = kin ? subjects(id, null) : List.of();
        rival = names.stream().filter(name -> !name.isOfATopic()).findFirst().orElse(null);
      }
      if (rival != null && !parse(body, rival.context()).equals(schema)) {
        throw new UnreadableException(
            ("unknown schema: id %s means one schema under %s and another under %s; end"
                    + " --schema-registry-url with /contexts/NAME to choose")
                .formatted(id, Cursor.quote(owner.toString()), Cursor.quote(rival.toString())));
      }
    }
  }

  private Schema byGuid(String path) throws UnreadableException {
    Reply reply = http.send(path, null);
    // A server from before GUIDs answers as a broken proxy would. Unlike that, it knows of ids.
    if (NO_SUCH_ROUTE.contains(reply.status()) && !reply.isNotFound() && ask(0).isNotFound()) {
      reply = http.send(path, null);
      if (NO_SUCH_ROUTE.contains(reply.status())) {
        throw new UnreadableException(
            "unknown schema: the registry is too old to look up the GUID " + wanted.name());
      }
    }
    JsonNode body = found(reply, "the registry has no schema with GUID " + wanted.name());
    JsonNode places =
        body.path("references").isEmpty() ? body : http.send(path + "/ids", null).body();
    return parse(body, places.path(0).path("context").asText(Subject.DEFAULT_CONTEXT));
  }

  private Reply ask(int id) {
    return http.send(idPath(id, "", null), null);
  }

  private static String idPath(int id, String rest, @Nullable Subject subject) {
    return "/schemas/ids/" + id + rest + (subject == null ? "" : "?subject=" + subject.encoded());
  }

  private JsonNode found(Reply reply, String otherwise) throws UnreadableException {
    if (reply.isNotFound()) {
      throw new UnreadableException("unknown schema: " + otherwise);
    }
    return withSchema(reply).body();
  }

  private Reply withSchema(Reply reply) {
    if (reply.status() != 200 || !reply.body().path("schema").isTextual()) {
      // A proxy's 404, say. Only the registry's own word may turn a record into a reject.
      throw new RegistryException(
          "no schema for id " + wanted.name() + ": " + reply.describe(), true);
    }
    return reply;
  }

  private Schema parse(JsonNode body, String context) throws UnreadableException {
    Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION);
    return parse(body, context, parser.setValidateDefaults(false), new HashSet<>());
  }

  /** Parses a schema after those that it refers to, which are in its context unless they say. */
  private Schema parse(JsonNode body, String context, Schema.Parser parser, Set<String> fetched)
      throws UnreadableException {
    String schema = "schema " + wanted.name();
    String type = body.path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      throw new UnreadableException(
          schema + ": expected the type AVRO, found " + Cursor.quote(type));
    }
    for (JsonNode reference : body.path("references")) {
      Subject subject = Subject.of(reference.path("subject").asText()).within(context);
      String path = subject.path() + "/versions/" + reference.path("version").asInt();
      if (fetched.add(path)) {
        if (fetched.size() > MAX_REFERENCES) {
          throw new UnreadableException(
              schema + ": expected at most " + MAX_REFERENCES + " references, found more");
        }
        Reply reply = http.send(path + "?deleted=true", null);
        JsonNode inner = found(reply, schema + " refers to one that the registry does not have");
        parse(inner, subject.context(), parser, fetched);
      }
    }
    try {
      return parser.parse(body.path("schema").asText());
    } catch (RuntimeException e) {
      throw new UnreadableException(
          schema + " is not valid Avro: " + Cursor.excerpt("" + e.getMessage(), 200));
    }
  }
}
