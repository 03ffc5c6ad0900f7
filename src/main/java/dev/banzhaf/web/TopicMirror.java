package dev.banzhaf.web;

import dev.banzhaf.stream.client.KafkaSettings;
import io.javalin.http.ServiceUnavailableResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands one topic's committed records to a sink, from the start and for ever, on a thread of its
 * own. It outlasts a missing topic or broker, and starts over when the topic is made anew.
 *
 * <p>It begins when it is first asked how it stands, so that a processor whose dashboard nobody
 * opens pays nothing for it.
 */
final class TopicMirror<S extends TopicMirror.Sink> implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicMirror.class);
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration RETRY = Duration.ofSeconds(1);

  /**
   * An empty poll does not tell a quiet topic from a lost one, so the broker is asked this often.
   */
  private static final Duration CHECK = Duration.ofSeconds(2);

  /** A problem is logged again only if it comes back after this long without it. */
  private static final Duration REMINDER = Duration.ofMinutes(2);

  /** A client's call blocks for much longer than a reader should be shown old data as live. */
  private static final Duration SILENCE = Duration.ofSeconds(8);

  /** Compaction drops a tombstone after a while, so after a long gap one may have been missed. */
  private static final Duration LONGEST_GAP = Duration.ofMinutes(10);

  /** What keeps the records. The mirror closes it when it has stopped. */
  interface Sink {
    /** Takes all the records, or throws and is offered them again. */
    void accept(List<ConsumerRecord<byte[], byte[]>> records);

    void clear();

    default void close() {}
  }

  enum State {
    LOADING,
    LIVE,
    WAITING
  }

  /**
   * How far the sink has come.
   *
   * @param progress the part read of what the topic held when reading began
   * @param problem with {@code WAITING}, what for
   */
  record Standing(State state, double progress, @Nullable String problem) {
    static Standing waiting(String problem) {
      return new Standing(State.WAITING, 0, problem);
    }

    /** Refuses a request rather than answer it from a stale or partial copy. */
    void requireLive() {
      if (state != State.LIVE) {
        throw new ServiceUnavailableResponse(
            Objects.requireNonNullElse(
                problem, "the topic is still being read: " + (int) (100 * progress) + "% done"));
      }
    }
  }

  /** A topic that is deleted and made again keeps its name, but not its id. */
  private record Identity(Uuid id, int partitions) {}

  private final KafkaSettings settings;
  private final String topic;
  private final S sink;
  private final Duration patience;
  private final AtomicLong changes = new AtomicLong();
  private final Thread thread;
  private final Map<TopicPartition, Long> positions = new HashMap<>();
  private @Nullable Identity identity;
  private @Nullable String lastProblem;
  private long lastFailure;
  private long lastRead;
  private volatile Standing standing = new Standing(State.LOADING, 0, null);
  private volatile long lastHeard;
  private volatile boolean closed;

  /**
   * Reads nothing yet.
   *
   * @param patience how long a request waits for a topic that is still being loaded
   */
  TopicMirror(KafkaSettings settings, String topic, S sink, Duration patience) {
    this.settings = settings;
    this.topic = topic;
    this.sink = sink;
    this.patience = patience;
    thread = new Thread(this::run, "dashboard-" + topic);
    thread.setDaemon(true);
  }

  synchronized void start() {
    if (!closed && thread.getState() == Thread.State.NEW) {
      lastHeard = System.nanoTime();
      thread.start();
    }
  }

  Standing standing() {
    start();
    return past(lastHeard, SILENCE) ? Standing.waiting(noBroker()) : standing;
  }

  /** The standing as soon as it is live, or else when patience ends. */
  Standing await() throws InterruptedException {
    long start = System.nanoTime();
    while (standing().state() != State.LIVE && !past(start, patience) && !closed) {
      Thread.sleep(20);
    }
    return standing();
  }

  /** The sink as it stands. While the topic is being loaded, it passes through its old states. */
  S sink() {
    return sink;
  }

  /** The sink once it is up to date. Refuses the request if that takes too long. */
  S current() throws InterruptedException {
    await().requireLive();
    return sink;
  }

  /** Changes whenever the sink does; null while that is not up to date. */
  @Nullable Long version() {
    return standing().state() == State.LIVE ? changes.get() : null;
  }

  boolean alive() {
    return thread.getState() != Thread.State.TERMINATED;
  }

  private void run() {
    try {
      while (!closed) {
        try {
          connect();
        } catch (ExecutionException | RuntimeException e) {
          if (!closed) {
            report(e);
            Thread.sleep(RETRY.toMillis());
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void connect() throws ExecutionException, InterruptedException {
    Admin admin = Admin.create(settings.admin());
    Consumer<byte[], byte[]> consumer = null;
    try {
      consumer = newConsumer();
      while (!closed) {
        Identity found = describe(admin);
        standing =
            found == null ? Standing.waiting(noTopic()) : new Standing(State.LOADING, 0, null);
        if (!Objects.equals(found, identity) || past(lastRead, LONGEST_GAP)) {
          sink.clear();
          changes.incrementAndGet();
          positions.clear();
          identity = found;
        }
        if (found == null) {
          Thread.sleep(RETRY.toMillis());
        } else {
          follow(admin, consumer, found);
        }
      }
    } finally {
      admin.close(Duration.ZERO);
      if (consumer != null) {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
      }
    }
  }

  /** Not a TopicReader, whose poll on a deleted topic blocks until it gives the broker up. */
  private Consumer<byte[], byte[]> newConsumer() {
    Map<String, Object> config = settings.consumer();
    config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    config.put(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, 2 << 20);
    config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 500);
    return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** Returns when the topic has changed, or the broker was away. */
  private void follow(Admin admin, Consumer<byte[], byte[]> consumer, Identity found)
      throws ExecutionException, InterruptedException {
    List<TopicPartition> partitions =
        IntStream.range(0, found.partitions())
            .mapToObj(number -> new TopicPartition(topic, number))
            .toList();
    consumer.beginningOffsets(partitions).forEach(positions::putIfAbsent);
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    long backlog = behind(ends);
    consumer.assign(partitions);
    positions.forEach(consumer::seek);
    lastHeard = System.nanoTime();
    while (!closed && !past(lastHeard, SILENCE)) {
      long behind = behind(ends);
      standing =
          behind == 0
              ? new Standing(State.LIVE, 1, null)
              : new Standing(State.LOADING, Math.max(0, 1 - (double) behind / backlog), null);
      lastRead = System.nanoTime();
      if (past(lastHeard, CHECK) && (!found.equals(describe(admin)) || past(lastRead, SILENCE))) {
        return;
      }
      List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
      consumer.poll(POLL).forEach(records::add);
      if (!records.isEmpty()) {
        sink.accept(records);
        changes.incrementAndGet();
      }
      partitions.forEach(partition -> positions.put(partition, consumer.position(partition)));
    }
  }

  private long behind(Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .mapToLong(end -> Math.max(0, end.getValue() - positions.getOrDefault(end.getKey(), 0L)))
        .sum();
  }

  private @Nullable Identity describe(Admin admin) throws ExecutionException, InterruptedException {
    Identity found = null;
    try {
      for (TopicDescription one :
          admin.describeTopics(List.of(topic)).allTopicNames().get().values()) {
        found = new Identity(one.topicId(), one.partitions().size());
      }
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
        throw e;
      }
    }
    lastHeard = System.nanoTime();
    return found;
  }

  private void report(Exception failure) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    String problem =
        cause instanceof TimeoutException
            ? noBroker()
            : Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    if (!problem.equals(lastProblem) || past(lastFailure, REMINDER)) {
      LOG.warn("The dashboard cannot read {}: {}", topic, problem);
    }
    lastProblem = problem;
    lastFailure = System.nanoTime();
    standing = Standing.waiting(problem);
    lastHeard = System.nanoTime();
  }

  private String noTopic() {
    return "there is no topic %s yet: start the processor with 'banzhaf run', or check --topic-prefix"
        .formatted(topic);
  }

  private String noBroker() {
    return "no broker answers at %s: start it, or check --bootstrap-servers"
        .formatted(settings.bootstrapServers());
  }

  private static boolean past(long start, Duration span) {
    return System.nanoTime() - start > span.toNanos();
  }

  @Override
  public synchronized void close() {
    closed = true;
    thread.interrupt();
    try {
      thread.join(SILENCE.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    sink.close();
  }
}
