package dev.banzhaf.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;

/**
 * Updates as plain JSON, with the members of their Avro schema in its order. Only an aggregate has
 * those of one.
 */
public final class UpdateJson {
  private UpdateJson() {}

  /** One line, with no line end. */
  public static String text(Update update) {
    return new String(bytes(update), UTF_8);
  }

  /** The same with one more member, the engine's time. */
  public static String text(Update update, BigDecimal millis) {
    byte[] line =
        Json.object(
            out -> {
              members(out, update);
              out.writeFieldName("millis");
              out.writeNumber(millis.toPlainString());
            });
    return new String(line, UTF_8);
  }

  /** The line for a tombstone on the top-k topic, which tells no more than the answer's id. */
  public static String deleted(String answer) {
    byte[] line =
        Json.object(
            out -> {
              out.writeStringField("answer", answer);
              out.writeStringField("status", Update.Status.DELETED.name());
              facts(out, List.of());
            });
    return new String(line, UTF_8);
  }

  /** Writes one object to a generator of {@link Json#FACTORY}. */
  public static void write(JsonGenerator out, Update update) throws IOException {
    out.writeStartObject();
    members(out, update);
    out.writeEndObject();
  }

  static byte[] bytes(Update update) {
    return Json.object(out -> members(out, update));
  }

  private static void members(JsonGenerator out, Update update) throws IOException {
    out.writeStringField("answer", update.answer());
    out.writeNumberField("sequence", update.sequence());
    out.writeNumberField("partition", update.partition());
    out.writeNumberField("offset", update.offset());
    out.writeStringField("status", update.status().name());
    out.writeStringField("limit", update.limit());
    out.writeBooleanField("certain", update.certain());
    settings(out, update.settings(), update.isPlain());
    out.writeNumberField("engine", update.engine());
    out.writeBooleanField("restarted", update.restarted());
    out.writeNumberField("factCount", update.factCount());
    out.writeNumberField("clauseCount", update.clauseCount());
    out.writeNumberField("steps", update.steps());
    out.writeNumberField("page", update.page());
    out.writeNumberField("pages", update.pages());
    Update.Aggregated aggregated = update.aggregated();
    if (aggregated != null) {
      out.writeStringField("aggregate", aggregated.aggregate().name());
      out.writeNumberField("termCount", aggregated.termCount());
      out.writeStringField("result", aggregated.result());
    }
    if (!update.isPlain()) {
      out.writeNumberField("chanceCount", update.chanceCount());
    }
    facts(out, update.facts());
  }

  private static void settings(JsonGenerator out, Settings settings, boolean plain)
      throws IOException {
    out.writeObjectFieldStart("policy");
    out.writeStringField("goal", settings.policy().goal().name());
    out.writeNumberField("k", settings.policy().k());
    out.writeNumberField("epsilon", settings.policy().epsilon());
    if (!plain) {
      out.writeStringField("measure", settings.measure().name());
      out.writeNumberField("chance", settings.measurement().chance());
    }
    out.writeEndObject();
    out.writeNumberField("budget", settings.effort().budget());
    out.writeNumberField("maxRounds", settings.maxRounds());
    out.writeNumberField("maxTreeBytes", settings.effort().maxTreeBytes());
    out.writeNumberField("maxExactFacts", settings.effort().maxExactFacts());
  }

  private static void facts(JsonGenerator out, List<Update.Entry> facts) throws IOException {
    out.writeArrayFieldStart("facts");
    for (Update.Entry entry : facts) {
      out.writeStartObject();
      out.writeStringField("fact", entry.fact());
      out.writeNumberField("rank", entry.rank());
      out.writeStringField("lower", entry.lower());
      out.writeStringField("upper", entry.upper());
      out.writeNumberField("shareLower", entry.shareLower());
      out.writeNumberField("shareUpper", entry.shareUpper());
      out.writeStringField("value", entry.value());
      out.writeEndObject();
    }
    out.writeEndArray();
  }
}
