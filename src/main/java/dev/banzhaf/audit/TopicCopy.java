package dev.banzhaf.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A copy of what the topics held for the answers in scope. Closing it removes its files.
 *
 * @param findings is told of each output record whose key names no answer
 */
record TopicCopy(
    Topics topics,
    Decoding decoding,
    int updatePartitions,
    AuditScope scope,
    Consumer<Finding> findings,
    SortedRecords records)
    implements AutoCloseable {
  /**
   * Keeps a record if its answer is in scope. A reject is kept under the partition and offset of
   * the event that it sets aside.
   */
  void add(byte @Nullable [] key, TopicRecord record) {
    boolean event = record.topic().equals(topics.events());
    try {
      String answer =
          event ? decoding.intake().answerId(key, record.partition()) : Wire.decodeKey(key);
      if (scope.covers(answer)) {
        records.put(answer, record);
      }
    } catch (RejectedException | UnreadableException e) {
      // An event with such a key touched no answer, but the processor never writes one.
      if (!event && !record.topic().equals(topics.rejects()) && scope.answers().isEmpty()) {
        findings.accept(
            Finding.ofRecord(Finding.Kind.FORGED, null, record, String.valueOf(e.getMessage())));
      }
    }
  }

  TopicPartition eventsOf(String answer) {
    return home(topics.events(), decoding.intake().partitions(), answer);
  }

  TopicPartition updatesOf(String answer) {
    return home(topics.updates(), Math.max(1, updatePartitions), answer);
  }

  /** The partitions of the input topic that the scope's answers are on. */
  List<TopicPartition> eventPartitions() {
    List<TopicPartition> partitions = new ArrayList<>();
    for (int i = 0; i < decoding.intake().partitions(); i++) {
      partitions.add(new TopicPartition(topics.events(), i));
    }
    if (!scope.answers().isEmpty()) {
      partitions.retainAll(scope.answers().stream().map(this::eventsOf).toList());
    }
    return partitions;
  }

  private static TopicPartition home(String topic, int partitions, String answer) {
    return new TopicPartition(topic, Intake.partitionOf(answer.getBytes(UTF_8), partitions));
  }

  @Override
  public void close() {
    records.close();
  }
}
