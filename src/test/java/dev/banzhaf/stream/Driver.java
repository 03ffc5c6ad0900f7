package dev.banzhaf.stream;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.continuity.Bookmark;
import dev.banzhaf.stream.continuity.Layout;
import dev.banzhaf.stream.continuity.Place;
import dev.banzhaf.stream.store.AnswerCache;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.Wire;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.test.TestRecord;

/** The real topology under {@link TopologyTestDriver}, where each tick runs one further round. */
final class Driver implements AutoCloseable {
  static final Topics TOPICS = Topics.of("");
  private static final String CHANGELOG = TOPICS.changelog();
  static final long AMPLE_CACHE = 1L << 30;
  static final int MAX_REJECT_BYTES = 100_000;

  final AttributionTopology topology;
  final TestInputTopic<byte[], byte[]> events;
  private final TopologyTestDriver driver;

  Driver(Path folder, Settings settings) {
    this(folder, topology(settings, AMPLE_CACHE, 1));
  }

  Driver(Path folder, AttributionTopology topology) {
    this.topology = topology;
    Properties config = new Properties();
    config.put(StreamsConfig.APPLICATION_ID_CONFIG, TOPICS.applicationId());
    config.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    driver = new TopologyTestDriver(topology.build(), config);
    ByteArraySerializer bytes = new ByteArraySerializer();
    events = driver.createInputTopic(TOPICS.events(), bytes, bytes);
  }

  /** The driver's records are all on partition 0, however many the topic is said to have. */
  static AttributionTopology topology(Settings settings, long cacheBytes, int partitions) {
    return topology(settings, cacheBytes, partitions, Records.WIRE);
  }

  static AttributionTopology topology(
      Settings settings, long cacheBytes, int partitions, Wire wire) {
    AtomicLong clock = new AtomicLong();
    Turns turns = new Turns(() -> clock.addAndGet(Turns.SLICE.toNanos()));
    RegistryWait registry = new RegistryWait();
    return new AttributionTopology(
        TOPICS,
        settings,
        new Intake(wire, partitions),
        registry,
        new Output(wire, Format.AVRO, TOPICS.updates(), settings, registry),
        new Output(wire, Format.AVRO, TOPICS.topK(), settings, registry),
        new RejectRecords(TOPICS.events(), MAX_REJECT_BYTES),
        new AnswerCache(cacheBytes),
        new Meters(new SimpleMeterRegistry()),
        (task, state) -> new Place(state, new Bookmark(0, layout(Uuid.ONE_UUID, partitions))),
        () -> turns);
  }

  /** Topics that all have this id. */
  static Layout layout(Uuid id, int partitions) {
    return new Layout(
        Stream.of(Topics.Role.values())
            .collect(Collectors.toMap(role -> role, role -> new Layout.Shape(id, partitions))));
  }

  /** What was logged of the answers since the last call. The bookmark moves with every record. */
  List<TestRecord<byte[], byte[]>> changes() {
    return read(CHANGELOG).stream().filter(r -> !Bookmark.KEY.equals(Bytes.wrap(r.key()))).toList();
  }

  /** A null event is a tombstone. */
  void send(String answer, Event event) {
    events.pipeInput(Records.utf8(answer), Records.value(Input.of(event)));
  }

  void tick(int times) {
    for (int i = 0; i < times; i++) {
      driver.advanceWallClockTime(Duration.ofMillis(1));
    }
  }

  /** What was written since the last call. */
  List<TestRecord<byte[], byte[]>> read(String topic) {
    ByteArrayDeserializer bytes = new ByteArrayDeserializer();
    return driver.createOutputTopic(topic, bytes, bytes).readRecordsToList();
  }

  List<Update> updates() {
    return read(TOPICS.updates()).stream().map(record -> Records.update(record.value())).toList();
  }

  /** As a restore from the changelog does. */
  void restore(byte[] key, byte[] value) {
    driver.<Bytes, byte[]>getKeyValueStore(Topics.STORE).put(Bytes.wrap(key), value);
  }

  List<KeyValue<Bytes, byte[]>> stored() {
    List<KeyValue<Bytes, byte[]>> entries = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> all =
        driver.<Bytes, byte[]>getKeyValueStore(Topics.STORE).all()) {
      all.forEachRemaining(entries::add);
    }
    return entries;
  }

  @Override
  public void close() {
    driver.close();
  }
}
