package dev.banzhaf.stream.continuity;

import static dev.banzhaf.stream.client.Topics.Role.CHANGELOG;
import static dev.banzhaf.stream.client.Topics.Role.INPUT;
import static dev.banzhaf.stream.client.Topics.Role.TOP_K;
import static dev.banzhaf.stream.client.Topics.Role.UPDATES;

import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** The ways to part state, offsets and topics, each with what the processor must say of it. */
enum Damage {
  CHANGELOG_DELETED(
      true, "changelog (was deleted|is gone|holds the state)", o -> o.delete(CHANGELOG)),
  CHANGELOG_MADE_ANEW(
      true, "changelog (was deleted|is gone|holds the state)", o -> o.makeAnew(CHANGELOG)),
  CHANGELOG_NOT_COMPACTED(
      true,
      "changelog holds the state, and can lose it with cleanup.policy=compact,delete",
      o -> o.set(CHANGELOG, "cleanup.policy", "compact,delete")),
  CHANGELOG_TRIMMED(true, "changelog (has lost state|holds the state)", Damage::trimChangelog),
  CHANGELOG_WIDENED(true, "changelog has 3 partitions, and had 2", o -> o.addPartition(CHANGELOG)),
  INPUT_DELETED(true, "lineage-events was deleted", o -> o.delete(INPUT)),
  INPUT_MADE_ANEW(true, "lineage-events was deleted", o -> o.makeAnew(INPUT)),
  INPUT_WIDENED(true, "lineage-events has 3 partitions, and had 2", o -> o.addPartition(INPUT)),
  INPUT_AND_CHANGELOG_WIDENED(
      true, "lineage-events has 3 partitions, and had 2", Damage::widenBoth),
  UPDATES_DELETED(true, "attribution-updates was deleted", o -> o.delete(UPDATES)),
  UPDATES_WIDENED(true, "attribution-updates has 3 partitions", o -> o.addPartition(UPDATES)),
  TOP_K_DELETED(true, "attribution-topk was deleted", o -> o.delete(TOP_K)),
  OFFSETS_REWOUND(
      false, "is at 0 and must be at \\d+, or its events would be applied twice", Damage::rewind),
  OFFSETS_REWOUND_WITH_THEIR_NOTES(false, "applied twice", Damage::rewindKeepingNotes),
  OFFSETS_ADVANCED(
      false, "must be at \\d+, or events would be skipped", o -> o.setOffsets(o.ends(INPUT))),
  OFFSETS_DELETED(false, "has none and must be at \\d+", Operator::deleteGroup),
  OFFSETS_AND_CHANGELOG_DELETED(false, "changelog is gone", Damage::resetApplication),
  UNREAD_EVENTS_TRIMMED(false, "lineage-events has lost records", o -> o.trim(INPUT));

  /** Whether it can be done to a running processor. The others need one event left unread. */
  final boolean live;

  final String message;
  private final Consumer<Operator> action;

  Damage(boolean live, String message, Consumer<Operator> action) {
    this.live = live;
    this.message = message + ".*(to go on|start over|start again)";
    this.action = action;
  }

  void inflict(Operator operator) {
    action.accept(operator);
  }

  private static void trimChangelog(Operator operator) {
    operator.set(CHANGELOG, "cleanup.policy", "delete");
    operator.trim(CHANGELOG);
    operator.set(CHANGELOG, "cleanup.policy", "compact");
  }

  private static void widenBoth(Operator operator) {
    operator.addPartition(INPUT);
    operator.addPartition(CHANGELOG);
  }

  private static void rewind(Operator operator) {
    Map<TopicPartition, Long> offsets = operator.offsets();
    offsets.replaceAll((partition, offset) -> 0L);
    operator.setOffsets(offsets);
  }

  private static void rewindKeepingNotes(Operator operator) {
    Map<TopicPartition, OffsetAndMetadata> commits = operator.commits();
    commits.replaceAll((partition, commit) -> new OffsetAndMetadata(0, commit.metadata()));
    operator.commit(commits);
  }

  /** What Kafka's own reset tool for a Streams application comes to. */
  private static void resetApplication(Operator operator) {
    operator.deleteGroup();
    operator.delete(CHANGELOG);
  }
}
