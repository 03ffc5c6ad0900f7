package dev.banzhaf.wire;

import dev.banzhaf.wire.RegistryHttp.Reply;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A client for the part of Confluent's Schema Registry API that a serializer needs. What an id
 * stands for on a topic never changes, so each is asked for once. Thread-safe.
 */
public final class SchemaRegistry {
  private static final int MAX_CACHED = 1_000;

  private record Question(Framing.Registered schema, @Nullable String topic) {}

  private final RegistryHttp http;
  private final boolean autoRegister;
  private final Map<Question, Schema> schemas = new ConcurrentHashMap<>();
  private final Map<String, Integer> ids = new ConcurrentHashMap<>();

  /**
   * Reads the {@link RegistrySettings} among these properties, and contacts nobody yet.
   *
   * @throws IllegalArgumentException for a setting that cannot be used
   */
  public SchemaRegistry(Map<String, String> properties) {
    RegistrySettings settings = new RegistrySettings(properties);
    autoRegister = settings.autoRegister();
    http = new RegistryHttp(settings);
  }

  /** The id of one of our schemas for a topic, which registers it if that is allowed. */
  int id(String topic, PublishedSchema schema) {
    return ids.computeIfAbsent(
        topic + " " + schema.file(), key -> askId(Subject.ofTopic(topic), schema));
  }

  /** The writer's schema. That an id is unknown is not remembered, as it may be given out later. */
  Schema schema(Framing.Registered wanted, @Nullable String topic) throws UnreadableException {
    Question question = new Question(wanted, topic);
    Schema schema = schemas.get(question);
    if (schema == null) {
      schema = new SchemaLookup(http, wanted).find(topic == null ? null : Subject.ofTopic(topic));
      if (schemas.size() >= MAX_CACHED) {
        schemas.clear();
      }
      schemas.put(question, schema);
    }
    return schema;
  }

  private int askId(Subject subject, PublishedSchema schema) {
    byte[] body = Json.object(out -> out.writeStringField("schema", schema.text()));
    Reply reply = http.send(subject.path() + (autoRegister ? "/versions" : ""), body);
    if (reply.status() == 200 && reply.body().path("id").isInt()) {
      return reply.body().path("id").intValue();
    }
    if (!autoRegister && reply.isNotFound()) {
      throw RegistryException.schemaRefused(
          "the subject %s at %s does not hold %s; register it, or set auto.register.schemas=true"
              .formatted(subject, reply.address(), schema.file()));
    }
    throw RegistryException.schemaRefused(
        "no id for %s under the subject %s: %s"
            .formatted(schema.file(), subject, reply.describe()));
  }
}
