package dev.banzhaf.stream.continuity;

import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.client.Topics.Role;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsSpec;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;

/** What the cluster says of one deployment. Every call throws as the admin client does. */
public record ClusterView(Admin admin, Topics topics) {
  /** Asks up to this often while one of these is missing: a broker hears of a new topic late. */
  public Layout awaitLayout(int tries, Role... roles) {
    Layout layout = Layout.read(admin, topics);
    for (int i = 1; i < tries && !layout.has(roles); i++) {
      Cluster.pause();
      layout = Layout.read(admin, topics);
    }
    return layout;
  }

  List<TopicPartition> partitions(Layout layout, Role role) {
    return IntStream.range(0, layout.partitions(role))
        .mapToObj(number -> new TopicPartition(role.topic(topics), number))
        .toList();
  }

  /** A topic's settings, or none for a user who may not see them. */
  public Map<String, String> config(Role role) {
    return config(new ConfigResource(ConfigResource.Type.TOPIC, role.topic(topics)));
  }

  public Map<String, String> config(ConfigResource resource) {
    Map<String, String> values = new HashMap<>();
    try {
      for (Config config :
          Cluster.result(admin.describeConfigs(List.of(resource)).all()).values()) {
        config.entries().forEach(entry -> values.put(entry.name(), entry.value()));
      }
    } catch (AuthorizationException e) {
      return Map.of();
    }
    return values;
  }

  /** The latest offsets lie behind open transactions too. */
  Map<TopicPartition, Long> offsets(Collection<TopicPartition> partitions, OffsetSpec which) {
    return offsets(partitions, which, new ListOffsetsOptions());
  }

  Map<TopicPartition, Long> offsets(
      Collection<TopicPartition> partitions, OffsetSpec which, ListOffsetsOptions options) {
    Map<TopicPartition, OffsetSpec> query = new HashMap<>();
    partitions.forEach(partition -> query.put(partition, which));
    Map<TopicPartition, Long> offsets = new HashMap<>();
    Cluster.result(admin.listOffsets(query, options).all())
        .forEach((partition, info) -> offsets.put(partition, info.offset()));
    return offsets;
  }

  /** All that the processor's group has committed. */
  Map<TopicPartition, OffsetAndMetadata> commits() {
    return commits(new ListConsumerGroupOffsetsOptions());
  }

  public Map<TopicPartition, OffsetAndMetadata> commits(ListConsumerGroupOffsetsOptions options) {
    return present(ask(new ListConsumerGroupOffsetsSpec(), options));
  }

  /** The commits of these partitions, each at a moment when no transaction is changing it. */
  Map<TopicPartition, OffsetAndMetadata> settledCommits(List<TopicPartition> partitions) {
    ListConsumerGroupOffsetsOptions stable =
        new ListConsumerGroupOffsetsOptions().requireStable(true);
    Map<TopicPartition, OffsetAndMetadata> found = new HashMap<>();
    for (List<TopicPartition> left = partitions; !left.isEmpty(); ) {
      // The client leaves out a partition that is changing, and gives null for one with no offset.
      found.putAll(ask(new ListConsumerGroupOffsetsSpec().topicPartitions(left), stable));
      left = left.stream().filter(partition -> !found.containsKey(partition)).toList();
      if (!left.isEmpty()) {
        Cluster.pause();
        requireExists(topics.events());
      }
    }
    return present(found);
  }

  private void requireExists(String topic) {
    Cluster.result(admin.describeTopics(List.of(topic)).allTopicNames());
  }

  private Map<TopicPartition, OffsetAndMetadata> ask(
      ListConsumerGroupOffsetsSpec which, ListConsumerGroupOffsetsOptions options) {
    String group = topics.applicationId();
    return Cluster.result(
        admin
            .listConsumerGroupOffsets(Map.of(group, which), options)
            .partitionsToOffsetAndMetadata(group));
  }

  private static Map<TopicPartition, OffsetAndMetadata> present(
      Map<TopicPartition, OffsetAndMetadata> offsets) {
    Map<TopicPartition, OffsetAndMetadata> present = new HashMap<>(offsets);
    present.values().removeIf(Objects::isNull);
    return present;
  }
}
