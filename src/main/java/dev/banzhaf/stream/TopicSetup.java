package dev.banzhaf.stream;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.DELETE_RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;

import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicCreator;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.client.Topics.Role;
import dev.banzhaf.stream.continuity.ClusterView;
import dev.banzhaf.stream.continuity.Layout;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, and warns of those that would break a promise. */
record TopicSetup(ClusterView cluster, KafkaSettings kafka, Topics topics) {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
  private static final int KAFKA_MAX_MESSAGE_BYTES = 1 << 20;
  private static final Duration KAFKA_DELETE_RETENTION = Duration.ofDays(1);
  private static final int TRIES = 60;

  /**
   * What the cluster has.
   *
   * @param maxRejectBytes the largest record that the topic of rejects takes
   * @param deleteRetention how long the changelog remembers that a key was deleted
   */
  record Result(Layout layout, int maxRejectBytes, Duration deleteRetention) {}

  Result prepare(Optional<Integer> wanted) {
    TopicCreator creator = new TopicCreator(cluster.admin(), kafka, topics);
    creator.createMissing(Role.INPUT, wanted);
    int partitions = await(Role.INPUT).partitions(Role.INPUT);
    if (wanted.isPresent() && wanted.get() != partitions) {
      LOG.warn("{} has {} partitions already, and keeps them", topics.events(), partitions);
    }
    Role[] others = {Role.CHANGELOG, Role.UPDATES, Role.TOP_K, Role.REJECTS};
    for (Role role : others) {
      creator.createMissing(role, Optional.of(partitions));
    }
    Layout layout = await(Role.values());

    warnUnlessKept(Role.INPUT);
    warnUnlessKept(Role.UPDATES);
    String cleanup = cluster.config(Role.TOP_K).get(CLEANUP_POLICY_CONFIG);
    if (cleanup != null && !cleanup.equals(CLEANUP_POLICY_COMPACT)) {
      LOG.warn("{} has cleanup.policy={}; it should be compact", topics.topK(), cleanup);
    }
    Map<String, String> changelog = cluster.config(Role.CHANGELOG);
    if (changelog.isEmpty()) {
      LOG.warn(
          "cannot tell whether {} is compacted; grant DescribeConfigs on it", topics.changelog());
    }
    String retention = changelog.get(DELETE_RETENTION_MS_CONFIG);
    String limit = cluster.config(Role.REJECTS).get(MAX_MESSAGE_BYTES_CONFIG);
    return new Result(
        layout,
        limit == null ? KAFKA_MAX_MESSAGE_BYTES : Integer.parseInt(limit),
        retention == null ? KAFKA_DELETE_RETENTION : Duration.ofMillis(Long.parseLong(retention)));
  }

  private Layout await(Role... roles) {
    Layout layout = cluster.awaitLayout(TRIES, roles);
    if (!layout.has(roles)) {
      throw new TimeoutException("a topic that was created has not appeared");
    }
    return layout;
  }

  private void warnUnlessKept(Role role) {
    String topic = role.topic(topics);
    Map<String, String> config = cluster.config(role);
    if (config.getOrDefault(CLEANUP_POLICY_CONFIG, "").contains(CLEANUP_POLICY_COMPACT)) {
      LOG.warn("{} is compacted, which loses records; set cleanup.policy=delete", topic);
    } else if (!config.getOrDefault(RETENTION_MS_CONFIG, "-1").equals("-1")
        || !config.getOrDefault(RETENTION_BYTES_CONFIG, "-1").equals("-1")) {
      LOG.warn("{} drops old records, which audits need; set its retention to -1", topic);
    }
  }
}
