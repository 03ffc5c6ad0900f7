package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.EVENT;
import static dev.banzhaf.wire.Samples.MIN_UPDATE;
import static dev.banzhaf.wire.Samples.SUM_EVENT;
import static dev.banzhaf.wire.Samples.UPDATE;
import static dev.banzhaf.wire.Samples.failure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.StandInRegistry;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Update;
import dev.banzhaf.avro.Op;
import dev.banzhaf.avro.v2.Aggregate;
import dev.banzhaf.avro.v2.AttributionUpdate;
import dev.banzhaf.avro.v2.LineageEvent;
import dev.banzhaf.avro.v2.Measure;
import dev.banzhaf.avro.v2.Term;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.util.ClassSecurityValidator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How the second schemas stand beside the first, for Java programs and in a registry. */
class SecondSchemaTest {
  private final Wire single = new Wire(null);
  @AutoClose private final StandInRegistry registry = new StandInRegistry();

  @BeforeAll
  static void trustTheGeneratedClasses() {
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(),
            type -> type.getName().startsWith("dev.banzhaf.avro.")));
  }

  @Test
  void aJavaProducerBuildsAnAggregate() throws Exception {
    LineageEvent event =
        LineageEvent.newBuilder()
            .setOp(Op.REPLACE)
            .setAggregate(Aggregate.MAX)
            .setTerms(List.of(new Term("t", "-1.5", List.of(List.of("a")))))
            .build();

    Event.Term term = new Event.Term("t", new BigDecimal("-1.5"), List.of(List.of("a")));
    assertThat(single.decodeEvent(event.toByteBuffer().array()))
        .isEqualTo(Event.of(Event.Op.REPLACE, dev.banzhaf.engine.Aggregate.MAX, List.of(term)));
  }

  @Test
  void aJavaConsumerReadsBothVersionsIntoOneClass() throws IOException {
    BinaryMessageDecoder<AttributionUpdate> decoder = AttributionUpdate.createDecoder(null);
    decoder.addSchema(dev.banzhaf.avro.AttributionUpdate.getClassSchema());
    Encoder<Update> encoder = single.updateEncoder(Format.AVRO, "u");

    AttributionUpdate min = decoder.decode(encoder.encode(MIN_UPDATE));
    assertThat(min.getAggregate()).isEqualTo(Aggregate.MIN);
    assertThat(min.getResult()).hasToString("-1234567890123456789.5");
    AttributionUpdate plain = decoder.decode(encoder.encode(UPDATE));
    assertThat(plain.getAggregate()).isEqualTo(Aggregate.ANY);
    assertThat(plain.getPolicy().getMeasure()).isEqualTo(Measure.BANZHAF);
    assertThat(plain.getPolicy().getChance()).isEqualTo(0.5);
    assertThat(plain.getFacts().get(0).getValue()).hasToString("3");
  }

  @ParameterizedTest
  @CsvSource({
    "BANZHAF, , 0, true",
    "BANZHAF, 0.5, 0, true",
    "BANZHAF, 0.5, 1, false",
    "BANZHAF, 1, 0, false",
    "SHAPLEY, , 0, false",
    "SHAPLEY, 0.5, 0, false"
  })
  void onlyBanzhafWithNoChanceButAHalfIsWrittenAsTheFirstReleaseDid(
      dev.banzhaf.engine.Measure measure, Double chance, int chanceCount, boolean plain)
      throws UnreadableException {
    Update update = Samples.measured(measure, chance, chanceCount);
    for (Wire wire : List.of(single, Samples.wire(registry.url()))) {
      for (Format format : Format.values()) {
        Encoder<Update> encoder = wire.updateEncoder(format, "u");
        byte[] record = encoder.encode(update);

        assertThat(Arrays.equals(record, encoder.encode(UPDATE))).isEqualTo(plain);
        assertThat(wire.decodeUpdate(record)).isEqualTo(update);
      }
    }
  }

  @Test
  void settingsThatAreNotPlainNeedTheSecondSchemaFromTheStart() {
    registry.register("u-value", PublishedSchema.UPDATE.text());
    Wire wire = Samples.wire(registry.url(), "auto.register.schemas", "false");

    assertThat(failure(false, () -> wire.updateEncoder(Format.AVRO, "u", false)))
        .contains("does not hold schemas/v2/attribution-update.registry.avsc");
  }

  @Test
  void theFirstClassesStillReadAndWritePlainRecords() throws IOException {
    byte[] event = single.eventEncoder(Format.AVRO, "e").encode(EVENT);
    byte[] update = single.updateEncoder(Format.AVRO, "u").encode(UPDATE);

    assertThat(dev.banzhaf.avro.LineageEvent.getDecoder().decode(event).toByteBuffer().array())
        .isEqualTo(event);
    assertThat(
            dev.banzhaf.avro.AttributionUpdate.getDecoder().decode(update).toByteBuffer().array())
        .isEqualTo(update);
  }

  /** As Confluent's deserializer does: into the class that the writer names, or one that is set. */
  @Test
  void throughARegistryAProgramKeepsItsClassOrAsksForTheNewOne() throws IOException {
    byte[] record = Samples.wire(registry.url()).updateEncoder(Format.AVRO, "u").encode(MIN_UPDATE);
    Schema writer = new Schema.Parser().parse(registry.schema(record[4]));

    Schema named = SpecificData.get().getSchema(SpecificData.get().getClass(writer));
    dev.banzhaf.avro.AttributionUpdate old = read(record, writer, named);
    assertThat(old.getFacts().get(0).getLower()).hasToString("-3.8E1");
    AttributionUpdate asked = read(record, writer, AttributionUpdate.getClassSchema());
    assertThat(asked.getAggregate()).isEqualTo(Aggregate.MIN);
    assertThat(asked.getResult()).hasToString("-1234567890123456789.5");
  }

  @Test
  void theRegistrysCopyDiffersInItsNamesAlone() {
    String renamed =
        PublishedSchema.UPDATE_V2
            .text()
            .replaceAll("(?m)^( *\"aliases\"| {3,}\"namespace\").*\n", "")
            .replace("avro.v2", "avro");

    assertThat(PublishedSchema.UPDATE_V2_REGISTERED.text()).isEqualTo(renamed);
  }

  @Test
  void theSecondSchemaIsRegisteredAfterTheFirstAndOnlyWhenNeeded() throws UnreadableException {
    Wire wire = Samples.wire(registry.url());
    Encoder<Event> encoder = wire.eventEncoder(Format.AVRO, "e");
    assertThat(encoder.encode(EVENT)).startsWith(0, 0, 0, 0, 1);
    assertThat(registry.requests()).hasSize(1);

    byte[] sum = encoder.encode(SUM_EVENT);
    assertThat(encoder.encode(SUM_EVENT)).startsWith(0, 0, 0, 0, 2);
    assertThat(encoder.encode(EVENT)).startsWith(0, 0, 0, 0, 1);
    assertThat(registry.requests()).hasSize(2).containsOnly("POST /subjects/e-value/versions");
    assertThat(wire.decodeEvent(sum)).isEqualTo(SUM_EVENT);
    assertThat(wire.decodeUpdate(wire.updateEncoder(Format.AVRO, "u").encode(MIN_UPDATE)))
        .isEqualTo(MIN_UPDATE);
  }

  @Test
  void whereRegisteringIsOffOnlyAggregatesNeedTheSecondSchema() {
    registry.register("e-value", PublishedSchema.EVENT.text());
    Encoder<Event> encoder =
        Samples.wire(registry.url(), "auto.register.schemas", "false")
            .eventEncoder(Format.AVRO, "e");

    assertThat(failure(false, () -> encoder.encode(SUM_EVENT)))
        .contains("e-value", "does not hold schemas/v2/lineage-event.avsc");
    assertThat(encoder.encode(EVENT)).startsWith(0, 0, 0, 0, 1);
    registry.register("e-value", PublishedSchema.EVENT_V2.text());
    assertThat(encoder.encode(SUM_EVENT)).startsWith(0, 0, 0, 0, 2);
  }

  @Test
  void onlyARefusalOfTheOutputsSchemaIsHeldAgainstAnEvent() {
    Wire wire = Samples.wire(registry.url());
    registry.failWith(409, "{\"error_code\":409,\"message\":\"Schema is incompatible\"}");
    assertThatThrownBy(() -> wire.prepareSecondSchema(Format.AVRO, "u"))
        .isInstanceOf(UnreadableException.class)
        .hasMessageStartingWith(
            "unknown schema for updates that are not plain: no id for schemas/v2/");

    registry.failWith(503, "");
    failure(true, () -> wire.prepareSecondSchema(Format.AVRO, "u"));
    registry.failWith(401, "{\"error_code\":401}");
    failure(false, () -> wire.prepareSecondSchema(Format.AVRO, "u"));
  }

  private static <T> T read(byte[] record, Schema writer, Schema reader) throws IOException {
    return new SpecificDatumReader<T>(writer, reader)
        .read(null, DecoderFactory.get().binaryDecoder(record, 5, record.length - 5, null));
  }
}
