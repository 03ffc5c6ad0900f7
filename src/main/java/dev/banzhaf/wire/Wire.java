package dev.banzhaf.wire;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Update;
import java.util.Arrays;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the values of the topics. Thread-safe.
 *
 * <p>An {@link UnreadableException} is the record's fault. A {@link RegistryException}, which any
 * method that needs the registry may throw, never is.
 */
public final class Wire {
  /**
   * The longest value that is read. A broker's own limit applies after compression, so it does not
   * bound this.
   */
  public static final int MAX_RECORD_BYTES = 8 << 20;

  /** The one header that a value's meaning can depend on. */
  public static final String SCHEMA_HEADER = "__value_schema_id";

  /** What a topic's values are. The key field tells their schema from an unrelated one. */
  private record Kind<T>(PublishedSchema own, String keyField, Cursor.Reader<T> reader) {}

  private final Kind<Event> events =
      new Kind<>(PublishedSchema.EVENT, "clauses", EventReader::read);
  private final Kind<Update> updates =
      new Kind<>(PublishedSchema.UPDATE, "sequence", UpdateReader::read);
  private final @Nullable SchemaRegistry registry;

  /** With no registry, Avro is written in single-object encoding. */
  public Wire(@Nullable SchemaRegistry registry) {
    this.registry = registry;
  }

  /** The answer's id. */
  public static String decodeKey(byte @Nullable [] key) throws UnreadableException {
    String expected = "key: expected the answer's id as UTF-8 text, found ";
    if (key == null || key.length == 0) {
      throw new UnreadableException(expected + (key == null ? "no key" : "an empty key"));
    }
    if (key[0] == 0) {
      throw new UnreadableException(
          expected + "a zero byte first, as an Avro serializer writes; use a string serializer");
    }
    String answer = Utf8.decode(key, 0, key.length);
    if (answer == null) {
      throw new UnreadableException(expected + Utf8.fault(key, 0, key.length));
    }
    return answer;
  }

  /** Reads an event of any producer, whose topic and headers may help to name its schema. */
  public Event decodeEvent(String topic, Headers headers, byte[] record)
      throws UnreadableException {
    Header header = headers.lastHeader(SCHEMA_HEADER);
    if (header == null || header.value() == null) {
      return decode(events, topic, record);
    }
    // Kafka Streams and Connect copy headers, so this one may be about some earlier value.
    try {
      if (!(Framing.of(record) instanceof Framing.Registered)) {
        return decode(events, topic, record);
      }
    } catch (UnreadableException notWholeByItself) {
      // Then it is what the header says, or nothing.
    }
    try {
      requireSize(record);
      return registered(events, topic, Framing.ofHeader(header.value()), record, 0);
    } catch (UnreadableException byHeader) {
      return despiteHeader(topic, record, byHeader);
    }
  }

  /** Reads an event from its value alone, so an id is looked for in one context only. */
  public Event decodeEvent(byte[] record) throws UnreadableException {
    return decode(events, null, record);
  }

  public Update decodeUpdate(String topic, byte[] record) throws UnreadableException {
    return decode(updates, topic, record);
  }

  /** Reads an update from its value alone, so an id is looked for in one context only. */
  public Update decodeUpdate(byte[] record) throws UnreadableException {
    return decode(updates, null, record);
  }

  /**
   * Bare Avro often starts with a zero too, so that passes for an id only once the header's schema
   * is known not to fit.
   */
  private Event despiteHeader(String topic, byte[] record, UnreadableException byHeader)
      throws UnreadableException {
    try {
      if (!isUnknownSchema(byHeader.reason())) {
        return decode(events, topic, record);
      }
    } catch (UnreadableException byValue) {
      // The header's reason is the one to give.
    }
    throw new UnreadableException(byHeader.reason() + " (by the header " + SCHEMA_HEADER + ")");
  }

