package dev.banzhaf.source.sql.follow;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.source.sql.lineage.LineageQuery;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.stream.client.Topics;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * The answers that a topic holds for a query, and the events that bring them up to date. The topic
 * is its only memory, so it can be stopped at any moment and started anywhere. It owns every answer
 * under the query's name.
 */
public final class PublishedAnswers {
  private final String prefix;
  private final Map<String, PublishedLineage> answers = new HashMap<>();

  /** Reads what has been published under this query's name. */
  public PublishedAnswers(LineageQuery query, KafkaSettings kafka, Topics topics) {
    prefix = query.prefix();
    try (TopicReader reader = new TopicReader(kafka)) {
      List<TopicPartition> partitions = reader.partitions(topics.events());
      if (reader.beginningOffsets(partitions).values().stream().anyMatch(offset -> offset > 0)) {
        recallExpired(reader, topics.topK());
      }
      Intake intake = new Intake(kafka.wire(), partitions.size());
      reader.range(topics.events());
      for (var record = reader.next(); record != null; record = reader.next()) {
        if (key(record).startsWith(prefix)) {
          recall(intake, record);
        }
      }
    }
  }

  /** An answer whose events have all expired is still in the top-k topic. */
  private void recallExpired(TopicReader reader, String topK) {
    reader.range(topK);
    for (var record = reader.next(); record != null; record = reader.next()) {
      if (record.value() == null) {
        answers.remove(key(record));
      } else if (key(record).startsWith(prefix)) {
        published(key(record));
      }
    }
  }

  private void recall(Intake intake, ConsumerRecord<byte[], byte[]> record) {
    String id;
    try {
      id = intake.answerId(record.key(), record.partition());
    } catch (RejectedException e) {
      return; // the processor gave it to no answer either
    }
    Input input = intake.input(record.topic(), record.headers(), record.value());
    if (record.value() == null) {
      answers.remove(id);
    } else if (input instanceof Input.Change change && isValid(change.event())) {
      published(id).take(change.event());
    } else {
      published(id).forget();
    }
  }

  private static boolean isValid(Event event) {
    try {
      Limits.check(event);
      return true;
    } catch (RejectedException e) {
      return false;
    }
  }

  private static String key(ConsumerRecord<byte[], byte[]> record) {
    return record.key() == null ? "" : new String(record.key(), StandardCharsets.UTF_8);
  }

  private PublishedLineage published(String id) {
    return answers.computeIfAbsent(id, unused -> new PublishedLineage());
  }

  /**
   * The events that lead to these answers. The caller must send them all before it asks again. If
   * reading them fails, nothing has changed.
   */
  public List<KeyedEvent> advance(QueryAnswers current) {
    List<KeyedEvent> changes = new ArrayList<>();
    Set<String> vanished = new TreeSet<>(answers.keySet());
    PublishedLineage nothing = new PublishedLineage();
    for (KeyedEvent next = current.next(); next != null; next = current.next()) {
      String id = next.answer();
      vanished.remove(id);
      Event whole = Objects.requireNonNull(next.event());
      for (Event event : answers.getOrDefault(id, nothing).differences(whole)) {
        changes.add(new KeyedEvent(id, event));
      }
    }
    vanished.forEach(id -> changes.add(new KeyedEvent(id, null)));
    for (KeyedEvent change : changes) {
      if (change.event() == null) {
        answers.remove(change.answer());
      } else {
        published(change.answer()).take(change.event());
      }
    }
    return changes;
  }
}
