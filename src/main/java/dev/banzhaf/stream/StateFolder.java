package dev.banzhaf.stream;

import dev.banzhaf.stream.Layout.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;

/**
 * An instance's local copy of the state. It lies in a folder named by the input topic's id, so that
 * what was built on another cluster is never taken for this one's.
 *
 * <p>Kafka Streams brings a copy up to date by reading on in the changelog. That is wrong if the
 * changelog is another by now, or if compaction has dropped the news that a key was deleted. So a
 * note beside the copy says which changelog it follows, and when it last did.
 */
final class StateFolder {
  private final Path path;
  private final Path note;
  private final String changelog;

  StateFolder(Path parent, Topics topics, Layout layout) throws IOException {
    path = parent.resolve(layout.shape(Role.INPUT).id().toString());
    note = path.resolve(topics.applicationId() + ".follows");
    changelog = layout.shape(Role.CHANGELOG).id().toString();
    Files.createDirectories(path);
  }

  Path path() {
    return path;
  }

  /** An id that stays with the folder lets a killed process take its place again at once. */
  String memberId() throws IOException {
    Path file = path.resolve("member-id");
    if (!Files.exists(file) || Files.size(file) == 0) {
      Files.writeString(file, UUID.randomUUID().toString());
    }
    return Files.readString(file).strip();
  }

  /**
   * Whether the copy may be read on from.
   *
   * @param deleteRetention how long the changelog remembers a deletion; half is left for catching
   *     up
   */
  boolean isCurrent(Duration deleteRetention) throws IOException {
    String[] words = Files.exists(note) ? Files.readString(note).split(" ", -1) : new String[0];
    return words.length == 2
        && words[0].equals(changelog)
        && words[1].matches("\\d{1,18}")
        && System.currentTimeMillis() - Long.parseLong(words[1]) < deleteRetention.toMillis() / 2;
  }

  void noteCurrent() throws IOException {
    Files.writeString(note, changelog + " " + System.currentTimeMillis());
  }
}
