package dev.banzhaf.stream.continuity;

import static dev.banzhaf.stream.Fixture.patiently;

import dev.banzhaf.stream.Fixture;
import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.client.Topics.Role;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TopicExistsException;

/** What Kafka's own tools can do to a deployment. Each method returns once the broker shows it. */
final class Operator implements AutoCloseable {
  private final Fixture deployment;
  private final Topics topics;
  private final Admin admin;
  private final ClusterView cluster;

  Operator(Fixture deployment) {
    this.deployment = deployment;
    topics = deployment.topics;
    admin = deployment.admin();
    cluster = new ClusterView(admin, topics);
  }

  void create(Role role, int partitions, Map<String, String> config) {
    NewTopic topic = new NewTopic(role.topic(topics), partitions, (short) 1).configs(config);
    try {
      Cluster.result(admin.createTopics(List.of(topic)).all());
    } catch (TopicExistsException e) {
      // A producer that is running has had the broker create it.
    }
    patiently().until(() -> layout().has(role));
  }

  void delete(Role role) {
    Layout.Shape before = layout().shape(role);
    Cluster.result(admin.deleteTopics(List.of(role.topic(topics))).all());
    patiently().until(() -> !before.equals(layout().shapes().get(role)));
  }

  void makeAnew(Role role) {
    int partitions = layout().partitions(role);
    String policy = cluster.config(role).get("cleanup.policy");
    delete(role);
    create(role, partitions, Map.of("cleanup.policy", policy));
  }

  void addPartition(Role role) {
    int more = layout().partitions(role) + 1;
    Cluster.result(
        admin.createPartitions(Map.of(role.topic(topics), NewPartitions.increaseTo(more))).all());
    patiently().until(() -> layout().partitions(role) == more);
  }

  void set(Role role, String name, String value) {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, role.topic(topics));
    AlterConfigOp change =
        new AlterConfigOp(new ConfigEntry(name, value), AlterConfigOp.OpType.SET);
    Cluster.result(admin.incrementalAlterConfigs(Map.of(topic, List.of(change))).all());
    patiently().until(() -> value.equals(cluster.config(role).get(name)));
  }

  /** Deletes all records, as retention would. */
  void trim(Role role) {
    Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
    ends(role).forEach((partition, end) -> all.put(partition, RecordsToDelete.beforeOffset(end)));
    insist(() -> admin.deleteRecords(all).all());
  }

  /** Has the changelog compacted all the time, and its deletions forgotten at once. */
  void compactEagerly() {
    set(Role.CHANGELOG, "segment.ms", "50");
    set(Role.CHANGELOG, "min.cleanable.dirty.ratio", "0.0");
    set(Role.CHANGELOG, "delete.retention.ms", "0");
  }

  Map<TopicPartition, Long> ends(Role role) {
    return cluster.offsets(cluster.partitions(layout(), role), OffsetSpec.latest());
  }

  Map<TopicPartition, OffsetAndMetadata> commits() {
    return cluster.settledCommits(cluster.partitions(layout(), Role.INPUT));
  }

  Map<TopicPartition, Long> offsets() {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    commits().forEach((partition, commit) -> offsets.put(partition, commit.offset()));
    return offsets;
  }

  /** As {@code kafka-consumer-groups.sh} does, with no note. */
  void setOffsets(Map<TopicPartition, Long> offsets) {
    Map<TopicPartition, OffsetAndMetadata> commits = new HashMap<>();
    offsets.forEach((partition, offset) -> commits.put(partition, new OffsetAndMetadata(offset)));
    commit(commits);
  }

  void commit(Map<TopicPartition, OffsetAndMetadata> commits) {
    insist(() -> admin.alterConsumerGroupOffsets(topics.applicationId(), commits).all());
  }

  void deleteGroup() {
    insist(() -> admin.deleteConsumerGroups(List.of(topics.applicationId())).all());
  }

  /** Aborts this many records on each partition of the input. */
  void abortRecords(int count) {
    try (Producer<byte[], byte[]> producer =
        deployment.producer(Map.of("transactional.id", UUID.randomUUID().toString()))) {
      producer.initTransactions();
      producer.beginTransaction();
      int all = count * layout().partitions(Role.INPUT);
      for (int i = 0; i < all; i++) {
        producer.send(new ProducerRecord<>(topics.events(), i / count, null, new byte[1]));
      }
      producer.flush();
      producer.abortTransaction();
    }
  }

  private Layout layout() {
    return Layout.read(admin, topics);
  }

  /** A group takes a moment to empty, and a new setting to reach a partition. */
  private static void insist(Supplier<KafkaFuture<?>> call) {
    patiently().ignoreExceptions().untilAsserted(() -> call.get().get());
  }

  @Override
  public void close() {
    admin.close();
  }
}
