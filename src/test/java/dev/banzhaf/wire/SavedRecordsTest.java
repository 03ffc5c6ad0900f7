package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.EVENT;
import static dev.banzhaf.wire.Samples.UPDATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.StandInRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Records and schemas as version 1 wrote them. Topics keep such records for ever, so the files are
 * never written again: a new schema gets a folder of its own.
 */
class SavedRecordsTest {
  private static final Path V1 = Path.of("src/test/resources/wire/v1");

  @ParameterizedTest
  @CsvSource({"json, JSON, false", "single-object, AVRO, false", "confluent, AVRO, true"})
  void readsVersion1AndWritesTheSameBytes(String extension, Format format, boolean registered)
      throws Exception {
    byte[] event = Files.readAllBytes(V1.resolve("event." + extension));
    byte[] update = Files.readAllBytes(V1.resolve("update." + extension));
    try (StandInRegistry registry = new StandInRegistry()) {
      registry.register("events-value", Files.readString(V1.resolve("event.avsc")));
      registry.register("updates-value", Files.readString(V1.resolve("update.avsc")));
      Wire wire = registered ? Samples.wire(registry.url()) : new Wire(null);

      assertThat(wire.decodeEvent(event)).isEqualTo(EVENT);
      assertThat(wire.decodeUpdate(update)).isEqualTo(UPDATE);
      assertThat(wire.encodeLike(UPDATE, update)).isEqualTo(update);
      if (!registered) {
        assertThat(wire.eventEncoder(format, "events").encode(EVENT)).isEqualTo(event);
      }
    }
  }

  @Test
  void todaysSchemasAndThoseOfVersion1ReadEachOther() throws IOException {
    assertCompatible(PublishedSchema.EVENT.schema(), "event.avsc");
    assertCompatible(PublishedSchema.UPDATE.schema(), "update.avsc");
    assertCompatible(PublishedSchema.EVENT_V2.schema(), "event.avsc");
    assertCompatible(PublishedSchema.UPDATE_V2.schema(), "update.avsc");
    assertCompatible(PublishedSchema.UPDATE_V2_REGISTERED.schema(), "update.avsc");
  }

  private static void assertCompatible(Schema today, String file) throws IOException {
    Schema saved = new Schema.Parser().parse(V1.resolve(file).toFile());
    for (Schema[] pair : new Schema[][] {{today, saved}, {saved, today}}) {
      SchemaCompatibility.SchemaCompatibilityResult result =
          SchemaCompatibility.checkReaderWriterCompatibility(pair[0], pair[1]).getResult();
      assertThat(result.getIncompatibilities()).isEmpty();
    }
  }
}