  /** Whether this reason for a refusal may not hold under another registry, or at another time. */
  public static boolean isUnknownSchema(String reason) {
    return reason.startsWith("unknown schema");
  }

  /** Asks the registry now, if at all, so the encoder itself cannot fail. */
  public Encoder<Event> eventEncoder(Format format, String topic) {
    if (format == Format.JSON) {
      return EventJson::bytes;
    }
    byte[] header = header(PublishedSchema.EVENT, topic);
    return event -> AvroRecords.bytes(header, event);
  }

  /** Asks the registry now, if at all, so the encoder itself cannot fail. */
  public Encoder<Update> updateEncoder(Format format, String topic) {
    if (format == Format.JSON) {
      return UpdateJson::bytes;
    }
    byte[] header = header(PublishedSchema.UPDATE, topic);
    return update -> AvroRecords.bytes(header, update);
  }

  /** Writes an update in the format of a published one, under its schema id. Registers nothing. */
  public byte[] encodeLike(Update update, byte[] published) throws UnreadableException {
    Framing framing = Framing.of(published);
    return framing instanceof Framing.PlainJson
        ? UpdateJson.bytes(update)
        : AvroRecords.bytes(Arrays.copyOf(published, framing.length()), update);
  }

  private byte[] header(PublishedSchema schema, String topic) {
    return registry == null
        ? new Framing.SingleObject(schema.fingerprint()).header()
        : new Framing.Confluent(registry.id(topic, schema)).header();
  }

  private <T> T decode(Kind<T> kind, @Nullable String topic, byte[] record)
      throws UnreadableException {
    requireSize(record);
    Framing framing = Framing.of(record);
    if (framing instanceof Framing.Registered schema) {
      return registered(kind, topic, schema, record, framing.length());
    }
    if (framing instanceof Framing.SingleObject single) {
      PublishedSchema own = kind.own();
      if (single.fingerprint() != own.fingerprint()) {
        throw new UnreadableException(
            "unknown schema: expected the fingerprint %016x of %s, found %016x"
                .formatted(own.fingerprint(), own.file(), single.fingerprint()));
      }
      return AvroCursor.read(record, framing.length(), own.schema(), kind.reader());
    }
    return JsonCursor.read(record, framing.length(), kind.reader());
  }

  private <T> T registered(
      Kind<T> kind, @Nullable String topic, Framing.Registered schema, byte[] record, int start)
      throws UnreadableException {
    if (registry == null) {
      throw new UnreadableException(
          "unknown schema: the record is in the Confluent wire format, with schema id "
              + schema.name()
              + ", and no --schema-registry-url is set");
    }
    Schema writer = registry.schema(schema, topic);
    requireKin(schema.name(), writer, kind.own().schema(), kind.keyField());
    return AvroCursor.read(record, start, writer, kind.reader());
  }

  private static void requireSize(byte[] record) throws UnreadableException {
    if (record.length > MAX_RECORD_BYTES) {
      throw new UnreadableException(
          "expected a value of at most %s bytes, found %s; send a large event in parts"
              .formatted(MAX_RECORD_BYTES, record.length));
    }
  }

  /**
   * Every field of an event has a default, so by Avro's rules any record at all would read as an
   * empty event. A schema may add fields or lack the key field, but not both.
   */
  private static void requireKin(String id, Schema writer, Schema own, String keyField)
      throws UnreadableException {
    if (writer.getType() != Schema.Type.RECORD) {
      throw new UnreadableException(
          "schema %s: expected a record like %s, found the Avro type %s"
              .formatted(id, own.getFullName(), writer.getType().getName()));
    }
    if (writer.getField(keyField) != null) {
      return;
    }
    for (Schema.Field field : writer.getFields()) {
      if (own.getField(field.name()) == null) {
        throw new UnreadableException(
            "schema %s: expected a record like %s, found one with the unknown field %s and no %s"
                .formatted(id, own.getFullName(), Cursor.quote(field.name()), keyField));
      }
    }
  }
}
