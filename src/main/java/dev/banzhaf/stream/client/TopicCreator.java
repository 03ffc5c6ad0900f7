package dev.banzhaf.stream.client;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import dev.banzhaf.stream.client.Topics.Role;
import dev.banzhaf.wire.Wire;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.streams.StreamsConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Creates a topic that is missing. A managed service may refuse some settings, so each is either
 * needed or only wanted, and the topic gets as many of the wanted ones as the cluster allows.
 */
public record TopicCreator(Admin admin, KafkaSettings kafka, Topics topics) {
  private static final Logger LOG = LoggerFactory.getLogger(TopicCreator.class);

  /** Only full segments are compacted, and the default of 1 GB would make reading back slow. */
  private static final String COMPACTED_SEGMENT_BYTES = String.valueOf(64 << 20);

  /**
   * Looks first, as a user may lack the right to create topics.
   *
   * @param partitions empty for the broker's default
   * @throws ClusterException if the cluster refuses the topic
   */
  public void createMissing(Role role, Optional<Integer> partitions) {
    String name = role.topic(topics);
    try {
      Cluster.result(admin.describeTopics(List.of(name)).allTopicNames());
    } catch (UnknownTopicOrPartitionException missing) {
      int factor =
          KafkaSettings.number(kafka.streams(), StreamsConfig.REPLICATION_FACTOR_CONFIG, -1);
      Optional<Short> replicas = factor < 1 ? Optional.empty() : Optional.of((short) factor);
      try {
        create(new NewTopic(name, partitions, replicas), needed(role), wanted(role));
      } catch (TopicExistsException e) {
        // Another process was quicker.
      } catch (RetriableException e) {
        throw e;
      } catch (ApiException e) {
        throw ClusterException.of("create the topic " + name, kafka, e);
      }
    }
  }

  private Map<String, String> needed(Role role) {
    Map<String, String> config = new HashMap<>();
    if (role == Role.CHANGELOG) {
      // As in Kafka Streams, the properties with this prefix are the changelog's settings.
      String prefix = StreamsConfig.TOPIC_PREFIX;
      kafka.streams().entrySet().stream()
          .filter(property -> property.getKey().startsWith(prefix))
          .forEach(
              own ->
                  config.put(own.getKey().substring(prefix.length()), own.getValue().toString()));
    }
    if (role == Role.CHANGELOG || role == Role.TOP_K) {
      config.put(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT);
    }
    return config;
  }

  private static Map<String, String> wanted(Role role) {
    return switch (role) {
      // An audit needs both from their start.
      case INPUT, UPDATES ->
          Map.of(
              CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE,
              RETENTION_MS_CONFIG, "-1",
              RETENTION_BYTES_CONFIG, "-1");
      case CHANGELOG, TOP_K -> Map.of(SEGMENT_BYTES_CONFIG, COMPACTED_SEGMENT_BYTES);
      case REJECTS -> Map.of(MAX_MESSAGE_BYTES_CONFIG, String.valueOf(Wire.MAX_RECORD_BYTES));
    };
  }

  private void create(NewTopic topic, Map<String, String> needed, Map<String, String> wanted) {
    Map<String, String> config = new HashMap<>(wanted);
    config.putAll(needed);
    if (!allows(topic.configs(config))) {
      Map<String, String> refused = new TreeMap<>(config);
      refused.keySet().removeAll(needed.keySet());
      config = new HashMap<>(needed);
      for (String name : List.copyOf(refused.keySet())) {
        config.put(name, refused.get(name));
        (allows(topic.configs(config)) ? refused : config).remove(name);
      }
      Cluster.result(admin.createTopics(List.of(topic.configs(config))).all());
      LOG.warn("created {} without {}, which the cluster refuses", topic.name(), refused);
      return;
    }
    Cluster.result(admin.createTopics(List.of(topic)).all());
  }

  private boolean allows(NewTopic topic) {
    CreateTopicsOptions trial = new CreateTopicsOptions().validateOnly(true);
    try {
      Cluster.result(admin.createTopics(List.of(topic), trial).all());
      return true;
    } catch (PolicyViolationException | InvalidConfigurationException | InvalidRequestException e) {
      return false;
    }
  }
}
