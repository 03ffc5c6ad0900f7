package dev.banzhaf.wire;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Update;
import java.util.List;
import org.apache.avro.Schema;

/**
 * What a topic's values are, and the schemas that they come in.
 *
 * @param first the schema of plain values
 * @param second that of the others
 * @param registered what stands for the second in a registry
 * @param keyFields any of them tells a schema of this kind from an unrelated one
 */
record Kind<T>(
    PublishedSchema first,
    PublishedSchema second,
    PublishedSchema registered,
    List<String> keyFields,
    Cursor.Reader<T> reader) {

  static final Kind<Event> EVENTS =
      new Kind<>(
          PublishedSchema.EVENT,
          PublishedSchema.EVENT_V2,
          PublishedSchema.EVENT_V2,
          List.of("clauses", "terms"),
          EventReader::read);

  static final Kind<Update> UPDATES =
      new Kind<>(
          PublishedSchema.UPDATE,
          PublishedSchema.UPDATE_V2,
          PublishedSchema.UPDATE_V2_REGISTERED,
          List.of("sequence"),
          UpdateReader::read);

  /** The published schema that a record names. */
  Schema schema(Framing.SingleObject named) throws UnreadableException {
    if (named.fingerprint() == first.fingerprint()) {
      return first.schema();
    }
    if (named.fingerprint() == second.fingerprint()) {
      return second.schema();
    }
    throw new UnreadableException(
        "unknown schema: expected the fingerprint %016x of %s or %016x of %s, found %016x"
            .formatted(
                first.fingerprint(),
                first.file(),
                second.fingerprint(),
                second.file(),
                named.fingerprint()));
  }

  /**
   * Every field of an event has a default, so by Avro's rules any record at all would read as an
   * empty event. A schema may add fields or lack the key fields, but not both.
   */
  void requireKin(String id, Schema writer) throws UnreadableException {
    String name = first.schema().getFullName();
    if (writer.getType() != Schema.Type.RECORD) {
      throw new UnreadableException(
          "schema %s: expected a record like %s, found the Avro type %s"
              .formatted(id, name, writer.getType().getName()));
    }
    if (keyFields.stream().anyMatch(key -> writer.getField(key) != null)) {
      return;
    }
    for (Schema.Field field : writer.getFields()) {
      if (second.schema().getField(field.name()) == null) {
        // An audit knows an earlier release's reject by these very words.
        throw new UnreadableException(
            "schema %s: expected a record like %s, found one with the unknown field %s and no %s"
                .formatted(id, name, Cursor.quote(field.name()), keyFields.get(0)));
      }
    }
  }
}
