package dev.banzhaf.audit;

import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/** A Kafka record, less its key. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Stored(
    String topic,
    int partition,
    long offset,
    long timestamp,
    byte @Nullable [] value,
    Headers headers) {
  Stored(String topic, int partition, long offset, long timestamp, byte @Nullable [] value) {
    this(topic, partition, offset, timestamp, value, new RecordHeaders());
  }

  Finding.Place place() {
    return new Finding.Place(topic, partition, offset);
  }
}
