package dev.banzhaf.stream;

import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.source.file.LineageFiles;
import dev.banzhaf.source.file.ReadOptions;
import dev.banzhaf.source.file.UnreadableFileException;
import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.awaitility.Awaitility;

/** What every measurement needs: the broker, fresh deployments on it, and a way to time them. */
final class Bench {
  static final int PARTITIONS = 4;
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  final KafkaSettings kafka;
  final Admin admin;
  final Path folder;
  private final Path lineages;
  private final boolean trial;
  private int deployments;

  /** A processor in this JVM, with default settings. */
  record Running(Topics topics, AttributionService service, MeterRegistry metrics)
      implements AutoCloseable {
    long rounds(String cause) {
      return metrics.get("banzhaf.rounds").tag("cause", cause).timer().count();
    }

    /** All the time that it has spent on events and rounds. */
    double busyMillis() {
      return metrics.get("banzhaf.rounds").timers().stream().mapToDouble(Running::millis).sum();
    }

    private static double millis(Timer timer) {
      return timer.totalTime(TimeUnit.MILLISECONDS);
    }

    int refining() {
      if (service.failure().isDone()) {
        throw new IllegalStateException("the processor failed", service.failure().join());
      }
      return (int) metrics.get("banzhaf.answers.refining").gauge().value();
    }

    /** A rejected event is cheap, and would flatter any figure. */
    @Override
    public void close() {
      service.close();
      if (metrics.get("banzhaf.rejects").counter().count() > 0) {
        throw new IllegalStateException("the processor rejected some events");
      }
    }
  }

  Bench(KafkaSettings kafka, Admin admin, Path folder, Path lineages, boolean trial) {
    this.trial = trial;
    this.kafka = kafka;
    this.admin = admin;
    this.folder = folder;
    this.lineages = lineages;
  }

  /** How much of some work to do. */
  int size(int full) {
    return trial ? Math.max(1, full / 10) : full;
  }

  Topics newTopics() {
    return Topics.of("bench" + ++deployments + "-");
  }

  Running start(KafkaSettings settings) {
    Topics topics = newTopics();
    MeterRegistry metrics = new SimpleMeterRegistry();
    ProcessorSettings defaults =
        ProcessorSettings.of(Settings.DEFAULT, Format.AVRO, folder.resolve("state"));
    return new Running(topics, TestProcessor.start(settings, topics, defaults, metrics), metrics);
  }

  /** The changelog's size on disk is what was written only while nothing compacts it. */
  Running startUncompacted() {
    return start(kafka.with("topic.min.compaction.lag.ms", "86400000"));
  }

  long changelogBytes(Topics topics) {
    int broker = Cluster.result(admin.describeCluster().controller()).id();
    return Cluster.result(admin.describeLogDirs(List.of(broker)).allDescriptions())
        .get(broker)
        .values()
        .stream()
        .flatMap(folder -> folder.replicaInfos().entrySet().stream())
        .filter(replica -> replica.getKey().topic().startsWith(topics.applicationId()))
        .mapToLong(replica -> replica.getValue().size())
        .sum();
  }

  List<KeyedEvent> lineages(String name) throws UnreadableFileException {
    List<String> path;
    try (Stream<Path> files = Files.list(lineages.resolve(name))) {
      path = files.map(Path::toString).filter(file -> file.endsWith(".json")).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException("--lineages must hold the folder " + name, e);
    }
    return LineageFiles.read(path, InputStream.nullInputStream(), ReadOptions.DEFAULT, note -> {});
  }

  Producer<byte[], byte[]> producer(Map<String, Object> more) {
    Map<String, Object> config = kafka.producer();
    config.putAll(more);
    return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  static ProducerRecord<byte[], byte[]> record(Topics topics, String answer, Event event) {
    return new ProducerRecord<>(
        topics.events(), Records.utf8(answer), Records.value(Input.of(event)));
  }

  /**
   * How many events a second a running deployment works off. They are written in one transaction,
   * so they appear all at once and the writing is not timed. The clock stops at the commit that
   * covers the last.
   */
  double eventsPerSecond(Topics topics, int count, IntFunction<KeyedEvent> events) {
    Map<TopicPartition, Long> ends = new HashMap<>();
    long start;
    try (Producer<byte[], byte[]> producer =
        producer(
            Map.of(
                "transactional.id",
                topics.prefix(),
                "transaction.timeout.ms",
                (int) PATIENCE.toMillis()))) {
      producer.initTransactions();
      producer.beginTransaction();
      for (int i = 0; i < count; i++) {
        KeyedEvent next = events.apply(i);
        producer.send(
            record(topics, next.answer(), next.event()),
            (at, e) -> ends.put(new TopicPartition(at.topic(), at.partition()), at.offset() + 1));
      }
      producer.flush();
      start = System.nanoTime();
      producer.commitTransaction();
    }
    await(Duration.ofMillis(25), () -> committed(topics, ends));
    return count / secondsSince(start);
  }

  private boolean committed(Topics topics, Map<TopicPartition, Long> ends) {
    Map<TopicPartition, OffsetAndMetadata> done =
        Cluster.result(
            admin.listConsumerGroupOffsets(topics.applicationId()).partitionsToOffsetAndMetadata());
    return ends.keySet().stream()
        .allMatch(at -> done.get(at) != null && done.get(at).offset() >= ends.get(at));
  }

  static void await(Duration every, BooleanSupplier condition) {
    Awaitility.await()
        .atMost(PATIENCE)
        .pollInSameThread()
        .pollInterval(every)
        .until(condition::getAsBoolean);
  }

  static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  static double median(double... values) {
    return quantile(values, 0.5);
  }

  /** By nearest rank. */
  static double quantile(double[] values, double q) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted[(int) Math.ceil(q * sorted.length) - 1];
  }
}
