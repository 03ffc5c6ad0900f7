package dev.banzhaf.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.answer.Rejection;
import dev.banzhaf.wire.Wire;
import java.util.Arrays;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Makes the records of {@code lineage-rejects}, with the headers of Kafka Streams' own dead letter
 * queue.
 *
 * @param maxRecordBytes what the producer and the topic both take. A compressed input record can be
 *     far larger, and one that could not be set aside would stop the processor at every start
 */
record RejectRecords(String inputTopic, int maxRecordBytes) {
  /** On a record whose key or value was cut short: the bytes that the two had together. */
  static final String CUT_FROM = "banzhaf.cut.from";

  private static final String ERRORS = "__streams.errors.";
  private static final int MAX_REASON_LENGTH = 2_000;

  /** Ample for the headers and a batch's framing. */
  private static final int OVERHEAD_BYTES = 8 << 10;

  /** More than the header of any id or GUID. */
  private static final int MAX_SCHEMA_HEADER_BYTES = 64;

  /** For the record at this offset, or for a part that its answer had held until then. */
  Record<byte[], byte[]> of(Record<byte[], byte[]> current, long offset, Rejection rejection) {
    byte[] key = current.key();
    long timestamp = current.timestamp();
    String reason = rejection.reason();
    if (reason.length() > MAX_REASON_LENGTH) {
      reason = reason.substring(0, MAX_REASON_LENGTH) + "...";
    }
    Headers headers = new RecordHeaders();
    add(headers, ERRORS + "exception", RejectedException.class.getName());
    add(headers, ERRORS + "message", reason);
    add(headers, ERRORS + "topic", inputTopic);
    add(headers, ERRORS + "partition", rejection.origin().partition());
    add(headers, ERRORS + "offset", rejection.origin().offset());
    Header schema = current.headers().lastHeader(Wire.SCHEMA_HEADER);
    if (schema != null
        && offset == rejection.origin().offset()
        && length(schema.value()) <= MAX_SCHEMA_HEADER_BYTES) {
      headers.add(schema); // the value cannot be read without it
    }

    byte[] value = rejection.origin().value();
    // Compression can make random bytes a little longer.
    int room = Math.max(0, maxRecordBytes - maxRecordBytes / 16 - OVERHEAD_BYTES);
    long size = (long) length(key) + length(value);
    if (size <= room) {
      return new Record<>(key, value, timestamp, headers);
    }
    add(headers, CUT_FROM, size);
    byte[] keptKey = cut(key, room / 2);
    return new Record<>(keptKey, cut(value, room - length(keptKey)), timestamp, headers);
  }

  private static void add(Headers headers, String name, Object value) {
    headers.add(name, value.toString().getBytes(UTF_8));
  }

  private static int length(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }

  private static byte @Nullable [] cut(byte @Nullable [] bytes, int most) {
    return bytes == null || bytes.length <= most ? bytes : Arrays.copyOf(bytes, most);
  }
}
