package dev.banzhaf.web;

import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.web.RoundIndex.Place;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import io.javalin.http.ServiceUnavailableResponse;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads single records of the updates topic. Requests take turns at its one consumer. */
final class RoundReader implements AutoCloseable {
  private static final int TURN_SECONDS = 5;

  private final Lock lock = new ReentrantLock(true);
  private final KafkaSettings settings;
  private final Wire wire;
  private final String topic;
  private @Nullable TopicReader reader;

  RoundReader(KafkaSettings settings, String topic) {
    // A broker sends the first batch whatever its size, and a seek waits for the fetch in flight.
    this.settings =
        settings
            .with("consumer.max.partition.fetch.bytes", "16384")
            .with("consumer.fetch.max.wait.ms", "5");
    this.wire = settings.wire();
    this.topic = topic;
  }

  /** The first position that retention has left in this record's partition. */
  long beginning(Place place) throws InterruptedException {
    TopicPartition partition = new TopicPartition(topic, place.partition());
    return inTurn(open -> open.beginningOffsets(List.of(partition)).getOrDefault(partition, 0L));
  }

  Update read(Place place) throws InterruptedException, UnreadableException {
    byte[] value =
        inTurn(
            open -> {
              TopicPartition partition = new TopicPartition(topic, place.partition());
              open.range(partition, place.position(), place.position() + 1);
              ConsumerRecord<byte[], byte[]> record = open.next();
              return record == null || record.value() == null ? new byte[0] : record.value();
            });
    Update update = value.length == 0 ? null : wire.decodeUpdate(topic, value);
    if (update == null
        || !update.answer().equals(place.answer())
        || update.sequence() != place.sequence()) {
      throw new ServiceUnavailableResponse(topic + " has changed since it was indexed");
    }
    return update;
  }

  private <T> T inTurn(Function<TopicReader, T> use) throws InterruptedException {
    if (!lock.tryLock(TURN_SECONDS, TimeUnit.SECONDS)) {
      throw new ServiceUnavailableResponse("the broker is slow to answer");
    }
    try {
      if (reader == null) {
        reader = new TopicReader(settings);
      }
      return use.apply(reader);
    } catch (RuntimeException e) {
      disconnect();
      throw e;
    } finally {
      lock.unlock();
    }
  }

  private void disconnect() {
    TopicReader open = reader;
    reader = null;
    if (open != null) {
      open.close();
    }
  }

  /** Call it once no request is served any more. */
  @Override
  public void close() {
    lock.lock();
    try {
      disconnect();
    } finally {
      lock.unlock();
    }
  }
}
