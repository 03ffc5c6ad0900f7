package dev.banzhaf.stream;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.part;
import static dev.banzhaf.stream.Driver.TOPICS;
import static dev.banzhaf.stream.Records.error;
import static dev.banzhaf.stream.Records.utf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.banzhaf.StandInRegistry;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.stream.continuity.Bookmark;
import dev.banzhaf.wire.RegistrySettings;
import dev.banzhaf.wire.SchemaRegistry;
import dev.banzhaf.wire.Wire;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class RejectsTest {
  private static final byte[] KEY = utf8("a");
  private static final byte[] GOOD = Records.value(Input.of(add("p q")));

  @TempDir Path folder;

  static Stream<Arguments> unusable() {
    byte[] badText = utf8("{\"clauses\":[[\"?\"]]}");
    badText[14] = (byte) 0xFF;
    return Stream.of(
        argumentSet("no key", null, GOOD, "key: expected.*found no key"),
        argumentSet("a tombstone with no key", null, null, "key: expected.*found no key"),
        argumentSet("a key that is not text", new byte[] {'a', -1}, GOOD, "key: expected.*UTF-8.*"),
        argumentSet("a long key", utf8("k".repeat(5_000)), GOOD, ".*id has 5,000.*limit is 4,096"),
        argumentSet("a value that is not text", KEY, badText, ".*UTF-8.*"),
        argumentSet("cut-off Avro", KEY, Arrays.copyOf(GOOD, 14), "clauses.*"),
        argumentSet("an unknown magic byte", KEY, new byte[] {7, 1}, ".*expected.*JSON.*07.*"),
        argumentSet(
            "an unknown schema", KEY, new byte[] {0, 0, 0, 0, 9, 0}, "unknown schema.*id 9.*"),
        argumentSet("an unknown field", KEY, utf8("{\"clause\":[]}"), "clause: unknown field.*"),
        argumentSet(
            "a bad policy",
            KEY,
            utf8("{\"clauses\":[[\"p\"]],\"policy\":{\"k\":0}}"),
            "policy: k must be from 1 to 1000, not 0"),
        argumentSet(
            "a weight that is no number",
            KEY,
            utf8(
                "{\"op\":\"REPLACE\",\"aggregate\":\"SUM\",\"terms\":[{\"id\":\"t\",\"weight\":\"n/a\"}]}"),
            "terms\\[0].weight: expected a finite decimal.*"),
        argumentSet(
            "terms for a plain answer",
            KEY,
            utf8("{\"terms\":[{\"id\":\"t\",\"clauses\":[[\"p\"]]}]}"),
            "terms: .*ANY.*"),
        argumentSet(
            "a part out of turn", KEY, utf8("{\"part\":2}"), "part: expected 1, found 2.*"));
  }

  @ParameterizedTest
  @MethodSource("unusable")
  void isSetAsideWholeAndLeavesTheAnswerAsItWas(byte[] key, byte[] value, String reason) {
    try (Driver driver = new Driver(folder, Settings.DEFAULT)) {
      driver.send("a", add("x y"));
      driver.changes();

      driver.events.pipeInput(key, value);

      List<TestRecord<byte[], byte[]>> rejects = driver.read(TOPICS.rejects());
      assertThat(rejects).hasSize(1);
      TestRecord<byte[], byte[]> reject = rejects.get(0);
      assertThat(reject.key()).isEqualTo(key);
      assertThat(reject.value()).isEqualTo(value);
      assertThat(error(reject.headers(), "message")).matches(reason);
      assertThat(Stream.of("topic", "partition", "offset").map(h -> error(reject.headers(), h)))
          .containsExactly("lineage-events", "0", "1");
      assertThat(driver.changes()).isEmpty();
      driver.send("a", add("x z"));
      assertThat(driver.updates())
          .extracting(Update::sequence, Update::offset, Update::factCount)
          .containsExactly(tuple(1L, 0L, 2), tuple(2L, 2L, 3));
      assertThat(driver.changes()).isNotEmpty();
    }
  }

  @Test
  void aKeyOnTheWrongPartitionNamesTheSettingThatMendsIt() {
    try (Driver driver = new Driver(folder, Driver.topology(Settings.DEFAULT, 0, 4))) {
      driver.send("a", add("x")); // murmur2 puts it on partition 0 of 4
      driver.send("c", add("x"));

      assertThat(driver.updates()).extracting(Update::answer).containsExactly("a");
      assertThat(driver.read(TOPICS.rejects()))
          .singleElement()
          .extracting(reject -> error(reject.headers(), "message"))
          .asString()
          .contains("expected it on partition 2 of 4, found it on partition 0")
          .contains("partitioner=murmur2_random");
    }
  }

  @Test
  void anAggregateIsSetAsideUntilTheRegistryHoldsItsUpdatesSchema() throws Exception {
    byte[] sum = utf8("{\"aggregate\":\"SUM\",\"terms\":[{\"id\":\"t\",\"clauses\":[[\"p\"]]}]}");
    List<String> subjects = List.of(TOPICS.updates() + "-value", TOPICS.topK() + "-value");
    try (StandInRegistry registry = new StandInRegistry()) {
      for (String subject : subjects) {
        registry.register(subject, Files.readString(Path.of("schemas/attribution-update.avsc")));
      }
      Map<String, String> lookUpOnly =
          Map.of(RegistrySettings.URL, registry.url(), "auto.register.schemas", "false");
      Wire wire = new Wire(new SchemaRegistry(lookUpOnly));
      try (Driver driver = new Driver(folder, Driver.topology(Settings.DEFAULT, 0, 1, wire))) {
        String file = "schemas/v2/attribution-update.registry.avsc";
        for (String subject : subjects) {
          driver.events.pipeInput(KEY, sum);
          driver.send("plain", add("x"));

          assertThat(error(driver.read(TOPICS.rejects()).get(0).headers(), "message"))
              .startsWith("unknown schema")
              .contains(subject, "does not hold " + file);
          assertThat(driver.read(TOPICS.updates())).hasSize(1);
          registry.register(subject, Files.readString(Path.of(file)));
        }
        driver.events.pipeInput(KEY, sum);

        assertThat(wire.decodeUpdate(driver.read(TOPICS.updates()).get(0).value()).aggregated())
            .isEqualTo(new Update.Aggregated(Aggregate.SUM, 1, "1"));
      }
    }
  }

  @Test
  void withoutTheSecondSchemaAMeasureOrChanceIsSetAsideUnlessItIsTheDefault() throws Exception {
    try (StandInRegistry registry = new StandInRegistry()) {
      for (String topic : List.of(TOPICS.updates(), TOPICS.topK())) {
        registry.register(
            topic + "-value", Files.readString(Path.of("schemas/attribution-update.avsc")));
      }
      Map<String, String> lookUpOnly =
          Map.of(RegistrySettings.URL, registry.url(), "auto.register.schemas", "false");
      Wire wire = new Wire(new SchemaRegistry(lookUpOnly));
      try (Driver driver = new Driver(folder, Driver.topology(Settings.DEFAULT, 0, 1, wire))) {
        driver.send("a", Events.measure(Measure.SHAPLEY, null, add("x")));
        driver.send("a", Events.measure(null, 0.9, add("x")));
        driver.send("a", Events.chance("x", 0.9, add("x")));
        driver.send("a", Events.chance("x", 0.5, Events.measure(Measure.BANZHAF, 0.5, add("x"))));

        assertThat(driver.read(TOPICS.rejects()))
            .hasSize(3)
            .allMatch(
                reject -> error(reject.headers(), "message").startsWith("unknown schema for"));
        assertThat(driver.read(TOPICS.updates())).hasSize(1);
      }
    }
  }

  @Test
  void aRejectKeepsTheHeaderThatNamesItsOwnSchema() {
    byte[] id = {0, 0, 0, 0, 7};
    try (Driver driver = new Driver(folder, Settings.DEFAULT)) {
      driver.send("a", part(1, true, add("x")));
      driver.events.pipeInput(
          new TestRecord<>(
              KEY, new byte[] {2, 2}, new RecordHeaders().add(Wire.SCHEMA_HEADER, id)));

      assertThat(driver.read(TOPICS.rejects()))
          .extracting(reject -> reject.headers().lastHeader(Wire.SCHEMA_HEADER))
          .containsExactly(null, new RecordHeader(Wire.SCHEMA_HEADER, id));
    }
  }

  @Test
  void partsTakeEffectAsOneEvent() {
    try (Driver driver = new Driver(folder, Driver.topology(Settings.DEFAULT, 0, 1))) {
      driver.send("a", part(1, true, add("x y")));
      driver.send("other", add("x"));
      driver.send("a", part(2, false, add("x z")));

      assertThat(driver.updates())
          .extracting(Update::answer, Update::offset, Update::clauseCount)
          .containsExactly(tuple("other", 1L, 1), tuple("a", 2L, 2));
      assertThat(driver.read(TOPICS.rejects())).isEmpty();
    }
  }

  @Test
  void everyPartOfABrokenEventIsSetAsideWithItsOwnBytesAndOffset() {
    byte[] first = Records.value(Input.of(part(1, true, add("x y"))));
    byte[] second = Records.value(Input.of(part(2, true, add("x z"))));
    byte[] bad = utf8("{\"part\":3,\"clauses\":7}");
    try (Driver driver = new Driver(folder, Driver.topology(Settings.DEFAULT, 0, 1))) {
      List.of(first, second, bad).forEach(value -> driver.events.pipeInput(KEY, value));
      assertThat(driver.stored()).extracting(entry -> entry.key).containsExactly(Bookmark.KEY);
      List.of(first, GOOD).forEach(value -> driver.events.pipeInput(KEY, value));

      assertThat(driver.read(TOPICS.rejects()))
          .extracting(TestRecord::value, reject -> error(reject.headers(), "offset"))
          .containsExactly(
              tuple(first, "0"), tuple(second, "1"), tuple(bad, "2"), tuple(first, "3"));
      assertThat(driver.updates())
          .extracting(Update::offset, Update::clauseCount)
          .containsExactly(tuple(4L, 1));
    }
  }

  @Test
  void aRecordTooLargeToSetAsideIsCutAndSaysSo() {
    try (Driver driver = new Driver(folder, Settings.DEFAULT)) {
      driver.events.pipeInput(utf8("k".repeat(200_000)), utf8("v".repeat(300_000)));

      TestRecord<byte[], byte[]> reject = driver.read(TOPICS.rejects()).get(0);
      assertThat(reject.key().length + reject.value().length).isLessThan(Driver.MAX_REJECT_BYTES);
      assertThat(reject.value()).startsWith(utf8("vvv"));
      assertThat(reject.headers().lastHeader(RejectRecords.CUT_FROM).value())
          .asString()
          .isEqualTo("500000");
    }
  }
}
