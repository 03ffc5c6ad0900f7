package dev.banzhaf.stream.client;

import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Follows one of the two output topics from its start, and can tell when all is settled. */
public final class Watcher implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);

  /** Is told what happens, on the watching thread. */
  public interface Listener {
    void update(Update update);

    /** A tombstone, which only the top-k topic has. */
    void deleted(String answer);

    /** A record that is no update, with its place. */
    void unreadable(String reason);

    /** Something to tell a person at once. */
    void note(String message);

    /** What the watcher is waiting for, many times a second. */
    void waiting(String state);
  }

  private final KafkaSettings settings;
  private final Topics topics;
  private final String topic;
  private final Listener listener;
  private final TopicReader reader;
  private final Set<String> unfinished = new HashSet<>();

  /** Watches {@code topic}, which is the updates or the top-k topic of {@code topics}. */
  public Watcher(KafkaSettings settings, Topics topics, String topic, Listener listener) {
    this.settings = settings;
    this.topics = topics;
    this.topic = topic;
    this.listener = listener;
    reader = new TopicReader(settings);
  }

  /** Goes on until the thread is interrupted or something fails. */
  public void follow() {
    start(() -> false);
    while (true) {
      read();
    }
  }

  /** Returns once the events now on the input topic are processed, and no answer is refining. */
  public void untilSettled() {
    Map<TopicPartition, Long> written;
    try (Backlog backlog = new Backlog(settings, topics)) {
      List<TopicPartition> partitions = start(() -> backlog.remaining() == 0);
      if (partitions.isEmpty()) {
        listener.note("there is no topic " + topic + ", and no event waits on " + topics.events());
        return;
      }
      for (long left = backlog.remaining(); left > 0; left = backlog.remaining()) {
        listener.waiting(count("waiting for the processor to read about %,d more events", left));
        long askAgain = System.nanoTime() + POLL.toNanos();
        do {
          read();
        } while (askAgain - System.nanoTime() > 0);
      }
      written = backlog.written(partitions);
    }
    while (!reader.reached(written) || !unfinished.isEmpty()) {
      listener.waiting(count("answers still refining: %,d", unfinished.size()));
      read();
    }
  }

  @Override
  public void close() {
    reader.close();
  }

  /** Waits for the topic, unless there is no point, and goes to its start. */
  private List<TopicPartition> start(BooleanSupplier nothingComes) {
    for (boolean told = false; ; told = true) {
      // Asked first: once the events are processed, a topic that is missing will stay so.
      boolean last = nothingComes.getAsBoolean();
      List<TopicPartition> partitions = reader.partitions(topic);
      if (!partitions.isEmpty() || last) {
        reader.follow(reader.beginningOffsets(partitions));
        return partitions;
      }
      if (!told) {
        listener.note("waiting for the topic " + topic + ", which 'banzhaf run' creates");
      }
      Cluster.pause();
    }
  }

  private void read() {
    for (ConsumerRecord<byte[], byte[]> record : reader.poll(POLL)) {
      try {
        take(record);
      } catch (UnreadableException e) {
        listener.unreadable(
            "%s, partition %s, offset %s: %s"
                .formatted(topic, record.partition(), record.offset(), e.reason()));
      }
    }
  }

  private void take(ConsumerRecord<byte[], byte[]> record) throws UnreadableException {
    String answer = Wire.decodeKey(record.key());
    if (record.value() == null) {
      unfinished.remove(answer);
      listener.deleted(answer);
      return;
    }
    Update update =
        Cluster.awaitRegistry(
            settings,
            listener::note,
            () -> settings.wire().decodeUpdate(record.topic(), record.value()));
    if (update.status() == Update.Status.REFINING || update.page() < update.pages()) {
      unfinished.add(answer);
    } else {
      unfinished.remove(answer);
    }
    listener.update(update);
  }

  private static String count(String format, long count) {
    return String.format(Locale.ROOT, format, count);
  }
}
