package dev.banzhaf;

import static org.awaitility.Awaitility.await;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.ProcessorSettings;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;

/** Starts a real processor in this JVM. */
public final class TestProcessor {
  /** How long a test waits for something that should happen, on a busy machine. */
  public static final Duration PATIENCE = Duration.ofMinutes(2);

  private TestProcessor() {}

  /** On the shared broker, writing Avro. */
  public static AttributionService start(Topics topics, Settings settings, Path stateFolder) {
    return start(
        KafkaSettings.of(TestBroker.bootstrapServers()),
        topics,
        ProcessorSettings.of(settings, Format.AVRO, stateFolder));
  }

  public static AttributionService start(
      KafkaSettings kafka, Topics topics, ProcessorSettings settings) {
    return start(kafka, topics, settings, new SimpleMeterRegistry());
  }

  /** Returns once it is ready. */
  public static AttributionService start(
      KafkaSettings kafka, Topics topics, ProcessorSettings settings, MeterRegistry metrics) {
    AttributionService service;
    try {
      service = AttributionService.start(kafka, topics, settings, metrics);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    try {
      await().atMost(PATIENCE).until(() -> service.ready() || service.failure().isDone());
      if (service.failure().isDone()) {
        throw new AssertionError("the processor failed", service.failure().join());
      }
      return service;
    } catch (RuntimeException | AssertionError e) {
      service.close();
      throw e;
    }
  }
}
