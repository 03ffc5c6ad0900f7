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
      return decode(Kind.EVENTS, topic, record);
    }
    // Kafka Streams and Connect copy headers, so this one may be about some earlier value.
    try {
      if (!(Framing.of(record) instanceof Framing.Registered)) {
        return decode(Kind.EVENTS, topic, record);
      }
    } catch (UnreadableException notWholeByItself) {
      // Then it is what the header says, or nothing.
    }
    try {
      requireSize(record);
      return registered(Kind.EVENTS, topic, Framing.ofHeader(header.value()), record, 0);
    } catch (UnreadableException byHeader) {
      return despiteHeader(topic, record, byHeader);
    }
  }

  /** Reads an event from its value alone, so an id is looked for in one context only. */
  public Event decodeEvent(byte[] record) throws UnreadableException {
    return decode(Kind.EVENTS, null, record);
  }

  public Update decodeUpdate(String topic, byte[] record) throws UnreadableException {
    return decode(Kind.UPDATES, topic, record);
  }

  /** Reads an update from its value alone, so an id is looked for in one context only. */
  public Update decodeUpdate(byte[] record) throws UnreadableException {
    return decode(Kind.UPDATES, null, record);
  }

  /**
   * Bare Avro often starts with a zero too, so that passes for an id only once the header's schema
   * is known not to fit.
   */
  private Event despiteHeader(String topic, byte[] record, UnreadableException byHeader)
      throws UnreadableException {
    try {
      if (!isUnknownSchema(byHeader.reason())) {
        return decode(Kind.EVENTS, topic, record);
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

  /** Asks the registry now for the schema of plain events, and for the other when it is needed. */
  public Encoder<Event> eventEncoder(Format format, String topic) {
    if (format == Format.JSON) {
      return EventJson::bytes;
    }
    byte[] plain = header(Kind.EVENTS, true, topic);
    return event ->
        AvroRecords.bytes(event.isPlain() ? plain : header(Kind.EVENTS, false, topic), event);
  }

  /** Asks the registry now for the schema of plain updates, and for the other when it is needed. */
  public Encoder<Update> updateEncoder(Format format, String topic) {
    return updateEncoder(format, topic, true);
  }

  /** Asks for both schemas now, unless the updates are plain as a rule. */
  public Encoder<Update> updateEncoder(Format format, String topic, boolean mostlyPlain) {
    if (format == Format.JSON) {
      return UpdateJson::bytes;
    }
    byte[] plain = header(Kind.UPDATES, true, topic);
    if (!mostlyPlain) {
      header(Kind.UPDATES, false, topic);
    }
    return update ->
        AvroRecords.bytes(update.isPlain() ? plain : header(Kind.UPDATES, false, topic), update);
  }

  /**
   * Makes sure that updates which are not plain can be written to this topic.
   *
   * @throws UnreadableException if the registry lacks their schema and will not take it
   */
  public void prepareSecondSchema(Format format, String topic) throws UnreadableException {
    if (format == Format.AVRO && registry != null) {
      try {
        registry.id(topic, Kind.UPDATES.registered());
      } catch (RegistryException e) {
        if (!e.isSchemaRefused()) {
          throw e;
        }
        throw new UnreadableException(
            "unknown schema for updates that are not plain: " + e.getMessage());
      }
    }
  }

  /** Writes an update in the format of a published one, under its schema id. Registers nothing. */
  public byte[] encodeLike(Update update, byte[] published) throws UnreadableException {
    Framing framing = Framing.of(published);
    return framing instanceof Framing.PlainJson
        ? UpdateJson.bytes(update)
        : AvroRecords.bytes(Arrays.copyOf(published, framing.length()), update);
  }

  private byte[] header(Kind<?> kind, boolean plain, String topic) {
    if (registry == null) {
      return new Framing.SingleObject((plain ? kind.first() : kind.second()).fingerprint())
          .header();
    }
    return new Framing.Confluent(registry.id(topic, plain ? kind.first() : kind.registered()))
        .header();
  }

  private <T> T decode(Kind<T> kind, @Nullable String topic, byte[] record)
      throws UnreadableException {
    requireSize(record);
    Framing framing = Framing.of(record);
    if (framing instanceof Framing.Registered schema) {
      return registered(kind, topic, schema, record, framing.length());
    }
    if (framing instanceof Framing.SingleObject single) {
      return AvroCursor.read(record, framing.length(), kind.schema(single), kind.reader());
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
    kind.requireKin(schema.name(), writer);
    return AvroCursor.read(record, start, writer, kind.reader());
  }

  private static void requireSize(byte[] record) throws UnreadableException {
    if (record.length > MAX_RECORD_BYTES) {
      throw new UnreadableException(
          "expected a value of at most %s bytes, found %s; send a large event in parts"
              .formatted(MAX_RECORD_BYTES, record.length));
    }
  }
}
