package dev.banzhaf.stream.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.wire.Encoder;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends events to the input topic, in order, and a large one in parts. Every method throws a {@link
 * ClusterException} once any record has failed. Not thread-safe.
 */
public final class Publisher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);
  private static final int DEFAULT_MAX_REQUEST = 1 << 20;

  /** More than Kafka adds to a record's key and value. */
  private static final int RECORD_OVERHEAD = 128;

  private final KafkaSettings settings;
  private final String topic;
  private final Encoder<Event> encoder;
  private final int maxRecordBytes;
  private final Producer<byte[], byte[]> producer;
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  public Publisher(KafkaSettings settings, Topics topics) {
    this(settings, topics, Format.AVRO);
  }

  /** Creates the topic if it is missing, before a broker could do so with its own retention. */
  public Publisher(KafkaSettings settings, Topics topics, Format format) {
    this.settings = settings;
    topic = topics.events();
    encoder = settings.wire().eventEncoder(format, topic);
    Map<String, Object> config = settings.producer();
    int maxRequest =
        KafkaSettings.number(config, ProducerConfig.MAX_REQUEST_SIZE_CONFIG, DEFAULT_MAX_REQUEST);
    maxRecordBytes = Math.min(Wire.MAX_RECORD_BYTES, maxRequest - RECORD_OVERHEAD);
    try (Admin admin = Admin.create(settings.admin())) {
      new TopicCreator(admin, settings, topics).createMissing(Topics.Role.INPUT, Optional.empty());
      producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    } catch (KafkaException e) {
      throw failed(e);
    }
  }

  /** Queues an event or a tombstone, and returns the number of records that it takes. */
  public int send(KeyedEvent keyed) {
    List<ProducerRecord<byte[], byte[]>> records = records(keyed);
    records.forEach(this::send);
    return records.size();
  }

  /** The same for many, of which none is sent if one is too large or lacks its schema. */
  public int sendAll(List<KeyedEvent> events) {
    return sendAll(events, queued -> {});
  }

  /** The same, telling how many records are queued so far. */
  public int sendAll(List<KeyedEvent> events, IntConsumer progress) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    events.forEach(keyed -> records.addAll(records(keyed)));
    for (int i = 0; i < records.size(); i++) {
      send(records.get(i));
      progress.accept(i + 1);
    }
    return records.size();
  }

  /** Returns once the cluster has acknowledged everything sent. */
  public void flush() {
    throwIfFailed();
    producer.flush();
    throwIfFailed();
  }

  /** Flushes first. */
  @Override
  public void close() {
    try {
      flush();
    } finally {
      producer.close(Duration.ZERO);
    }
  }

  private List<ProducerRecord<byte[], byte[]>> records(KeyedEvent keyed) {
    byte[] key = keyed.answer().getBytes(UTF_8);
    Event event = keyed.event();
    if (event == null) {
      return List.of(new ProducerRecord<>(topic, key, null));
    }
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    // Half of the limit leaves room for the key, and for a topic with a somewhat lower limit.
    for (Event part : Parts.cut(event, Math.min(maxRecordBytes, DEFAULT_MAX_REQUEST) / 2)) {
      byte[] value = Cluster.awaitRegistry(settings, LOG::warn, () -> encoder.encode(part));
      if (key.length + value.length > maxRecordBytes) {
        throw new ClusterException(
            "cannot send %s: one clause, or a part that is numbered already, takes %s bytes, and a record holds %s; raise max.request.size and the topic's max.message.bytes"
                .formatted(keyed.answer(), value.length, maxRecordBytes));
      }
      records.add(new ProducerRecord<>(topic, key, value));
    }
    return records;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the callback gets the failure
  private void send(ProducerRecord<byte[], byte[]> record) {
    throwIfFailed();
    try {
      producer.send(record, (metadata, e) -> failure.compareAndSet(null, e));
    } catch (KafkaException e) {
      throw failed(e);
    }
  }

  private void throwIfFailed() {
    Exception e = failure.get();
    if (e != null) {
      throw failed(e);
    }
  }

  private RuntimeException failed(Exception e) {
    return e instanceof InterruptException interrupt
        ? interrupt
        : ClusterException.of("write to " + topic, settings, e);
  }
}
