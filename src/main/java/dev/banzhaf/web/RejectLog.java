package dev.banzhaf.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Counts the rejects, and keeps the start of the latest. Thread-safe. */
final class RejectLog implements TopicMirror.Sink {
  static final int KEPT = 100;
  private static final int SHOWN_BYTES = 400;
  private static final int REASON_BYTES = 1_000;

  /**
   * A record that the processor set aside.
   *
   * @param partition with the offset, where it is on the input topic
   * @param bytes the length of its whole value
   */
  record Reject(
      @Nullable String answer,
      String reason,
      @Nullable Long partition,
      @Nullable Long offset,
      long time,
      int bytes,
      @Nullable String value) {}

  /** The newest comes first. */
  record Latest(long total, List<Reject> rejects) {}

  private record Place(long time, int partition, long offset) {}

  private final NavigableMap<Place, Reject> kept =
      new TreeMap<>(
          Comparator.comparingLong(Place::time)
              .thenComparingInt(Place::partition)
              .thenComparingLong(Place::offset));
  private long total;

  @Override
  public synchronized void accept(List<ConsumerRecord<byte[], byte[]>> records) {
    for (ConsumerRecord<byte[], byte[]> record : records) {
      kept.put(new Place(record.timestamp(), record.partition(), record.offset()), reject(record));
      if (kept.size() > KEPT) {
        kept.pollFirstEntry();
      }
    }
    total += records.size();
  }

  @Override
  public synchronized void clear() {
    kept.clear();
    total = 0;
  }

  synchronized long total() {
    return total;
  }

  synchronized Latest latest() {
    return new Latest(total, List.copyOf(kept.descendingMap().values()));
  }

  private static Reject reject(ConsumerRecord<byte[], byte[]> record) {
    return new Reject(
        start(record.key(), SHOWN_BYTES),
        Objects.requireNonNullElse(header(record, "message"), "no reason was recorded"),
        number(header(record, "partition")),
        number(header(record, "offset")),
        record.timestamp(),
        record.value() == null ? 0 : record.value().length,
        start(record.value(), SHOWN_BYTES));
  }

  private static @Nullable String header(ConsumerRecord<byte[], byte[]> record, String name) {
    Header header = record.headers().lastHeader("__streams.errors." + name);
    return header == null ? null : start(header.value(), REASON_BYTES);
  }

  private static @Nullable Long number(@Nullable String text) {
    return text != null && text.matches("[0-9]{1,18}") ? Long.valueOf(text) : null;
  }

  private static @Nullable String start(byte @Nullable [] bytes, int most) {
    if (bytes == null) {
      return null;
    }
    return bytes.length <= most
        ? new String(bytes, UTF_8)
        : new String(bytes, 0, most, UTF_8) + "…";
  }
}
