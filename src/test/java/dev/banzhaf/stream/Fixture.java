package dev.banzhaf.stream;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.Format;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.awaitility.core.ConditionFactory;

/** One test's own deployment on the shared broker. */
final class Fixture {
  final KafkaSettings kafka = KafkaSettings.of(TestBroker.bootstrapServers());
  final Topics topics;
  MeterRegistry metrics;

  Fixture() {
    this(Topics.of(TestBroker.newPrefix()));
  }

  Fixture(Topics topics) {
    this.topics = topics;
  }

  static ConditionFactory patiently() {
    return await().atMost(TestProcessor.PATIENCE);
  }

  AttributionService start(Settings settings, Path folder) {
    return start(kafka, settings, folder);
  }

  AttributionService start(KafkaSettings own, Settings settings, Path folder) {
    return start(own, settings, Format.AVRO, folder);
  }

  AttributionService start(KafkaSettings own, Settings settings, Format format, Path folder) {
    metrics = new SimpleMeterRegistry();
    return TestProcessor.start(
        own, topics, ProcessorSettings.of(settings, format, folder), metrics);
  }

  /** Why a processor will not start. */
  String refusal(Path folder) {
    return assertThrows(ClusterException.class, () -> start(Settings.DEFAULT, folder).close())
        .getMessage();
  }

  /** Waits for a processor to stop itself, and gives its reason. */
  static String failure(AttributionService service) {
    patiently().until(() -> service.failure().isDone());
    return assertInstanceOf(ClusterException.class, service.failure().join()).getMessage();
  }

  String changelog() {
    return AttributionTopology.changelog(topics);
  }

  /** Returns how many records it took. */
  int publish(String answer, Event event) {
    try (Publisher publisher = new Publisher(kafka, topics)) {
      return publisher.send(new KeyedEvent(answer, event));
    }
  }

  Admin admin() {
    return Admin.create(kafka.admin());
  }

  Producer<byte[], byte[]> producer(Map<String, Object> more) {
    Map<String, Object> config = kafka.producer();
    config.putAll(more);
    return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    return Records.read(kafka, topic);
  }

  List<ConsumerRecord<byte[], byte[]>> awaitRecords(String topic, int count) {
    return patiently().until(() -> read(topic), records -> records.size() >= count);
  }

  List<Update> updates() {
    return read(topics.updates()).stream().map(record -> Records.update(record.value())).toList();
  }

  /** All updates, once any of them matches. */
  List<Update> awaitUpdate(Predicate<Update> wanted) {
    return patiently().until(this::updates, all -> all.stream().anyMatch(wanted));
  }

  double gauge(String name) {
    return metrics.get(name).gauge().value();
  }
}
