package dev.banzhaf.stream.continuity;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.client.Topics.Role;
import java.util.List;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/** Each way in which continuity breaks, in words: what happened, and how to go on. */
public record Breaks(Topics topics) {
  private static final String SEND_AGAIN =
      "to go on, start over under another --topic-prefix, and have the producers send every"
          + " lineage again to its input topic";

  ClusterException otherInput(String read) {
    return new ClusterException(
        "this deployment's input is %s; to read %s, choose another --topic-prefix"
            .formatted(read, topics.events()));
  }

  ClusterException deleted(Role role) {
    return topic(role, "was deleted");
  }

  ClusterException madeAnew(Role role) {
    return topic(role, "was deleted and made anew");
  }

  ClusterException widened(Role role, int before, int now) {
    return topic(role, "has %d partitions, and had %d".formatted(now, before));
  }

  ClusterException displaced(int partitions) {
    return topic(
        Role.INPUT,
        "has %d partitions, and had fewer when its answers were stored".formatted(partitions));
  }

  ClusterException unequalPartitions(int input, int changelog) {
    Role changed = input > changelog ? Role.INPUT : Role.CHANGELOG;
    return new ClusterException(
        "the topic %s has %d partitions and its state in %s has %d, but they must keep one number; %s"
            .formatted(topics.events(), input, topics.changelog(), changelog, advice(changed)));
  }

  ClusterException notCompacted(String policy) {
    return new ClusterException(
        ("the topic %s holds the state, and can lose it with cleanup.policy=%s; set"
                + " cleanup.policy=compact on it and start again")
            .formatted(topics.changelog(), policy));
  }

  ClusterException trimmed(int partition, long start) {
    return topic(
        Role.CHANGELOG,
        "has lost state: the records of partition %d before offset %d were deleted"
            .formatted(partition, start));
  }

  ClusterException stateGone() {
    return new ClusterException(
        "the group %s has read events, but their state in %s is gone; %s"
            .formatted(topics.applicationId(), topics.changelog(), advice(Role.CHANGELOG)));
  }

  ClusterException stateBehind(int partition, long state, long committed) {
    return topic(
        Role.CHANGELOG,
        "has lost state: partition %d holds the events before offset %d, and had those before %d"
            .formatted(partition, state, committed));
  }

  public ClusterException eventsLost(int partition, long offset) {
    return topic(
        Role.INPUT,
        "has lost records, or was made anew: the next to read is offset %d of partition %d, which it lacks"
            .formatted(offset, partition));
  }

  /**
   * A partition whose commit is not where its state stands.
   *
   * @param exact false for state of the first release, which may stand further on than {@code next}
   */
  record Moved(int partition, @Nullable OffsetAndMetadata commit, long next, boolean exact) {
    @Override
    public String toString() {
      return "partition %d %s and %s %d, or %s"
          .formatted(
              partition,
              commit == null ? "has none" : "is at " + commit.offset(),
              exact ? "must be at" : "should be where it was, which was at least",
              next,
              commit == null || commit.offset() < next
                  ? "its events would be applied twice"
                  : "events would be skipped");
    }
  }

  /** The one break that can be undone, so it lists every partition. */
  ClusterException offsetsMoved(List<Moved> moved) {
    String mend =
        moved.stream().allMatch(Moved::exact)
            ? "stop every instance and set them so with kafka-consumer-groups.sh --reset-offsets, or "
                + rederive()
            : rederive() + ", or if it was made anew";
    return new ClusterException(
        "the offsets of the group %s on %s were reset, deleted or have expired: %s; to go on, %s"
            .formatted(
                topics.applicationId(),
                topics.events(),
                moved.stream().map(Moved::toString).collect(joining("; ")),
                mend));
  }

  private ClusterException topic(Role role, String what) {
    return new ClusterException(
        "the topic %s %s; %s".formatted(role.topic(topics), what, advice(role)));
  }

  private String advice(Role role) {
    return switch (role) {
      case INPUT -> SEND_AGAIN;
      case CHANGELOG, UPDATES, TOP_K -> "to go on, " + rederive();
      case REJECTS -> "to go on, start again";
    };
  }

  private String rederive() {
    return "start over under another --topic-prefix with --input-topic %s, and have the producers send every lineage again if that topic has lost its first events"
        .formatted(topics.events());
  }
}
