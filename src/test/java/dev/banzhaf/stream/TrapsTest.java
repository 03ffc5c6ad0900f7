package dev.banzhaf.stream;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.settings;
import static dev.banzhaf.stream.Fixture.patiently;
import static dev.banzhaf.stream.Records.error;
import static dev.banzhaf.stream.Records.utf8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Needs;
import dev.banzhaf.Program;
import dev.banzhaf.StandInRegistry;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.RegistrySettings;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.noop.NoopCounter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What commonly stops a stateful Kafka Streams program for good, on a real broker. */
class TrapsTest {
  private static final byte[] KEY = utf8("a");

  private final Fixture deployment = new Fixture();
  private final Topics topics = deployment.topics;

  @TempDir Path folder;

  @Test
  void aBatchThatOverrunsItsTransactionGetsThroughInSmallerOnes() {
    int slow = 40;
    try (StandInRegistry registry = new StandInRegistry();
        AttributionService service =
            deployment.start(
                with(registry).with("transaction.timeout.ms", "2000"),
                settings(Goal.TOP, 100_000, 10),
                folder);
        Producer<byte[], byte[]> producer =
            deployment.producer(Map.of("linger.ms", 1_000, "delivery.timeout.ms", 60_000))) {
      // Quick records teach Kafka Streams to take many between two looks at the clock.
      for (int i = 0; i < 30_000; i++) {
        producer.send(new ProducerRecord<>(topics.events(), KEY, utf8("{\"part\":2}")));
      }
      producer.flush();
      deployment.publish("a", add("x"));
      patiently().until(() -> deployment.read(topics.updates()).size() == 1);

      registry.delayBy(Duration.ofMillis(100));
      for (int i = 0; i < slow; i++) {
        byte[] unknownSchema = ByteBuffer.allocate(6).put((byte) 0).putInt(1_000 + i).array();
        producer.send(new ProducerRecord<>(topics.events(), KEY, unknownSchema));
      }
      producer.flush();
      deployment.publish("a", add("y"));

      deployment.awaitRecords(topics.updates(), 2);
      assertThat(deployment.awaitRecords(topics.rejects(), 30_000 + slow).stream())
          .extracting(reject -> error(reject.headers(), "offset"))
          .doesNotHaveDuplicates()
          .hasSize(30_000 + slow);
    }
  }

  @Test
  void aTransactionThatTheBrokerGaveUpIsDoneAgain() throws Exception {
    AtomicBoolean thrown = new AtomicBoolean();
    // The broker's answer depends on a race, so a counter throws it in the middle of an event.
    Meter.Id id =
        new Meter.Id("banzhaf.cache.misses", Tags.empty(), null, null, Meter.Type.COUNTER);
    Counter failsOnce =
        new NoopCounter(id) {
          @Override
          public void increment(double amount) {
            if (!thrown.getAndSet(true)) {
              throw new InvalidTxnStateException("aborted by its timeout");
            }
          }
        };
    MeterRegistry metrics =
        new SimpleMeterRegistry() {
          @Override
          protected Counter newCounter(Meter.Id asked) {
            return asked.equals(id) ? failsOnce : super.newCounter(asked);
          }
        };
    ProcessorSettings settings = ProcessorSettings.of(Settings.DEFAULT, Format.AVRO, folder);
    KafkaSettings kafka = deployment.kafka.with("session.timeout.ms", "3000");
    try (AttributionService service = TestProcessor.start(kafka, topics, settings, metrics)) {
      deployment.publish("a", add("x"));

      patiently().until(() -> service.failure().isDone() || !deployment.updates().isEmpty());
      assertThat(thrown).isTrue();
      assertThat(deployment.updates()).extracting(Update::sequence).containsExactly(1L);
      patiently().until(service::ready);
    }
  }

