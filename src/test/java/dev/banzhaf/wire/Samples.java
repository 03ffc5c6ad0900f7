package dev.banzhaf.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Records in which every field has a value of its own, so that no two can be swapped unseen. */
final class Samples {
  static final Event EVENT =
      new Event(
          Event.Op.REPLACE,
          List.of(List.of("part:1", "Zürich \"7\"\n"), List.of(), List.of("supplier:\uD83D\uDE9A")),
          List.of("nation:東"),
          List.of("gone\uFFFD"),
          2,
          true,
          new Event.OwnPolicy(Goal.RANK, 5, 0.05));

  /** 2^-44 is one of the doubles that JDK 17 and JDK 19 print differently. */
  static final Update UPDATE =
      new Update(
          "q5/CÔTE D'IVOIRE",
          7,
          3,
          5_000_000_041L,
          Update.Status.LIMIT,
          "max-rounds",
          true,
          new Settings(new Policy(Goal.EXACT, 12, 0.25), new Effort(2_000, 1L << 33, 99), 50),
          1,
          false,
          1_100,
          19,
          23,
          2,
          4,
          List.of(
              new Update.Entry("x", 1, "7.5E-1", "7.6E-1", 0.6, 0.7, "3"),
              new Update.Entry("\uD83D\uDE9A", 2, "1E-4000", "2E-4000", 0, 0x1p-44, null)),
          null,
          0);

  static final Event SUM_EVENT =
      new Event(
          Event.Op.REMOVE,
          EVENT.clauses(),
          EVENT.exogenous(),
          EVENT.facts(),
          EVENT.part(),
          EVENT.more(),
          new Event.OwnPolicy(Goal.RANK, 5, 0.05, Measure.SHAPLEY, 0.9),
          Aggregate.SUM,
          List.of(
              new Event.Term(
                  "line:東", new BigDecimal("-12.50"), List.of(List.of("a", "b"), List.of())),
              new Event.Term("tiny", new BigDecimal("1.000000000000000000001E-400"), List.of()),
              new Event.Term("kept", null, List.of(List.of("c")))),
          new TreeMap<>(Map.of("Sensor.東", 0.97, "never", 0.0, "rare", 0x1p-44)));

  static final Update MIN_UPDATE =
      new Update(
          UPDATE.answer(),
          7,
          3,
          UPDATE.offset(),
          UPDATE.status(),
          UPDATE.limit(),
          true,
          UPDATE.settings(),
          1,
          false,
          1_100,
          19,
          23,
          2,
          4,
          List.of(
              new Update.Entry("-x", 1, "-3.8E1", "-3.75E1", 0.6, 0.7, null),
              new Update.Entry("y", 2, "-1E-4000", "2E-4000", 0, 0x1p-44, null)),
          new Update.Aggregated(Aggregate.MIN, 17, "-1234567890123456789.5"),
          0);

  static final Update SHAPLEY_UPDATE = measured(Measure.SHAPLEY, 0x1p-44, 31);

  private Samples() {}

  /** {@link #UPDATE} under this measure. */
  static Update measured(Measure measure, Double chance, int chanceCount) {
    Settings plain = UPDATE.settings();
    Settings settings =
        new Settings(plain.policy(), plain.effort(), 50, measure, chance).recorded();
    return new Update(
        UPDATE.answer(),
        7,
        3,
        UPDATE.offset(),
        UPDATE.status(),
        UPDATE.limit(),
        true,
        settings,
        1,
        false,
        1_100,
        19,
        23,
        2,
        4,
        UPDATE.facts(),
        null,
        chanceCount);
  }

  static Wire wire(String url, String... namesAndValues) {
    Map<String, String> properties = new HashMap<>(Map.of(RegistrySettings.URL, url));
    for (int i = 0; i < namesAndValues.length; i += 2) {
      properties.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    return new Wire(new SchemaRegistry(properties));
  }

  static byte[] encode(Wire wire) {
    return wire.eventEncoder(Format.AVRO, "events").encode(EVENT);
  }

  /** The message of the failure that this call must end in. */
  static String failure(boolean retriable, ThrowingCallable call) {
    RegistryException failure = catchThrowableOfType(RegistryException.class, call);
    assertThat(failure).isNotNull();
    assertThat(failure.retriable()).as("retriable: %s", failure).isEqualTo(retriable);
    return failure.getMessage();
  }

  /** What Avro's own library writes for a datum given in Avro's JSON encoding, with a header. */
  static byte[] confluent(int id, String schemaText, String datum) {
    Schema schema = new Schema.Parser().parse(schemaText);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(new byte[] {0, 0, 0, (byte) (id >> 8), (byte) id});
    try {
      Object value =
          new GenericDatumReader<>(schema)
              .read(null, DecoderFactory.get().jsonDecoder(schema, datum));
      // This encoder gives each block of a list its size, which ours never does.
      BinaryEncoder out = EncoderFactory.get().blockingBinaryEncoder(bytes, null);
      new GenericDatumWriter<>(schema).write(value, out);
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** A record's schema with these fields, in which apostrophes stand for quotes. */
  static String schema(String fields) {
    return json("{'type':'record','name':'Theirs','fields':[" + fields + "]}");
  }

  static String json(String withApostrophes) {
    return withApostrophes.replace('\'', '"');
  }
}
