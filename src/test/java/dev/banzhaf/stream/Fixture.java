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
import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Publisher;
import dev.banzhaf.stream.client.Topics;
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
public final class Fixture {
  public final KafkaSettings kafka = KafkaSettings.of(TestBroker.bootstrapServers());
  public final Topics topics;
  MeterRegistry metrics;

  public Fixture() {
    this(Topics.of(TestBroker.newPrefix()));
  }

  public Fixture(Topics topics) {
    this.topics = topics;
  }

  public static ConditionFactory patiently() {
    return await().atMost(TestProcessor.PATIENCE);
  }

  public AttributionService start(Settings settings, Path folder) {
    return start(kafka, settings, folder);
  }

  public AttributionService start(KafkaSettings own, Settings settings, Path folder) {
    return start(own, settings, Format.AVRO, folder);
  }

  public AttributionService start(
      KafkaSettings own, Settings settings, Format format, Path folder) {
    metrics = new SimpleMeterRegistry();
    return TestProcessor.start(
        own, topics, ProcessorSettings.of(settings, format, folder), metrics);
  }

  /** Why a processor will not start. */
  public String refusal(Path folder) {
    return assertThrows(ClusterException.class, () -> start(Settings.DEFAULT, folder).close())
        .getMessage();
  }

  /** Waits for a processor to stop itself, and gives its reason. */
  public static String failure(AttributionService service) {
    patiently().until(() -> service.failure().isDone());
    return assertInstanceOf(ClusterException.class, service.failure().join()).getMessage();
  }

  public String changelog() {
    return topics.changelog();
  }

  /** Returns how many records it took. */
  public int publish(String answer, Event event) {
    try (Publisher publisher = new Publisher(kafka, topics)) {
      return publisher.send(new KeyedEvent(answer, event));
    }
  }

  public Admin admin() {
    return Admin.create(kafka.admin());
  }

  public Producer<byte[], byte[]> producer(Map<String, Object> more) {
    Map<String, Object> config = kafka.producer();
    config.putAll(more);
    return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  public List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    return Records.read(kafka, topic);
  }

  List<ConsumerRecord<byte[], byte[]>> awaitRecords(String topic, int count) {
    return patiently().until(() -> read(topic), records -> records.size() >= count);
  }

  public List<Update> updates() {
    return read(topics.updates()).stream().map(record -> Records.update(record.value())).toList();
  }

  /** All updates, once any of them matches. */
  public List<Update> awaitUpdate(Predicate<Update> wanted) {
    return patiently().until(this::updates, all -> all.stream().anyMatch(wanted));
  }

  public double gauge(String name) {
    return metrics.get(name).gauge().value();
  }
}
