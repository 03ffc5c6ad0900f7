package dev.banzhaf.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.stream.client.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.header.Header;

/**
 * Copies the topics of a cluster, on which a processor may be running, into a {@link TopicCopy},
 * and notes its {@link Watermarks}.
 */
final class Capture implements AutoCloseable {
  private final KafkaSettings settings;
  private final Topics topics;
  private final Consumer<Supplier<String>> progress;
  private final TopicReader reader;
  private final Map<TopicPartition, Long> positions = new HashMap<>();
  private final Map<TopicPartition, Long> starts = new HashMap<>();
  private Map<TopicPartition, Long> processed = Map.of();
  private Map<TopicPartition, Long> firm = Map.of();
  private long records;

  Capture(KafkaSettings settings, Topics topics, Consumer<Supplier<String>> progress) {
    this.settings = settings;
    this.topics = topics;
    this.progress = progress;
    reader = new TopicReader(settings);
  }

  /** An empty copy, for the caller to close. */
  TopicCopy begin(AuditScope scope, Consumer<Finding> findings) {
    Intake intake = new Intake(settings.wire(), required(topics.events()).size());
    Decoding decoding = new Decoding(intake, settings, line -> progress.accept(() -> line));
    int partitions = reader.partitions(topics.updates()).size();
    return new TopicCopy(topics, decoding, partitions, scope, findings, new SortedRecords(topics));
  }

  /** Those of what has been copied so far. */
  Watermarks watermarks() {
    return new Watermarks(Map.copyOf(starts), processed, firm);
  }

  /**
   * Copies both output topics. A transaction does not show on all its partitions at once, so the
   * order matters: each end is asked for after what must lie before it is known to be committed.
   */
  void outputs(TopicCopy copy) {
    List<TopicPartition> updates = required(topics.updates());
    List<TopicPartition> topK = required(topics.topK());
    Admin admin = Admin.create(settings.admin());
    try {
      processed = committed(admin);
      firm = written(admin, updates);
      read(copy, firm);
      read(copy, written(admin, topK));
      read(copy, written(admin, updates));
      read(copy, written(admin, reader.partitions(topics.rejects())));
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  /** Copies one answer's partition of an output topic, as far as it can be read now. */
  void answer(TopicCopy copy, String topic, String answer) {
    List<TopicPartition> all = reader.partitions(topic);
    if (!all.isEmpty()) {
      int home = Intake.partitionOf(answer.getBytes(UTF_8), all.size());
      read(copy, reader.endOffsets(List.of(all.get(home))));
    }
  }

  /** Copies the events up to this offset. After the updates, so that each has its events. */
  void events(TopicCopy copy, long last) {
    Map<TopicPartition, Long> ends = new HashMap<>(reader.endOffsets(copy.eventPartitions()));
    ends.replaceAll((partition, end) -> end > last ? last + 1 : end);
    read(copy, ends);
  }

  private void read(TopicCopy copy, Map<TopicPartition, Long> ends) {
    if (ends.isEmpty()) {
      return;
    }
    Map<TopicPartition, Long> from = new HashMap<>(reader.beginningOffsets(ends.keySet()));
    from.forEach(starts::putIfAbsent);
    from.replaceAll(positions::getOrDefault);
    awaitTransactions(ends);
    reader.range(from, ends);
    for (ConsumerRecord<byte[], byte[]> record; (record = reader.next()) != null; ) {
      String topic = record.topic();
      if (topic.equals(topics.rejects())) {
        addReject(copy, record);
      } else {
        copy.add(record.key(), TopicRecord.of(record));
      }
      records++;
      progress.accept(() -> "reading " + topic + ": " + records + " records so far");
    }
    positions.putAll(ends);
  }

  /**
   * Which schemas the processor found depended on its release and its registry, and only its
   * rejects record that.
   */
  private static void addReject(TopicCopy copy, ConsumerRecord<byte[], byte[]> reject) {
    String partition = header(reject, "partition");
    String offset = header(reject, "offset");
    String reason = header(reject, "message");
    if (partition.matches("\\d{1,9}") && offset.matches("\\d{1,18}")) {
      copy.add(
          reject.key(),
          TopicRecord.reject(
              reject.topic(), Integer.parseInt(partition), Long.parseLong(offset), reason));
    }
  }

  private static String header(ConsumerRecord<byte[], byte[]> reject, String name) {
    Header header = reject.headers().lastHeader("__streams.errors." + name);
    return header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
  }

  /** Says why nothing moves: a killed processor's transaction stays open until it times out. */
  private void awaitTransactions(Map<TopicPartition, Long> ends) {
    long deadline = System.nanoTime() + settings.patience().multipliedBy(10).toNanos();
    for (TopicPartition partition : ends.keySet()) {
      List<TopicPartition> one = List.of(partition);
      while (reader.endOffsets(one).getOrDefault(partition, 0L)
          < ends.getOrDefault(partition, 0L)) {
        if (System.nanoTime() - deadline > 0) {
          throw new IllegalStateException(
              "a transaction on " + partition + " has stayed open for ten times --broker-timeout");
        }
        progress.accept(() -> "waiting for an open transaction on " + partition + " to end");
        LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
      }
    }
  }

  private List<TopicPartition> required(String topic) {
    List<TopicPartition> partitions = reader.partitions(topic);
    if (partitions.isEmpty()) {
      throw new IllegalStateException(
          "the topic %s does not exist at %s; check --topic-prefix and --input-topic"
              .formatted(topic, settings.bootstrapServers()));
    }
    return partitions;
  }

  /** The high watermarks, which unlike a reader's ends lie beyond open transactions. */
  private static Map<TopicPartition, Long> written(Admin admin, List<TopicPartition> partitions) {
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    partitions.forEach(partition -> latest.put(partition, OffsetSpec.latest()));
    Map<TopicPartition, Long> ends = new HashMap<>();
    join(admin.listOffsets(latest).all())
        .forEach((partition, end) -> ends.put(partition, end.offset()));
    return ends;
  }

  private Map<TopicPartition, Long> committed(Admin admin) {
    ListConsumerGroupOffsetsResult group = admin.listConsumerGroupOffsets(topics.applicationId());
    try {
      return join(group.partitionsToOffsetAndMetadata()).entrySet().stream()
          .filter(commit -> commit.getValue() != null)
          .collect(toMap(Map.Entry::getKey, commit -> commit.getValue().offset()));
    } catch (CompletionException e) {
      if (e.getCause() instanceof GroupIdNotFoundException
          || e.getCause() instanceof GroupAuthorizationException) {
        return Map.of(); // an event with no update is then reported as unchecked
      }
      throw e;
    }
  }

  private static <T> T join(KafkaFuture<T> call) {
    return call.toCompletionStage().toCompletableFuture().join();
  }

  @Override
  public void close() {
    reader.close();
  }
}
