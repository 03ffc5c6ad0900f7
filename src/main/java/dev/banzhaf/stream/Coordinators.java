package dev.banzhaf.stream;

import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.continuity.ClusterView;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.FenceProducersOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Waits until the cluster can keep offsets and transactions. Each needs an internal topic, which by
 * default wants three brokers. With fewer it is never made, and Kafka's clients retry in silence.
 */
record Coordinators(ClusterView cluster, KafkaSettings kafka) {
  private static final Logger LOG = LoggerFactory.getLogger(Coordinators.class);
  private static final int TRY_MS = 3_000;

  /** How long the rest of a cluster that is only just starting may take to join. */
  private static final Duration JOINING = Duration.ofSeconds(15);

  /**
   * Returns once both work.
   *
   * @throws ClusterException if they never will
   */
  void await() {
    await(
        "keep offsets",
        "__consumer_offsets",
        "offsets.topic.replication.factor",
        () -> cluster.commits(new ListConsumerGroupOffsetsOptions().timeoutMs(TRY_MS)));
    // The same request as a producer's first, under an id that no stream thread has.
    List<String> id = List.of(cluster.topics().applicationId() + "-probe");
    FenceProducersOptions quickly = new FenceProducersOptions().timeoutMs(TRY_MS);
    await(
        "start transactions",
        "__transaction_state",
        "transaction.state.log.replication.factor",
        () -> Cluster.result(cluster.admin().fenceProducers(id, quickly).all()));
  }

  private void await(String work, String topic, String setting, Runnable probe) {
    long start = System.nanoTime();
    String told = null;
    while (!works(probe)) {
      Duration waited = Duration.ofNanos(System.nanoTime() - start);
      String shortage = isMissing(topic) ? shortage(setting) : null;
      if (shortage != null && waited.compareTo(JOINING) > 0) {
        throw new ClusterException(
            "the cluster cannot %s: %s; add brokers, or lower that setting on them"
                .formatted(work, shortage));
      }
      String reason =
          shortage == null && !Cluster.mayBeBusy(kafka, waited)
              ? "check that it has as many brokers up as %s and its minimum of replicas in sync ask"
                  .formatted(setting)
              : shortage;
      if (reason != null && !reason.equals(told)) {
        LOG.warn("waiting until the cluster can {}: {}", work, reason);
        told = reason;
      }
      Cluster.pause();
    }
  }

  private static boolean works(Runnable probe) {
    try {
      probe.run();
      return true;
    } catch (RetriableException e) {
      return false;
    } catch (ApiException refused) {
      return true; // a coordinator answered, and the real request will be told what it may not do
    }
  }

  private boolean isMissing(String topic) {
    try {
      Cluster.result(cluster.admin().describeTopics(List.of(topic)).allTopicNames());
      return false;
    } catch (ApiException e) {
      return e instanceof UnknownTopicOrPartitionException;
    }
  }

  /** Null if there are brokers enough, or the user may not see their settings. */
  private @Nullable String shortage(String setting) {
    Collection<Node> brokers = Cluster.result(cluster.admin().describeCluster().nodes());
    for (Node broker : brokers) {
      Map<String, String> config =
          cluster.config(new ConfigResource(ConfigResource.Type.BROKER, broker.idString()));
      String factor = config.get(setting);
      if (factor != null && Integer.parseInt(factor) > brokers.size()) {
        return "%s is %s, and the number of brokers is %d"
            .formatted(setting, factor, brokers.size());
      }
    }
    return null;
  }
}
