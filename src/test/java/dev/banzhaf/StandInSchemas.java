package dev.banzhaf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What {@link StandInRegistry} holds, searched in the order of Confluent's server. Each context
 * counts its own ids from 1. A look-up that finds nothing returns null.
 */
final class StandInSchemas {
  private record Version(String subject, int number, int id, String guid, ObjectNode body) {
    String context() {
      return contextOf(subject);
    }

    ObjectNode bare() {
      return body.deepCopy().put("guid", guid);
    }

    ObjectNode whole() {
      return bare().put("subject", subject).put("version", number).put("id", id);
    }
  }

  private final List<Version> versions = new ArrayList<>();

  int register(String subject, ObjectNode body) {
    String guid = guidOf(body);
    List<String> guids = inContextOf(subject).map(Version::guid).distinct().toList();
    int id = (guids.contains(guid) ? guids.indexOf(guid) : guids.size()) + 1;
    List<Version> own = versions.stream().filter(v -> v.subject.equals(subject)).toList();
    if (own.stream().noneMatch(v -> v.id == id)) {
      versions.add(new Version(subject, own.size() + 1, id, guid, body));
    }
    return id;
  }

  /** The subject may be null, a name, a context, or a name in a context. */
  ObjectNode byId(int id, String subject) {
    if (subject != null && !subject.isEmpty() && !subject.endsWith(":")) {
      ObjectNode found = under(subject, v -> v.id == id);
      if (found != null || subject.startsWith(":.")) {
        return found;
      }
    }
    return inContextOf(subject == null ? "" : subject)
        .filter(v -> v.id == id)
        .map(v -> subject == null ? v.bare() : v.whole())
        .findFirst()
        .orElse(null);
  }

  /** All that have the schema which {@link #byId} finds, in its context. */
  List<String> subjects(int id, String subject) {
    ObjectNode found = byId(id, subject);
    return found == null
        ? null
        : inContextOf(found.path("subject").asText())
            .filter(v -> v.id == id)
            .map(Version::subject)
            .toList();
  }

  ObjectNode byGuid(String guid) {
    return sorted().filter(v -> v.guid.equals(guid)).map(Version::bare).findFirst().orElse(null);
  }

  ArrayNode ids(String guid) {
    ArrayNode ids = JsonNodeFactory.instance.arrayNode();
    sorted()
        .filter(v -> v.guid.equals(guid))
        .forEach(v -> ids.addObject().put("context", v.context()).put("id", v.id));
    return ids;
  }

  ObjectNode version(String subject, ObjectNode body) {
    return under(subject, v -> v.guid.equals(guidOf(body)));
  }

  ObjectNode version(String subject, int number) {
    return under(subject, v -> v.number == number);
  }

  boolean has(String subject) {
    return under(subject, v -> true) != null;
  }

  Set<String> subjects() {
    return versions.stream().map(Version::subject).collect(toSet());
  }

  List<String> contexts() {
    return Stream.concat(Stream.of("."), sorted().map(Version::context)).distinct().toList();
  }

  /** A name with no context is looked for in all, the default one first. */
  private ObjectNode under(String subject, Predicate<Version> test) {
    return sorted()
        .filter(
            v -> v.subject.equals(subject) || v.subject.equals(":" + v.context() + ":" + subject))
        .filter(test)
        .map(Version::whole)
        .findFirst()
        .orElse(null);
  }

  private Stream<Version> inContextOf(String subject) {
    return versions.stream().filter(v -> v.context().equals(contextOf(subject)));
  }

  private Stream<Version> sorted() {
    return versions.stream().sorted(Comparator.comparing(Version::context));
  }

  private static String contextOf(String subject) {
    return subject.startsWith(":.") ? subject.substring(1, subject.indexOf(':', 1)) : ".";
  }

  private static String guidOf(ObjectNode body) {
    String content = body.get("schema").asText() + body.path("references");
    return UUID.nameUUIDFromBytes(content.getBytes(UTF_8)).toString();
  }
}
