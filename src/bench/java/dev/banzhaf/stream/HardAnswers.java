package dev.banzhaf.stream;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.source.file.UnreadableFileException;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.Publisher;
import dev.banzhaf.stream.client.TopicReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Follows a deployment's updates, and keeps some wide lineages refining there under {@code EXACT},
 * spread evenly over the partitions. One that ends is deleted and sent again.
 */
final class HardAnswers implements AutoCloseable {
  private final Bench bench;
  private final Bench.Running processor;
  private final Publisher publisher;
  private final TopicReader reader;
  private final Map<String, Event> hard = new HashMap<>();

  HardAnswers(Bench bench, Bench.Running processor) {
    this.bench = bench;
    this.processor = processor;
    publisher = new Publisher(bench.kafka, processor.topics());
    reader = new TopicReader(bench.kafka);
    reader.follow(reader.endOffsets(reader.partitions(processor.topics().updates())));
  }

  /** Takes the folder's lineages in turn, and returns once all are refining. */
  void begin(int count) throws UnreadableFileException {
    List<KeyedEvent> wide = bench.lineages("wide");
    for (int name = 0; hard.size() < count; name++) {
      String id = "wide/" + name;
      if (Intake.partitionOf(Records.utf8(id), Bench.PARTITIONS)
          == hard.size() % Bench.PARTITIONS) {
        hard.put(
            id, Events.policy(Goal.EXACT, null, null, wide.get(hard.size() % wide.size()).event()));
        publisher.send(new KeyedEvent(id, hard.get(id)));
      }
    }
    awaitRefining(count);
  }

  void end() {
    hard.keySet().forEach(id -> publisher.send(new KeyedEvent(id, null)));
    hard.clear();
    awaitRefining(0);
  }

  private void awaitRefining(int count) {
    publisher.flush();
    Bench.await(
        Duration.ofMillis(1),
        () -> {
          poll(id -> {});
          return processor.refining() == count;
        });
  }

  /** Reads what has been committed, and passes on the id of each other answer's update. */
  void poll(Consumer<String> others) {
    for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(50))) {
      String id = Records.key(record);
      if (hard.containsKey(id)) {
        Update update = Records.update(record.value());
        Update.Status status = update.status();
        if (update.page() == 1
            && (status == Update.Status.SETTLED || status == Update.Status.LIMIT)) {
          publisher.sendAll(List.of(new KeyedEvent(id, null), new KeyedEvent(id, hard.get(id))));
        }
      } else if (!id.startsWith("wide/")) {
        others.accept(id);
      }
    }
  }

  @Override
  public void close() {
    reader.close();
    publisher.close();
  }
}
