package dev.banzhaf.stream.continuity;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;

import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.client.Topics.Role;
import dev.banzhaf.stream.continuity.Layout.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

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
public final class Continuity {
  private static final Logger LOG = LoggerFactory.getLogger(Continuity.class);

  /** How often a missing topic is asked for, before it counts as deleted. */
  private static final int TRIES = 5;

  private final ClusterView cluster;
  private final KafkaSettings kafka;
  private final Topics topics;
  private final Breaks breaks;

  public Continuity(ClusterView cluster, KafkaSettings kafka, Topics topics) {
    this.cluster = cluster;
    this.kafka = kafka;
    this.topics = topics;
    breaks = new Breaks(topics);
  }

  /** The first two parts of the rule, which are cheap enough to check all the time. */
  public void checkTopics(Layout before) {
    Layout now = cluster.awaitLayout(TRIES, Role.values());
    requireSame(before, now);
    requireWholeChangelog(now);
  }

  /**
   * Begins a check that the input is still the same topic, and gives what waits for the verdict. A
   * consumer reads on from its old offset in a topic made anew, and notices nothing.
   */
  public Runnable beginInputCheck(Layout before) {
    var asked = cluster.admin().describeTopics(List.of(topics.events())).allTopicNames();
    return () -> {
      boolean same;
      try {
        Shape shape = before.shape(Role.INPUT);
        same = Cluster.result(asked).values().stream().map(Shape::of).allMatch(shape::equals);
      } catch (KafkaException e) {
        same = false;
      }
      if (!same) {
        checkTopics(before);
      }
    };
  }

  /**
   * The whole rule for these partitions, by what the changelog holds. Topics may be missing.
   *
   * <p>Another instance may be creating the topics, or be half way through a commit, so nothing is
   * believed at first sight. Only the last look waits for open transactions, since one that a
   * killed instance left stays open until it times out.
   */
  public Bookmarks check(IntPredicate partitions) {
    try (TopicReader reader = new TopicReader(kafka)) {
      Look look;
      try {
        look = lookAtTopics(reader, partitions, 1);
      } catch (ClusterException suspicion) {
        look = lookAtTopics(reader, partitions, TRIES);
      }
      try {
        requireOffsets(reader, look, cluster.commits());
      } catch (ClusterException suspicion) {
        look = lookAtSettledState(reader, look);
        requireOffsets(reader, look, cluster.settledCommits(look.inputs()));
      }
      return look.bookmarks();
    }
  }

  /**
   * What the cluster held of some partitions.
   *
   * @param commits read before the bookmarks, so that those are no older
   */
  private record Look(
      Layout layout,
      List<TopicPartition> inputs,
      List<TopicPartition> changelog,
      Map<TopicPartition, OffsetAndMetadata> commits,
      Bookmarks bookmarks) {}

  private Look lookAtTopics(TopicReader reader, IntPredicate partitions, int tries) {
    Map<TopicPartition, OffsetAndMetadata> commits = cluster.commits();
    for (TopicPartition read : commits.keySet()) {
      if (!read.topic().equals(topics.events())) {
        throw breaks.otherInput(read.topic());
      }
    }
    Layout now = cluster.awaitLayout(tries, Role.values());
    if (!now.has(Role.CHANGELOG) && !commits.isEmpty()) {
      throw breaks.stateGone();
    }
    requireWholeChangelog(now);
    Predicate<TopicPartition> wanted = one -> partitions.test(one.partition());
    List<TopicPartition> inputs =
        cluster.partitions(now, Role.INPUT).stream().filter(wanted).toList();
    List<TopicPartition> changelog =
        cluster.partitions(now, Role.CHANGELOG).stream().filter(wanted).toList();
    Bookmarks bookmarks =
        new Bookmarks(reader, reader.endOffsets(changelog), now.partitions(Role.INPUT));
    requireSameTopics(bookmarks, now);
    return new Look(now, inputs, changelog, commits, bookmarks);
  }

  private Look lookAtSettledState(TopicReader reader, Look first) {
    List<TopicPartition> changelog = first.changelog();
    if (!reader.endOffsets(changelog).equals(cluster.offsets(changelog, OffsetSpec.latest()))) {
      LOG.info("waiting for an open transaction to end, to check the offsets against the state");
    }
    Map<TopicPartition, OffsetAndMetadata> commits = cluster.settledCommits(first.inputs());
    Map<TopicPartition, Long> ends = cluster.offsets(changelog, OffsetSpec.latest());
    Bookmarks bookmarks = new Bookmarks(reader, ends, first.layout().partitions(Role.INPUT));
    return new Look(first.layout(), first.inputs(), changelog, commits, bookmarks);
  }

