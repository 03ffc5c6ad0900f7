package dev.banzhaf.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Origin;
import dev.banzhaf.answer.Paging;
import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.answer.Rejection;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.continuity.Place;
import dev.banzhaf.stream.store.AnswerCache;
import dev.banzhaf.stream.store.AnswerStore;
import dev.banzhaf.stream.store.RoundQueue;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The answers of one partition. Each event gets one round at once, and an answer that is still
 * refining then waits in the queue for more. It is in the queue exactly while it is refining.
 */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first, and again after each close
final class AnswerProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  /** As often as the stream thread comes by; {@link Turns} decides whether a round runs. */
  private static final Duration TICK = Duration.ofMillis(1);

  private final AttributionTopology shared;
  private final Meters meters;
  private final AnswerCache.Shelf shelf;
  private ProcessorContext<byte[], byte[]> context;
  private KeyValueStore<Bytes, byte[]> state;
  private AnswerStore store;
  private RoundQueue queue;
  private Turns turns;
  private int counted;
  private @Nullable Cancellable ticks;
  private Cancellable firstTick;
  private @Nullable Place place;

  AnswerProcessor(AttributionTopology shared) {
    this.shared = shared;
    meters = shared.meters();
    shelf = shared.cache().newShelf();
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    this.context = context;
    state = context.getStateStore(Topics.STORE);
    store = new AnswerStore(state);
    queue = new RoundQueue(state);
    turns = shared.turns().get();
    meters.partitions.add(this);
    waiting(queue.size());
    firstTick = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, now -> place());
  }

  /**
   * Checks the state before the first work on it, or at the first tick if there is no work. In
   * {@link #init} it is too early: nothing may be stored there, and a failure would not be mended.
   */
  private Place place() {
    if (place == null) {
      place = shared.places().find(context.taskId(), state);
      firstTick.cancel();
    }
    return place;
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    RecordMetadata position = context.recordMetadata().orElseThrow();
    place().pass(position.offset());
    long start = System.nanoTime();
    meters.events.increment();
    Origin origin = new Origin(position.partition(), position.offset(), record.value());
    String id;
    try {
      id = shared.intake().answerId(record.key(), origin.partition());
    } catch (RejectedException e) {
      reject(record, new Rejection(origin, e.reason()));
      return;
    }
    Input input =
        shared
            .registry()
            .call(() -> shared.intake().input(position.topic(), record.headers(), record.value()));
    input = shared.topK().admit(shared.updates().admit(input));
    Answer answer = take(id);
    boolean queued = answer.refining();
    int heldParts = answer.heldParts();
    boolean accepted = answer.accept(input, origin, rejection -> reject(record, rejection));
    if (accepted) {
      round(id, answer, record.timestamp());
    } else if (heldParts > 0 || answer.heldParts() > 0) {
      save(id, answer);
    } else {
      shelf.put(id, answer);
    }
    // One that was queued keeps its place, so that its own events cannot put off its turn.
    if (answer.refining() != queued) {
      if (queued) {
        queue.remove(id);
      } else {
        queue.add(id);
      }
      waiting(queue.size());
    }
    if (accepted) {
      meters.eventRounds.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
    }
  }

  /** Gives the front answer a round, and tells whether any answer wants another. */
  private boolean refine(long timestamp) {
    place().save();
    long start = System.nanoTime();
    String id = queue.front();
    Answer answer = take(id);
    round(id, answer, timestamp);
    meters.furtherRounds.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
    if (answer.refining()) {
      queue.rotate();
    } else {
      queue.remove(id);
      waiting(queue.size());
    }
    return queue.size() > 0;
  }

  private void round(String id, Answer answer, long timestamp) {
    byte[] key = id.getBytes(UTF_8);
    Update update = answer.round(shared.settings());
    for (Update page : Paging.pages(update)) {
      byte[] value = shared.updates().encode(page);
      context.forward(new Record<>(key, value, timestamp), AttributionTopology.UPDATES);
    }
    Update top = answer.changedTopK(update);
    if (top != null) {
      byte[] value = top.status() == Update.Status.DELETED ? null : shared.topK().encode(top);
      context.forward(new Record<>(key, value, timestamp), AttributionTopology.TOP_K);
    }
    save(id, answer);
  }

  private void reject(Record<byte[], byte[]> current, Rejection rejection) {
    meters.rejects.increment();
    long offset = context.recordMetadata().orElseThrow().offset();
    context.forward(shared.rejects().of(current, offset, rejection), AttributionTopology.REJECTS);
  }

  private Answer take(String id) {
    Answer answer = shelf.take(id);
    if (answer == null) {
      meters.cacheMisses.increment();
      answer = store.load(id);
    }
    return answer;
  }

  private void save(String id, Answer answer) {
    if (store.save(id, answer)) {
      shelf.put(id, answer);
    }
  }

  /** Ticks only while answers wait, since Kafka Streams commits a transaction after any tick. */
  private void waiting(int answers) {
    meters.refining.addAndGet(answers - counted);
    counted = answers;
    if (answers > 0 && ticks == null) {
      turns.join(this);
      ticks =
          context.schedule(
              TICK, PunctuationType.WALL_CLOCK_TIME, now -> turns.offer(this, () -> refine(now)));
    } else if (answers == 0 && ticks != null) {
      ticks.cancel();
      ticks = null;
      turns.leave(this);
    }
  }

  @Override
  public void close() {
    if (place != null) {
      place.close();
      place = null;
    }
    waiting(0);
    shelf.clear();
    meters.partitions.remove(this);
  }
}
