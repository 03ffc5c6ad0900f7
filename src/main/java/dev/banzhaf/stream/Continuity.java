package dev.banzhaf.stream;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;

import dev.banzhaf.stream.Layout.Role;
import dev.banzhaf.stream.Layout.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The rule that ties a deployment's state to its topics and offsets. Kafka Streams would go on with
 * any of them changed, and publish wrong answers.
 *
 * <p>Each partition's state holds a {@link Bookmark}. Work may go on only if
 *
 * <ol>
 *   <li>the topics are those that the bookmark names, with as many partitions;
 *   <li>the changelog is compacted, and still begins at offset 0, which compaction never moves;
 *   <li>the next event that the group will read is the first one after the bookmark.
 * </ol>
 *
 * <p>Every check throws a {@link ClusterException} that says what broke.
 */
final class Continuity {
  /** How often a missing topic is asked for, before it counts as deleted. */
  private static final int TRIES = 5;

  private final ClusterView cluster;
  private final KafkaSettings kafka;
  private final Topics topics;
  private final Breaks breaks;

  Continuity(ClusterView cluster, KafkaSettings kafka, Topics topics) {
    this.cluster = cluster;
    this.kafka = kafka;
    this.topics = topics;
    breaks = new Breaks(topics);
  }

  /** The first two parts of the rule, which are cheap enough to check all the time. */
  void checkTopics(Layout before) {
    Layout now = cluster.awaitLayout(TRIES, Role.values());
    requireSame(before, now);
    requireWholeChangelog(now);
  }

  /**
   * Begins a check that the input is still the same topic, and gives what waits for the verdict. A
   * consumer reads on from its old offset in a topic made anew, and notices nothing.
   */
  Runnable beginInputCheck(Layout before) {
    var asked = cluster.admin().describeTopics(List.of(topics.events())).allTopicNames();
    return () -> {
      boolean same;
      try {
        Shape shape = before.shape(Role.INPUT);
        same = Topics.get(asked).values().stream().map(Shape::of).allMatch(shape::equals);
      } catch (KafkaException e) {
        same = false;
      }
      if (!same) {
        checkTopics(before);
      }
    };
  }

  /** The whole rule for these partitions, by what the changelog holds. Topics may be missing. */
  Bookmarks check(IntPredicate partitions) {
    try {
      return look(partitions, false);
    } catch (ClusterException suspicion) {
      // Another instance may be creating the topics, or be half way through a commit. The second
      // look waits for that; the first must not, as it would wait for a killed instance too.
      return look(partitions, true);
    }
  }

  private Bookmarks look(IntPredicate partitions, boolean settled) {
    Map<TopicPartition, OffsetAndMetadata> commits = cluster.commits();
    for (TopicPartition read : commits.keySet()) {
      if (!read.topic().equals(topics.events())) {
        throw breaks.otherInput(read.topic());
      }
    }
    Layout now = cluster.awaitLayout(settled ? TRIES : 1, Role.values());
    if (!now.has(Role.CHANGELOG) && !commits.isEmpty()) {
      throw breaks.stateGone();
    }
    try (TopicReader reader = new TopicReader(kafka)) {
      requireWholeChangelog(now);
      List<TopicPartition> inputs = cluster.partitions(now, Role.INPUT);
      commits = settled ? cluster.settledCommits(inputs) : commits;
      List<TopicPartition> changelog = new ArrayList<>(cluster.partitions(now, Role.CHANGELOG));
      boolean all = changelog.stream().allMatch(one -> partitions.test(one.partition()));
      changelog.removeIf(one -> !partitions.test(one.partition()));
      Map<TopicPartition, Long> ends =
          settled ? cluster.offsets(changelog, OffsetSpec.latest()) : reader.endOffsets(changelog);
      Bookmarks bookmarks = new Bookmarks(reader, ends, inputs.size());
      requireSameTopics(bookmarks, now);
      // Compaction can empty the first release's changelog, once all its answers are deleted.
      boolean emptied =
          ends.values().stream().anyMatch(end -> end > 0)
              && commits.values().stream().anyMatch(Receipt::byFirstRelease);
      if (all && bookmarks.isEmpty() && !emptied && hasPublished(reader, now)) {
        throw breaks.stateGone();
      }

      // A commit that changed meanwhile is a running instance's, which has made this check itself.
      Map<TopicPartition, OffsetAndMetadata> after =
          settled ? cluster.settledCommits(inputs) : cluster.commits();
      Map<Integer, String> moved = new TreeMap<>();
      for (Map.Entry<TopicPartition, Long> start : reader.beginningOffsets(inputs).entrySet()) {
        TopicPartition input = start.getKey();
        OffsetAndMetadata commit = commits.get(input);
        if (partitions.test(input.partition()) && Objects.equals(commit, after.get(input))) {
          Bookmark state = bookmarks.of(input.partition());
          String fault = offsetFault(reader, input, start.getValue(), state, commit);
          if (fault != null) {
            moved.put(input.partition(), fault);
          }
        }
      }
      if (!moved.isEmpty()) {
        throw breaks.offsetsMoved(List.copyOf(moved.values()));
      }
      return bookmarks;
    }
  }

