package dev.banzhaf.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.FirstDeployment;
import dev.banzhaf.StandInRegistry;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.RegistrySettings;
import dev.banzhaf.wire.SchemaRegistry;
import dev.banzhaf.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Histories with an event that the first release rejected, and that can be read now. */
class FirstReleaseTest {
  private static final String NO_FORMAT =
      "expected a JSON object, Avro in the Confluent wire format (first byte 00) or single-object"
          + " Avro (C3 01), found a value that starts with ";

  @AutoClose private final StandInRegistry registry = new StandInRegistry();
  private final Recording log = new Recording();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "header | ADD | unknown schema: the registry has no schema with id 33686136",
        "header | REMOVE | " + NO_FORMAT + "02 02 02 02",
        "prefix | ADD | " + NO_FORMAT + "01 5E 0C 77",
        "context | ADD | schema 1: expected a record like dev.banzhaf.avro.LineageEvent, found the Avro type string"
      })
  void itsRejectIsBelievedAndItsLossIsExplained(String place, Event.Op op, String reason) {
    record(place, op, new Input.Unreadable(reason));

    log.rejects.put(1, reason);
    Report report = log.audit();
    assertThat(report.findings()).isEmpty();
    assertThat(report.get(Report.Count.UNKNOWN_SCHEMA_ANSWERS)).isEqualTo(1);

    log.rejects.clear();
    assertThat(log.finding())
        .startsWith("DIFFERENT")
        .contains("event at offset 1", "the first release");
  }

  @Test
  void itsOwnTopicsPassWithTheAggregatesThatItRejected() throws IOException {
    Topics topics = Topics.of("");
    log.events.addAll(lines(topics.events()));
    log.updates.addAll(lines(topics.updates()));
    log.topK.addAll(lines(topics.topK()));
    for (FirstDeployment.Saved reject : FirstDeployment.read(topics.rejects())) {
      log.rejects.put(reject.offset(), new String(reject.value(), UTF_8));
    }
    assertThat(log.audit().findings()).isEmpty();

    log.rejects.remove(3);
    assertThat(log.finding()).contains("answer turns", "offset 3 has an aggregate, terms");
  }

  @Test
  void itsRejectOfASchemaWithTermsAndNoClausesIsBelieved() {
    String reason =
        "schema 7: expected a record like dev.banzhaf.avro.LineageEvent, found one with the unknown"
            + " field \"aggregate\" and no clauses";
    log.append("q", Input.of(Event.of(Event.Op.ADD, Aggregate.SUM, List.of())));
    log.send("q", event(Event.Op.ADD, "a"));
    assertThat(log.audit().findings()).isNotEmpty();

    log.rejects.put(0, reason);
    assertThat(log.audit().findings()).isEmpty();
  }

  @Test
  void aRejectThatNoReleaseWouldWriteIsNotBelieved() {
    record("header", Event.Op.ADD, new Input.Unreadable("not today"));
    log.rejects.put(1, "not today");

    assertThat(log.finding()).startsWith("DIFFERENT");
  }

  @Test
  void anEventWhoseSchemaIsOutOfReachIsUncheckedAndNotForged() {
    record("header", Event.Op.ADD, Input.of(event(Event.Op.ADD, "x")));
    assertThat(log.audit().findings()).isEmpty();

    log.wire = new Wire(null);
    assertThat(log.finding()).startsWith("UNCHECKED").contains("--schema-registry-url");
  }

  /** Three events, of which the processor took the second as this input. */
  private void record(String place, Event.Op op, Input taken) {
    registry.register("other", "\"string\"");
    log.wire = wire(registry.url());
    byte[] value =
        wire(registry.url() + "/contexts/.team")
            .eventEncoder(Format.AVRO, "lineage-events")
            .encode(event(op, "x"));
    UUID id = registry.guid(":.team:lineage-events-value", 1);
    ByteBuffer prefixed = ByteBuffer.allocate(value.length + 12).put((byte) 1);
    prefixed.putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits());
    byte[] guid = Arrays.copyOf(prefixed.array(), prefixed.position());
    byte[] bare = Arrays.copyOfRange(value, 5, value.length);

    log.send("q", event(Event.Op.ADD, "a")).send("q", taken).send("q", event(Event.Op.ADD, "b"));
    log.events.set(
        1,
        switch (place) {
          case "header" ->
              new Recording.Line("q", bare, new RecordHeaders().add(Wire.SCHEMA_HEADER, guid));
          case "prefix" -> new Recording.Line("q", prefixed.put(bare).array());
          default -> new Recording.Line("q", value);
        });
  }

  private static List<Recording.Line> lines(String topic) throws IOException {
    return FirstDeployment.read(topic).stream()
        .map(saved -> new Recording.Line(new String(saved.key(), UTF_8), saved.value()))
        .toList();
  }

  private static Event event(Event.Op op, String fact) {
    return Event.of(op, List.of(List.of(fact)));
  }

  private static Wire wire(String url) {
    return new Wire(new SchemaRegistry(Map.of(RegistrySettings.URL, url)));
  }
}
