package dev.banzhaf.wire;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Writes events and updates as Avro, field by field in their schema's order. A plain one leaves out
 * the fields that the second version adds, and so is a datum of the first.
 */
final class AvroRecords {
  private interface Writer<T> {
    void write(T value) throws IOException;
  }

  private static final EncoderFactory ENCODERS = new EncoderFactory().configureBufferSize(512);
  private static final Schema OP = type(PublishedSchema.EVENT_V2.schema(), "op");
  private static final Schema STATUS = type(PublishedSchema.UPDATE_V2.schema(), "status");
  private static final Schema AGGREGATE = type(PublishedSchema.UPDATE_V2.schema(), "aggregate");
  private static final Schema GOAL =
      type(type(PublishedSchema.UPDATE_V2.schema(), "policy"), "goal");
  private static final Schema MEASURE =
      type(type(PublishedSchema.UPDATE_V2.schema(), "policy"), "measure");

  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream(1024);
  private final BinaryEncoder out = ENCODERS.binaryEncoder(bytes, null);

  private AvroRecords() {}

  static byte[] bytes(byte[] header, Event event) {
    AvroRecords record = new AvroRecords();
    return record.framed(header, event, record::event);
  }

  static byte[] bytes(byte[] header, Update update) {
    AvroRecords record = new AvroRecords();
    return record.framed(header, update, record::update);
  }

  private <T> byte[] framed(byte[] header, T value, Writer<T> writer) {
    bytes.writeBytes(header);
    try {
      writer.write(value);
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private void event(Event event) throws IOException {
    symbol(OP, event.op());
    list(event.clauses(), this::ids);
    ids(event.exogenous());
    ids(event.facts());
    out.writeInt(event.part());
    out.writeBoolean(event.more());
    optional(event.policy(), policy -> ownPolicy(policy, event.isPlain()));
    if (!event.isPlain()) {
      optional(event.aggregate(), aggregate -> symbol(AGGREGATE, aggregate));
      list(event.terms(), this::term);
      chances(event.chances());
    }
  }

  private void ownPolicy(Event.OwnPolicy policy, boolean plain) throws IOException {
    optional(policy.goal(), goal -> symbol(GOAL, goal));
    optional(policy.k(), out::writeInt);
    optional(policy.epsilon(), out::writeDouble);
    if (!plain) {
      optional(policy.measure(), measure -> symbol(MEASURE, measure));
      optional(policy.chance(), out::writeDouble);
    }
  }

  private void chances(Map<String, Double> chances) throws IOException {
    out.writeMapStart();
    out.setItemCount(chances.size());
    for (Map.Entry<String, Double> chance : chances.entrySet()) {
      out.startItem();
      out.writeString(chance.getKey());
      out.writeDouble(chance.getValue());
    }
    out.writeMapEnd();
  }

  private void term(Event.Term term) throws IOException {
    out.writeString(term.id());
    optional(term.weight(), weight -> out.writeString(weight.toString()));
    list(term.clauses(), this::ids);
  }

  private void update(Update update) throws IOException {
    out.writeString(update.answer());
    out.writeLong(update.sequence());
    out.writeInt(update.partition());
    out.writeLong(update.offset());
    symbol(STATUS, update.status());
    optional(update.limit(), out::writeString);
    out.writeBoolean(update.certain());
    settings(update.settings(), update.isPlain());
    out.writeInt(update.engine());
    out.writeBoolean(update.restarted());
    out.writeInt(update.factCount());
    out.writeInt(update.clauseCount());
    out.writeLong(update.steps());
    out.writeInt(update.page());
    out.writeInt(update.pages());
    if (!update.isPlain()) {
      Update.Aggregated aggregated = update.aggregated();
      symbol(AGGREGATE, aggregated == null ? Aggregate.ANY : aggregated.aggregate());
      optional(aggregated, own -> out.writeInt(own.termCount()));
      optional(aggregated, own -> out.writeString(own.result()));
      out.writeInt(update.chanceCount());
    }
    list(update.facts(), this::entry);
  }

  private void settings(Settings settings, boolean plain) throws IOException {
    symbol(GOAL, settings.policy().goal());
    out.writeInt(settings.policy().k());
    out.writeDouble(settings.policy().epsilon());
    if (!plain) {
      symbol(MEASURE, settings.measure());
      out.writeDouble(settings.measurement().chance());
    }
    out.writeLong(settings.effort().budget());
    out.writeInt(settings.maxRounds());
    out.writeLong(settings.effort().maxTreeBytes());
    out.writeInt(settings.effort().maxExactFacts());
  }

  private void entry(Update.Entry entry) throws IOException {
    out.writeString(entry.fact());
    out.writeInt(entry.rank());
    out.writeString(entry.lower());
    out.writeString(entry.upper());
    out.writeDouble(entry.shareLower());
    out.writeDouble(entry.shareUpper());
    optional(entry.value(), out::writeString);
  }

  private void ids(List<String> ids) throws IOException {
    list(ids, out::writeString);
  }

  private void symbol(Schema type, Enum<?> value) throws IOException {
    out.writeEnum(type.getEnumOrdinal(value.name()));
  }

  /** A union of null and one other type, in that order. */
  private <T> void optional(@Nullable T value, Writer<T> writer) throws IOException {
    out.writeIndex(value == null ? 0 : 1);
    if (value != null) {
      writer.write(value);
    }
  }

  private <T> void list(List<T> items, Writer<T> writer) throws IOException {
    out.writeArrayStart();
    out.setItemCount(items.size());
    for (T item : items) {
      out.startItem();
      writer.write(item);
    }
    out.writeArrayEnd();
  }

  private static Schema type(Schema record, String field) {
    return record.getField(field).schema();
  }
}
