package dev.banzhaf.stream.continuity;

import dev.banzhaf.stream.client.Topics.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An instance's local copy of the state. It lies in a folder named by the input topic's id, so that
 * what was built on another cluster is never taken for this one's.
 *
 * <p>Kafka Streams brings a copy up to date by reading on in the changelog. That is wrong if the
 * changelog is another by now, or was set back and written anew, or if compaction has dropped the
 * news that a key was deleted. So a clean stop leaves a note of the changelog's id, its ends and
 * the time, and only a copy whose note still holds is kept.
 */
public final class StateFolder {
  private static final Logger LOG = LoggerFactory.getLogger(StateFolder.class);
  private static final int STOP_TIMEOUT_MS = 2_000;

  private final ClusterView cluster;
  private final Path path;
  private final Path note;
  private final String changelogId;
  private final List<TopicPartition> changelog;

  public StateFolder(Path parent, ClusterView cluster, Layout layout) throws IOException {
    this.cluster = cluster;
    path = parent.resolve(layout.shape(Role.INPUT).id().toString());
    note = path.resolve(cluster.topics().applicationId() + ".stopped");
    changelogId = layout.shape(Role.CHANGELOG).id().toString();
    changelog = cluster.partitions(layout, Role.CHANGELOG);
    Files.createDirectories(path);
  }

  public Path path() {
    return path;
  }

  /** An id that stays with the folder lets a killed process take its place again at once. */
  public String memberId() throws IOException {
    Path file = path.resolve("member-id");
    if (!Files.exists(file) || Files.size(file) == 0) {
      Files.writeString(file, UUID.randomUUID().toString());
    }
    return Files.readString(file).strip();
  }

  /**
   * Whether the copy may be read on from. It uses up the note.
   *
   * @param deleteRetention how long the changelog remembers a deletion; half is left for catching
   *     up
   */
  public boolean takeNote(Duration deleteRetention) throws IOException {
    String text = Files.exists(note) ? Files.readString(note) : "";
    Files.deleteIfExists(note);
    if (!text.matches(
        Pattern.quote(changelogId) + "( \\d{1,18}){" + (1 + changelog.size()) + "}+")) {
      return false;
    }
    long[] numbers = Stream.of(text.split(" ")).skip(1).mapToLong(Long::parseLong).toArray();
    long stopped = numbers[0];
    if (System.currentTimeMillis() - stopped > deleteRetention.toMillis() / 2) {
      return false;
    }
    // Whatever was written since must lie behind the end of that time. With nothing, this gives -1.
    Map<TopicPartition, Long> since;
    Map<TopicPartition, Long> ends;
    try {
      since = cluster.offsets(changelog, OffsetSpec.forTimestamp(stopped));
      ends = cluster.offsets(changelog, OffsetSpec.latest());
    } catch (TimeoutException brokerAway) {
      return false;
    }
    since.values().removeIf(offset -> offset < 0);
    return changelog.stream()
        .allMatch(
            p -> since.getOrDefault(p, ends.getOrDefault(p, 0L)) >= numbers[1 + p.partition()]);
  }

  /** Only once the copy is closed, and was up to date. */
  public void leaveNote() {
    try {
      Map<TopicPartition, Long> ends =
          cluster.offsets(
              changelog, OffsetSpec.latest(), new ListOffsetsOptions().timeoutMs(STOP_TIMEOUT_MS));
      StringJoiner text = new StringJoiner(" ").add(changelogId);
      text.add(String.valueOf(System.currentTimeMillis() + 1));
      changelog.forEach(partition -> text.add(String.valueOf(ends.get(partition))));
      Files.writeString(note, text.toString());
    } catch (IOException | KafkaException e) {
      LOG.warn("the next start will restore its state afresh: {}", e.getMessage());
    }
  }
}
