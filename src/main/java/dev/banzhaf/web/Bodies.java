package dev.banzhaf.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.Json;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.UpdateCsv;
import dev.banzhaf.wire.UpdateJson;
import io.javalin.http.Context;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Map;
import org.apache.commons.io.function.IOConsumer;

/**
 * Writes responses. Lists of updates go out one update at a time, so their length costs no heap.
 */
final class Bodies {
  /** Writes an update as the topics' plain JSON has it. */
  static final ObjectMapper JSON =
      new ObjectMapper(Json.FACTORY.copy())
          .registerModule(new SimpleModule().addSerializer(Update.class, new UpdateSerializer()));

  private static final String JSON_TYPE = "application/json";

  /** A list of updates that is read as it is written. */
  interface Updates {
    void writeTo(IOConsumer<Update> writer)
        throws IOException, InterruptedException, UnreadableException;
  }

  private Bodies() {}

  static void json(Context request, Object body) throws IOException {
    request.contentType(JSON_TYPE).result(JSON.writeValueAsBytes(body));
  }

  /** An object with these members, and then the updates as {@code answers}. */
  static void json(Context request, Map<String, ?> members, Updates updates)
      throws IOException, InterruptedException, UnreadableException {
    request.contentType(JSON_TYPE);
    JsonGenerator out = JSON.createGenerator(request.res().getOutputStream());
    out.writeStartObject();
    for (Map.Entry<String, ?> member : members.entrySet()) {
      out.writeObjectField(member.getKey(), member.getValue());
    }
    out.writeArrayFieldStart("answers");
    updates.writeTo(update -> UpdateJson.write(out, update));
    out.writeEndArray();
    out.writeEndObject();
    out.flush();
  }

  static void csv(Context request, Updates updates, boolean wide)
      throws IOException, InterruptedException, UnreadableException {
    request.contentType("text/csv; charset=utf-8");
    Writer out = new BufferedWriter(new OutputStreamWriter(request.res().getOutputStream(), UTF_8));
    out.write('\uFEFF'); // without it, Excel reads the file in a legacy code page
    UpdateCsv csv = new UpdateCsv(out, wide);
    csv.header();
    updates.writeTo(csv::write);
    out.flush();
  }

  private static final class UpdateSerializer extends JsonSerializer<Update> {
    @Override
    public void serialize(Update update, JsonGenerator out, SerializerProvider provider)
        throws IOException {
      UpdateJson.write(out, update);
    }
  }
}
