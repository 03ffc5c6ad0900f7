package dev.banzhaf.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/** A Kafka record, less its key. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record TopicRecord(
    String topic,
    int partition,
    long offset,
    long timestamp,
    byte @Nullable [] value,
    Headers headers) {
  static TopicRecord of(ConsumerRecord<byte[], byte[]> read) {
    return new TopicRecord(
        read.topic(),
        read.partition(),
        read.offset(),
        read.timestamp(),
        read.value(),
        read.headers());
  }

  /** A reject, filed under the place of the event that it sets aside. Its value is the reason. */
  static TopicRecord reject(String topic, int partition, long offset, String reason) {
    return new TopicRecord(
        topic, partition, offset, 0, reason.getBytes(UTF_8), new RecordHeaders());
  }

  Finding.Place place() {
    return new Finding.Place(topic, partition, offset);
  }
}
