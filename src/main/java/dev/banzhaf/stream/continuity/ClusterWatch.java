package dev.banzhaf.stream.continuity;

import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics.Role;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the cluster now and then how far the deployment is behind its input, and whether its topics
 * are still sound. That also shows a broker that is away, which Kafka Streams sits out in silence.
 */
public final class ClusterWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterWatch.class);
  private static final Duration PERIOD = Duration.ofSeconds(5);
  private static final int TIMEOUT_MS = 5_000;

  private final ClusterView cluster;
  private final KafkaSettings kafka;
  private final List<TopicPartition> inputs;
  private final Runnable checkTopics;
  private final Consumer<ClusterException> broken;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "cluster-watch"));
  private long lastHeard = System.nanoTime();
  private volatile double lag = Double.NaN;
  private volatile boolean away;

  /**
   * Starts watching.
   *
   * @param broken is told when the processor must stop
   */
  @SuppressWarnings("FutureReturnValueIgnored") // a look reports its own failure
  public ClusterWatch(
      ClusterView cluster,
      KafkaSettings kafka,
      Continuity continuity,
      Layout layout,
      Consumer<ClusterException> broken) {
    this.cluster = cluster;
    this.kafka = kafka;
    this.broken = broken;
    inputs = cluster.partitions(layout, Role.INPUT);
    checkTopics = () -> continuity.checkTopics(layout);
    timer.scheduleWithFixedDelay(this::look, 0, PERIOD.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Offsets of the input that no instance has committed yet, or NaN when that is not known. */
  public double lag() {
    return lag;
  }

  public boolean brokerAway() {
    return away;
  }

  private void look() {
    try {
      measure();
      // Even with no lag to be had, as a deleted input has none.
      if (!away || !Double.isNaN(lag)) {
        checkTopics.run();
      }
    } catch (ClusterException e) {
      broken.accept(e);
    } catch (KafkaException e) {
      LOG.debug("cannot check the topics", e);
    }
  }

  private void measure() {
    try {
      lag = (double) behind();
      lastHeard = System.nanoTime();
      if (away) {
        LOG.info("the broker at {} is back", kafka.bootstrapServers());
      }
      away = false;
    } catch (InterruptException closing) {
      throw closing;
    } catch (KafkaException e) {
      LOG.debug("cannot measure the lag", e);
      lag = Double.NaN;
      if (!away && !Cluster.mayBeBusy(kafka, Duration.ofNanos(System.nanoTime() - lastHeard))) {
        LOG.warn("waiting for the broker at {}", kafka.bootstrapServers());
        away = true;
      }
    }
  }

  private long behind() {
    Map<TopicPartition, OffsetAndMetadata> committed =
        cluster.commits(new ListConsumerGroupOffsetsOptions().timeoutMs(TIMEOUT_MS));
    ListOffsetsOptions options =
        new ListOffsetsOptions(IsolationLevel.READ_COMMITTED).timeoutMs(TIMEOUT_MS);
    Map<TopicPartition, Long> starts = cluster.offsets(inputs, OffsetSpec.earliest(), options);
    long behind = 0;
    for (var end : cluster.offsets(inputs, OffsetSpec.latest(), options).entrySet()) {
      OffsetAndMetadata done = committed.get(end.getKey());
      long next = done == null ? starts.getOrDefault(end.getKey(), 0L) : done.offset();
      behind += Math.max(0, end.getValue() - next);
    }
    return behind;
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
