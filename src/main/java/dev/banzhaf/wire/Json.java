package dev.banzhaf.wire;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.banzhaf.answer.Weights;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/** The project's one way to write JSON. */
public final class Json {
  /**
   * Writes the same bytes on every JVM, as an audit needs: {@code Double.toString} gives other
   * digits since JDK 19, and Jackson's own double writer does not depend on it.
   */
  public static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .disable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          // Facts' ids are names in chances, and no id may be refused for its hash.
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNumberLength(Weights.MAX_LENGTH).build())
          .build();

  interface Members {
    void write(JsonGenerator out) throws IOException;
  }

  private Json() {}

  /** Jackson's words for a fault, less its own settings, which a user cannot change. */
  public static String cause(JsonProcessingException e) {
    return String.valueOf(e.getOriginalMessage())
        .replaceFirst(", from `[^`]*`", "")
        .split(" \\(for \\w+ starting|: enable `| \\(not recognized", 2)[0];
  }

  static byte[] object(Members members) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(0);
    try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
      out.writeStartObject();
      members.write(out);
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
