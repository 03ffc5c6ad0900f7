package dev.banzhaf.stream.continuity;

import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.client.Topics.Role;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The topics of a deployment at one moment. One that does not exist has no entry. */
public record Layout(Map<Role, Shape> shapes) {
  static final Layout NONE = new Layout(Map.of());

  /**
   * What must not change about a topic.
   *
   * @param id differs between clusters, and when a topic is made anew
   */
  public record Shape(Uuid id, int partitions) {
    static Shape of(TopicDescription topic) {
      return new Shape(topic.topicId(), topic.partitions().size());
    }

    /** Brokers before Kafka 2.8 give every topic the id zero. */
    boolean sameTopicAs(Shape other) {
      return id.equals(other.id) || id.equals(Uuid.ZERO_UUID) || other.id.equals(Uuid.ZERO_UUID);
    }
  }

  static Layout read(Admin admin, Topics topics) {
    List<String> names = Stream.of(Role.values()).map(role -> role.topic(topics)).toList();
    Map<String, KafkaFuture<TopicDescription>> found =
        admin.describeTopics(names).topicNameValues();
    Map<Role, Shape> shapes = new EnumMap<>(Role.class);
    for (Role role : Role.values()) {
      try {
        shapes.put(
            role, Shape.of(Cluster.result(Objects.requireNonNull(found.get(role.topic(topics))))));
      } catch (UnknownTopicOrPartitionException missing) {
        // It gets no entry.
      }
    }
    return new Layout(shapes);
  }

  public boolean has(Role... roles) {
    return shapes.keySet().containsAll(List.of(roles));
  }

  /** Of a topic that exists. */
  Shape shape(Role role) {
    return Objects.requireNonNull(shapes.get(role));
  }

  /** 0 for a topic that does not exist. */
  public int partitions(Role role) {
    return has(role) ? shape(role).partitions() : 0;
  }
}
