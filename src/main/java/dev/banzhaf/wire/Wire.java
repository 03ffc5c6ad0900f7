package dev.banzhaf.wire;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Update;
import java.util.Arrays;
import org.apache.avro.Schema;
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
    return decodeEvent(record);
  }

  public Event decodeEvent(byte[] record) throws UnreadableException {
    return decode(record, PublishedSchema.EVENT, "clauses", EventReader::read);
  }

  public Update decodeUpdate(byte[] record) throws UnreadableException {
    return decode(record, PublishedSchema.UPDATE, "sequence", UpdateReader::read);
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
        : new Framing.Confluent(registry.id(topic + "-value", schema)).header();
  }

  private <T> T decode(byte[] record, PublishedSchema own, String keyField, Cursor.Reader<T> reader)
      throws UnreadableException {
    if (record.length > MAX_RECORD_BYTES) {
      throw new UnreadableException(
          "expected a value of at most %s bytes, found %s; send a large event in parts"
              .formatted(MAX_RECORD_BYTES, record.length));
    }
    Framing framing = Framing.of(record);
    if (framing instanceof Framing.Confluent confluent) {
      Schema writer = registered(confluent.id());
      requireKin(confluent.id(), writer, own.schema(), keyField);
      return AvroCursor.read(record, framing.length(), writer, reader);
    }
    if (framing instanceof Framing.SingleObject single) {
      if (single.fingerprint() != own.fingerprint()) {
        throw new UnreadableException(
            "unknown schema: expected the fingerprint %016x of %s, found %016x"
                .formatted(own.fingerprint(), own.file(), single.fingerprint()));
      }
      return AvroCursor.read(record, framing.length(), own.schema(), reader);
    }
    return JsonCursor.read(record, framing.length(), reader);
  }

  private Schema registered(int id) throws UnreadableException {
    if (registry == null) {
      throw new UnreadableException(
          "unknown schema: the record is in the Confluent wire format, with schema id "
              + id
              + ", and no --schema-registry-url is set");
    }
    return registry.schema(id);
  }

  /**
   * Every field of an event has a default, so by Avro's rules any record at all would read as an
   * empty event. A schema may add fields or lack the key field, but not both.
   */
  private static void requireKin(int id, Schema writer, Schema own, String keyField)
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