  /** The third part of the rule, given the commits as they are after the look. */
  private void requireOffsets(
      TopicReader reader, Look look, Map<TopicPartition, OffsetAndMetadata> after) {
    boolean all = look.inputs().size() == look.layout().partitions(Role.INPUT);
    // Compaction can empty the first release's changelog, once all its answers are deleted.
    boolean emptied =
        look.bookmarks().everWritten()
            && look.commits().values().stream().anyMatch(Receipt::byFirstRelease);
    if (all && look.bookmarks().isEmpty() && !emptied && hasPublished(reader, look)) {
      throw breaks.stateGone();
    }
    Map<TopicPartition, Long> starts = cluster.offsets(look.inputs(), OffsetSpec.earliest());
    Map<TopicPartition, Long> ends = cluster.offsets(look.inputs(), OffsetSpec.latest());
    List<Breaks.Moved> moved = new ArrayList<>();
    for (TopicPartition input : look.inputs()) {
      OffsetAndMetadata commit = look.commits().get(input);
      // One that changed meanwhile is a running instance's, which has made this check itself.
      if (Objects.equals(commit, after.get(input))) {
        Bookmark state = look.bookmarks().of(input.partition());
        long start = starts.getOrDefault(input, 0L);
        long end = ends.getOrDefault(input, 0L);
        long resume = commit == null ? start : commit.offset();
        long next = firstUnapplied(input.partition(), state, commit, start);
        boolean exact = state == null || !state.layout().equals(Layout.NONE);
        if (next < start || next > end) {
          throw breaks.eventsLost(input.partition(), next);
        }
        if (resume < next || resume > end || holdsEvent(reader, input, next, resume)) {
          moved.add(new Breaks.Moved(input.partition(), commit, next, exact));
        }
      }
    }
    if (!moved.isEmpty()) {
      throw breaks.offsetsMoved(moved);
    }
  }

  /**
   * The offset from which no event has been applied.
   *
   * @param start the first offset that the input still has
   */
  private long firstUnapplied(
      int partition, @Nullable Bookmark state, @Nullable OffsetAndMetadata commit, long start) {
    long receipt = Receipt.bookmark(commit);
    long next = state == null ? 0 : state.next();
    if (receipt > next) {
      throw breaks.stateBehind(partition, next, receipt);
    }
    if (commit != null && (receipt == next || Receipt.byFirstRelease(commit))) {
      // A processor committed it, so whatever lies between the two was no event, or was applied.
      return Math.max(next, commit.offset());
    }
    return state == null ? start : next;
  }

  private static boolean holdsEvent(TopicReader reader, TopicPartition input, long from, long to) {
    reader.range(input, from, to);
    return reader.next() != null;
  }

  private void requireSameTopics(Bookmarks bookmarks, Layout now) {
    bookmarks.layouts().forEach(before -> requireSame(before, now));
    int input = now.partitions(Role.INPUT);
    int changelog = now.partitions(Role.CHANGELOG);
    for (Role role : Bookmark.ROLES) {
      if (!now.has(role) && !bookmarks.isEmpty()) {
        throw breaks.deleted(role);
      }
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
  private boolean hasPublished(TopicReader reader, Look look) {
    Layout now = look.layout();
    List<TopicPartition> outputs = new ArrayList<>(cluster.partitions(now, Role.UPDATES));
    outputs.addAll(cluster.partitions(now, Role.TOP_K));
    Map<TopicPartition, Long> starts = reader.beginningOffsets(outputs);
    reader.range(starts, reader.endOffsets(outputs));
    try {
      return starts.values().stream().anyMatch(start -> start > 0) || reader.next() != null;
    } catch (ClusterException e) {
      if (e.kind() == ClusterException.Kind.NO_ACCESS) {
        // A processor with no dashboard need not read its output. With records but no state in the
        // changelog too, all are likely from a first transaction that was aborted.
        return !look.bookmarks().everWritten();
      }
      throw e;
    }
  }
}
