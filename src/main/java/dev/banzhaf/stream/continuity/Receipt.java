package dev.banzhaf.stream.continuity;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * The note that the processor commits with an offset: where the {@link Bookmark} stood in the same
 * transaction. The two differ when transaction markers or aborted records follow the last event.
 * The note repeats the offset, so it does not vouch for one that somebody else has moved.
 */
final class Receipt {
  private static final Pattern OURS =
      Pattern.compile("banzhaf: offset (\\d+), bookmark (\\d{1,18})");

  /**
   * Kafka Streams' own note, which the first release left: in Base64, a version of 2 and a time.
   */
  private static final Pattern STREAMS = Pattern.compile("A[g-v][A-Za-z0-9+/=]{10,}");

  private Receipt() {}

  static OffsetAndMetadata attach(OffsetAndMetadata offset, long bookmark) {
    String note = "banzhaf: offset " + offset.offset() + ", bookmark " + bookmark;
    return new OffsetAndMetadata(offset.offset(), offset.leaderEpoch(), note);
  }

  /** The bookmark that was committed with this offset, or -1 if it has no receipt. */
  static long bookmark(@Nullable OffsetAndMetadata commit) {
    if (commit == null) {
      return -1;
    }
    Matcher note = OURS.matcher(commit.metadata());
    boolean valid = note.matches() && note.group(1).equals(String.valueOf(commit.offset()));
    return valid ? Long.parseLong(note.group(2)) : -1;
  }

  /** Whether a processor that kept no bookmarks committed this. Kafka's tools leave no note. */
  static boolean byFirstRelease(@Nullable OffsetAndMetadata commit) {
    return commit != null && STREAMS.matcher(commit.metadata()).matches();
  }
}
