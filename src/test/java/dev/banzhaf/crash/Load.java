package dev.banzhaf.crash;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.History;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.RandomInputs;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.stream.Records;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * A steady seeded flow of every kind of record, good and bad, which remembers what it sent and can
 * hold the output against it.
 */
public final class Load implements AutoCloseable {
  private static final int ANSWERS = 30;
  private static final int AGGREGATES = 8;
  private static final int MEASURED = 6;
  private static final int PERIOD_MS = 10;

  private final Random random;
  private final KafkaSettings kafka;
  private final Topics topics;
  private final List<Supplier<Input>> sources = new ArrayList<>();
  private final List<Sent> sent = new ArrayList<>();
  private final Producer<byte[], byte[]> producer;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Future<?> flow;
  private boolean paused;

  private record Sent(String answer, Input input, Future<RecordMetadata> position) {}

  public Load(KafkaSettings kafka, Topics topics, long seed) {
    this.kafka = kafka;
    this.topics = topics;
    random = new Random(seed);
    for (int i = 0; i < ANSWERS; i++) {
      if (i < AGGREGATES) {
        sources.add(new RandomAggregates(random, 3 + i)::next);
      } else if (i < AGGREGATES + MEASURED) {
        sources.add(RandomAggregates.measured(random, 3 + i - AGGREGATES)::next);
      } else {
        sources.add(new RandomInputs(random, 6 + i % 7)::next);
      }
    }
    ByteArraySerializer bytes = new ByteArraySerializer();
    producer = new KafkaProducer<>(kafka.producer(), bytes, bytes);
    flow = timer.scheduleAtFixedRate(this::send, 0, PERIOD_MS, TimeUnit.MILLISECONDS);
  }

  private synchronized void send() {
    if (paused) {
      return;
    }
    int index = random.nextInt(ANSWERS);
    String answer = (index < AGGREGATES + MEASURED ? "number/" : "q/") + index;
    Input input = sources.get(index).get();
    var record = new ProducerRecord<>(topics.events(), Records.utf8(answer), Records.value(input));
    sent.add(new Sent(answer, input, producer.send(record)));
  }

  private synchronized int count() {
    return sent.size();
  }

  /** Returns once a few records for each answer have followed. */
  public void awaitMore() {
    int enough = count() + 2 * ANSWERS;
    await().atMost(TestProcessor.PATIENCE).until(() -> count() >= enough);
    producer.flush();
  }

  public synchronized void pause() throws InterruptedException, ExecutionException {
    if (flow.isDone()) {
      flow.get();
    }
    paused = true;
    producer.flush();
  }

  public synchronized void resume() {
    paused = false;
  }

  /** Holds a finished output against brute force, and says how much there was. Only in a pause. */
  public String checkAll() throws InterruptedException, ExecutionException {
    Map<String, SortedMap<Long, Input>> inputs = inputs(sent);
    Map<String, List<Update>> updates = updates();
    Map<String, List<Long>> rejects =
        byAnswer(
            topics.rejects(), record -> Long.valueOf(Records.error(record.headers(), "offset")));
    assertThat(inputs).containsKeys(updates.keySet().toArray(String[]::new));
    inputs.forEach(
        (answer, records) ->
            History.check(
                model(answer),
                records,
                updates.getOrDefault(answer, List.of()),
                rejects.getOrDefault(answer, List.of())));
    List<Update> all = updates.values().stream().flatMap(List::stream).toList();
    assertThat(all).anyMatch(update -> update.status() == Update.Status.REFINING);
    return "%d records gave %d updates, %d of them of aggregates, %d with chances and %d under SHAPLEY, and %d rejects, all as brute force has them"
        .formatted(
            sent.size(),
            all.size(),
            all.stream().filter(update -> update.aggregated() != null).count(),
            all.stream().filter(update -> update.chanceCount() > 0).count(),
            all.stream().filter(update -> update.settings().measure() == Measure.SHAPLEY).count(),
            rejects.values().stream().mapToInt(List::size).sum());
  }

  /**
   * Checks that the output so far tried each kind of aggregate on a negative power, and each
   * measure on chances.
   */
  void checkAllKindsWereTried() {
    List<Update> all = updates().values().stream().flatMap(List::stream).toList();
    assertThat(all)
        .filteredOn(update -> update.chanceCount() > 0)
        .extracting(update -> update.settings().measure())
        .contains(Measure.values());
    assertThat(all)
        .filteredOn(update -> update.facts().stream().anyMatch(f -> f.upper().startsWith("-")))
        .extracting(update -> update.aggregated().aggregate())
        .contains(Aggregate.SUM, Aggregate.MIN, Aggregate.MAX);
  }

  /** Checks a processor that stopped on the way, which must not have read a new input. */
  public void checkSoFar() throws InterruptedException, ExecutionException {
    Map<Integer, Long> last = new HashMap<>();
    int count = 0;
    while (count < sent.size() && follows(sent.get(count), last)) {
      count++;
    }
    Map<String, SortedMap<Long, Input>> inputs = inputs(sent.subList(0, count));
    assertThat(updates())
        .isNotEmpty()
        .allSatisfy(
            (answer, updates) -> History.checkSoFar(model(answer), inputs.get(answer), updates));
  }

  private static History.Model model(String answer) {
    return answer.startsWith("number/") ? new CountedAggregate(Settings.DEFAULT) : History.plain();
  }

  /** Whether the record went to the same topic as those before, whose last offsets are given. */
  private static boolean follows(Sent one, Map<Integer, Long> last) throws InterruptedException {
    try {
      RecordMetadata position = one.position().get();
      Long before = last.put(position.partition(), position.offset());
      return before == null || before < position.offset();
    } catch (ExecutionException e) {
      return false;
    }
  }

  /** Each answer's records by the offset that the broker acknowledged. */
  private static Map<String, SortedMap<Long, Input>> inputs(List<Sent> sent)
      throws InterruptedException, ExecutionException {
    Map<String, SortedMap<Long, Input>> inputs = new HashMap<>();
    for (Sent one : sent) {
      inputs
          .computeIfAbsent(one.answer(), answer -> new TreeMap<>())
          .put(one.position().get().offset(), one.input());
    }
    return inputs;
  }

  private Map<String, List<Update>> updates() {
    return byAnswer(topics.updates(), record -> Records.update(record.value()));
  }

  private <T> Map<String, List<T>> byAnswer(
      String topic, Function<ConsumerRecord<byte[], byte[]>, T> read) {
    return Records.read(kafka, topic).stream()
        .collect(groupingBy(Records::key, mapping(read, toList())));
  }

  @Override
  public void close() {
    timer.shutdownNow();
    producer.close(Duration.ZERO);
  }
}