  /**
   * The third part of the rule. It throws if something is lost, and otherwise says what is wrong
   * with the offset, if anything.
   *
   * @param start the first offset that the input still has
   */
  private @Nullable String offsetFault(
      TopicReader reader,
      TopicPartition input,
      long start,
      @Nullable Bookmark state,
      @Nullable OffsetAndMetadata commit) {
    int partition = input.partition();
    long receipt = Receipt.bookmark(commit);
    long next = state == null ? 0 : state.next();
    if (receipt > next) {
      throw breaks.stateBehind(partition, next, receipt);
    }
    long resume = commit == null ? start : commit.offset();
    if (resume >= next && (receipt == next || Receipt.byFirstRelease(commit))) {
      // A processor committed it, so whatever lies between the two was no event, or was applied.
      next = resume;
    } else if (state == null) {
      next = start;
    }
    if (next < start) {
      throw breaks.eventsLost(partition, next);
    }
    String at = commit == null ? "has none" : "is at " + resume;
    if (resume < next) {
      return Breaks.moved(partition, at, next, true);
    }
    return skipsEvents(reader, input, next, resume)
        ? Breaks.moved(partition, at, next, false)
        : null;
  }

  private static boolean skipsEvents(TopicReader reader, TopicPartition input, long from, long to) {
    if (from == to) {
      return false;
    }
    if (reader.endOffsets(List.of(input)).getOrDefault(input, 0L) < to) {
      return true; // those yet to come
    }
    reader.range(input, from, to);
    return reader.next() != null;
  }

  private void requireSameTopics(Bookmarks bookmarks, Layout now) {
    bookmarks.layouts().forEach(before -> requireSame(before, now));
    int input = now.partitions(Role.INPUT);
    int changelog = now.partitions(Role.CHANGELOG);
    if (input == 0 && !bookmarks.isEmpty()) {
      throw breaks.deleted(Role.INPUT);
    }
    if (input != changelog && input > 0 && changelog > 0) {
      throw breaks.unequalPartitions(input, changelog);
    }
    if (bookmarks.displaced()) {
      throw breaks.displaced(input);
    }
  }

  private void requireSame(Layout before, Layout now) {
    before
        .shapes()
        .forEach(
            (role, shape) -> {
              if (!now.has(role)) {
                throw breaks.deleted(role);
              }
              if (!shape.sameTopicAs(now.shape(role))) {
                throw breaks.madeAnew(role);
              }
              if (role != Role.REJECTS && shape.partitions() != now.partitions(role)) {
                throw breaks.widened(role, shape.partitions(), now.partitions(role));
              }
            });
  }

  private void requireWholeChangelog(Layout now) {
    if (!now.has(Role.CHANGELOG)) {
      return;
    }
    cluster
        .offsets(cluster.partitions(now, Role.CHANGELOG), OffsetSpec.earliest())
        .forEach(
            (partition, start) -> {
              if (start > 0) {
                throw breaks.trimmed(partition.partition(), start);
              }
            });
    String policy = cluster.config(Role.CHANGELOG).get(CLEANUP_POLICY_CONFIG);
    if (policy != null && !policy.strip().equals(CLEANUP_POLICY_COMPACT)) {
      throw breaks.notCompacted(policy);
    }
  }

  /** With state and offsets both gone, only the output shows that the deployment is not new. */
  private boolean hasPublished(TopicReader reader, Layout now) {
    if (!now.has(Role.UPDATES)) {
      return false;
    }
    try {
      reader.range(topics.updates());
      return reader.next() != null;
    } catch (ClusterException e) {
      if (e.kind() == ClusterException.Kind.NO_ACCESS) {
        return false; // a processor with no dashboard need not read its output
      }
      throw e;
    }
  }
}