  @Test
  void aRegistryOutagePausesTheWorkAndRejectsNothing() throws Exception {
    try (StandInRegistry registry = new StandInRegistry();
        Producer<byte[], byte[]> producer = deployment.producer(Map.of())) {
      KafkaSettings kafka = with(registry);
      byte[] event =
          with(registry).wire().eventEncoder(Format.AVRO, topics.events()).encode(add("x y"));
      try (AttributionService service = deployment.start(kafka, Settings.DEFAULT, folder)) {
        registry.failWith(503, "away");
        producer.send(new ProducerRecord<>(topics.events(), KEY, event)).get();
        patiently().until(() -> !service.ready());
        // Stopping in the outage must not pass over the event either.
      }
      // It is ready only until it meets that event again, which may be too briefly to see.
      ProcessorSettings settings = ProcessorSettings.of(Settings.DEFAULT, Format.AVRO, folder);
      try (AttributionService service =
          AttributionService.start(kafka, topics, settings, new SimpleMeterRegistry())) {
        int asked = registry.requests().size();
        patiently().until(() -> registry.requests().size() > asked + 1);
        assertThat(service.ready()).isFalse();

        registry.recover();

        byte[] update = deployment.awaitRecords(topics.updates(), 1).get(0).value();
        assertThat(kafka.wire().decodeUpdate(update).factCount()).isEqualTo(2);
        assertThat(service.ready()).isTrue();
      }
      assertThat(deployment.read(topics.rejects())).isEmpty();
    }
  }

  @Test
  void librdkafkasOwnPartitionerIsFoundOutAndTheNamedOneWorks() throws Exception {
    Path kcat = Needs.program("kcat");
    try (AttributionService service = deployment.start(Settings.DEFAULT, folder)) {
      send(kcat, "wrong/", "consistent_random");
      send(kcat, "right/", "murmur2_random");
      patiently()
          .until(
              () -> deployment.updates().size() + deployment.read(topics.rejects()).size() == 40);
    }

    assertThat(deployment.updates())
        .extracting(Update::answer)
        .filteredOn(id -> id.startsWith("right/"))
        .hasSize(20);
    assertThat(deployment.read(topics.rejects()))
        .isNotEmpty()
        .allMatch(reject -> Records.key(reject).startsWith("wrong/"))
        .allMatch(reject -> error(reject.headers(), "message").endsWith("=murmur2_random"));
  }

  @Test
  void recordsThatOnlyFitCompressedAreSetAsideToo() throws Exception {
    byte[] large = new byte[3 << 20];
    byte[] tooLarge = new byte[20 << 20];
    Map<String, Object> roomy = Map.of("compression.type", "gzip", "max.request.size", 30 << 20);
    try (AttributionService service = deployment.start(Settings.DEFAULT, folder);
        Producer<byte[], byte[]> producer = deployment.producer(roomy)) {
      producer.send(new ProducerRecord<>(topics.events(), KEY, large)).get();
      producer.send(new ProducerRecord<>(topics.events(), KEY, tooLarge)).get();
      deployment.publish("a", add("x"));

      assertThat(deployment.awaitUpdate(update -> true).get(0).offset()).isEqualTo(2);
      List<ConsumerRecord<byte[], byte[]>> rejects = deployment.awaitRecords(topics.rejects(), 2);
      assertThat(rejects.get(0).serializedValueSize()).isEqualTo(large.length);
      assertThat(rejects.get(1).headers().lastHeader(RejectRecords.CUT_FROM)).isNotNull();
    }
  }

  private KafkaSettings with(StandInRegistry registry) {
    return deployment.kafka.with(RegistrySettings.URL, registry.url());
  }

  private void send(Path kcat, String prefix, String partitioner) {
    String lines = IntStream.range(0, 20).mapToObj(i -> prefix + i + "|{}\n").collect(joining());
    String servers = deployment.kafka.bootstrapServers();
    Program.run(
            lines,
            kcat,
            "-P",
            "-K|",
            "-b",
            servers,
            "-t",
            topics.events(),
            "-Xpartitioner=" + partitioner)
        .output();
  }
}
