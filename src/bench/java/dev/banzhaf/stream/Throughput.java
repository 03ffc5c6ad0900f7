package dev.banzhaf.stream;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.continuity.ClusterView;
import dev.banzhaf.stream.continuity.Layout;
import dev.banzhaf.stream.continuity.StateFolder;
import dev.banzhaf.stream.store.StoreMemory;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/** Small answers a second, against a topology that only stores and forwards the same records. */
final class Throughput {
  private static final int EVENTS = 80_000;
  private static final int WARM_UPS = 2;
  private static final int RUNS = 3;

  private Throughput() {}

  static List<Figure> measure(Bench bench) throws IOException {
    int count = bench.size(EVENTS);
    double[] ours = new double[RUNS];
    double[] plain = new double[RUNS];
    Topics plainTopics = bench.newTopics();
    try (Bench.Running processor = bench.start(bench.kafka);
        StoreMemory memory = new StoreMemory((long) ProcessorSettings.DEFAULT_STORE_MB << 20);
        KafkaStreams baseline = baseline(bench, plainTopics, memory)) {
      baseline.start();
      Bench.await(Duration.ofMillis(50), () -> baseline.state() == KafkaStreams.State.RUNNING);
      for (int run = -WARM_UPS; run < RUNS; run++) {
        int first = (run + WARM_UPS) * count;
        IntFunction<KeyedEvent> events = i -> SmallAnswers.whole(first + i);
        int slot = Math.max(0, run);
        plain[slot] = bench.eventsPerSecond(plainTopics, count, events);
        ours[slot] = bench.eventsPerSecond(processor.topics(), count, events);
        StreamBenchmark.note("%,.0f/s against %,.0f/s", ours[slot], plain[slot]);
      }
      if (processor.rounds("refinement") > 0) {
        throw new IllegalStateException("a small answer needed a second round, which is not timed");
      }
    }
    return List.of(
        Figure.of(
            "Small answers, events a second, against storing and forwarding them",
            "%,.0f",
            Bench.median(ours),
            Bench.median(plain),
            Figure.Target.atLeast(0.5)));
  }

  /** With the processor's own Kafka and RocksDB settings, and the largest batch that it allows. */
  private static KafkaStreams baseline(Bench bench, Topics topics, StoreMemory memory)
      throws IOException {
    TopicSetup setup = new TopicSetup(new ClusterView(bench.admin, topics), bench.kafka, topics);
    Layout layout = setup.prepare(Optional.empty()).layout();
    Map<String, Object> config =
        new StreamsProperties(bench.kafka, topics, Effort.MIN_BUDGET)
            .complete(
                new StateFolder(bench.folder.resolve("state"), setup.cluster(), layout), memory);
    ByteArrayDeserializer in = new ByteArrayDeserializer();
    ByteArraySerializer out = new ByteArraySerializer();
    Topology topology =
        new Topology()
            .addSource("in", in, in, topics.events())
            .addProcessor("store", StoreAndForward::new, "in")
            .addStateStore(
                Stores.keyValueStoreBuilder(
                    Stores.persistentKeyValueStore("records"), Serdes.Bytes(), Serdes.ByteArray()),
                "store")
            .addSink("out", topics.updates(), out, out, "store");
    return new KafkaStreams(topology, new StreamsConfig(config));
  }

  private static final class StoreAndForward
      extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    private KeyValueStore<Bytes, byte[]> store;

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
      super.init(context);
      store = context.getStateStore("records");
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
      store.put(Bytes.wrap(record.key()), record.value());
      context().forward(record);
    }
  }
}
