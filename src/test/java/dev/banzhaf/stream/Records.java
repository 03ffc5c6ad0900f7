package dev.banzhaf.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.wire.Encoder;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;

/** The bytes of records, with no registry. */
public final class Records {
  public static final Wire WIRE = new Wire(null);
  private static final Encoder<Event> EVENTS = WIRE.eventEncoder(Format.AVRO, "events");

  private Records() {}

  public static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  public static String key(ConsumerRecord<byte[], byte[]> record) {
    return new String(record.key(), UTF_8);
  }

  /** A value that the processor will read as this input. */
  public static byte[] value(Input input) {
    if (input instanceof Input.Change change) {
      return EVENTS.encode(change.event());
    }
    return input instanceof Input.Unreadable junk ? utf8(junk.reason()) : null;
  }

  public static Update update(byte[] value) {
    try {
      return WIRE.decodeUpdate(value);
    } catch (UnreadableException e) {
      throw new AssertionError(e);
    }
  }

  /** One of a reject's {@code __streams.errors} headers. */
  public static String error(Headers headers, String name) {
    return new String(headers.lastHeader("__streams.errors." + name).value(), UTF_8);
  }

  /** All that is committed to a topic. */
  public static List<ConsumerRecord<byte[], byte[]>> read(KafkaSettings kafka, String topic) {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (TopicReader reader = new TopicReader(kafka)) {
      reader.range(topic);
      for (var record = reader.next(); record != null; record = reader.next()) {
        records.add(record);
      }
    }
    return records;
  }

  /** A hierarchical lineage: each clause is a nation, one of its customers, and an order. */
  public static List<List<String>> orders(int clauses) {
    return IntStream.range(0, clauses)
        .mapToObj(i -> List.of("nation:" + i / 4 % 25, "customer:" + i / 4, "order:" + i))
        .toList();
  }
}
