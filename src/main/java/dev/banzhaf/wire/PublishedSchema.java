package dev.banzhaf.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/**
 * One file of {@code schemas/}.
 *
 * @param text the file as it is, since a registry tells schemas apart by their properties too
 * @param fingerprint what names it in single-object encoding
 */
record PublishedSchema(String file, String text, Schema schema, long fingerprint) {
  static final PublishedSchema EVENT = load("schemas/lineage-event.avsc");
  static final PublishedSchema UPDATE = load("schemas/attribution-update.avsc");
  static final PublishedSchema EVENT_V2 = load("schemas/v2/lineage-event.avsc");
  static final PublishedSchema UPDATE_V2 = load("schemas/v2/attribution-update.avsc");

  /**
   * {@link #UPDATE_V2} under the names of {@link #UPDATE}, with the same bytes for a datum.
   * Confluent's Java deserializer picks its class by the writer's full name, so under a new one it
   * would fail in every program that was built for the first version.
   */
  static final PublishedSchema UPDATE_V2_REGISTERED =
      load("schemas/v2/attribution-update.registry.avsc");

  private static PublishedSchema load(String file) {
    try (InputStream in = PublishedSchema.class.getResourceAsStream("/" + file)) {
      String text = new String(requireNonNull(in, file).readAllBytes(), UTF_8);
      Schema schema = new Schema.Parser().parse(text);
      return new PublishedSchema(
          file, text, schema, SchemaNormalization.parsingFingerprint64(schema));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
