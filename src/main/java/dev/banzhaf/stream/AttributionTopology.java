package dev.banzhaf.stream;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.continuity.Place;
import dev.banzhaf.stream.store.AnswerCache;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.WallclockTimestampExtractor;
import org.apache.kafka.streams.state.Stores;

/**
 * One source, one processor with its store, and three sinks; and all that the processor's tasks
 * share. Records pass as bytes, so that a bad one reaches the processor as it was sent.
 *
 * @param turns gives the calling stream thread's turns
 */
record AttributionTopology(
    Topics topics,
    Settings settings,
    Intake intake,
    RegistryWait registry,
    Output updates,
    Output topK,
    RejectRecords rejects,
    AnswerCache cache,
    Meters meters,
    Place.Finder places,
    Supplier<Turns> turns) {

  static final String UPDATES = "updates";
  static final String TOP_K = "top-k";
  static final String REJECTS = "rejects";

  private static final String EVENTS = "events";
  private static final String PROCESSOR = "attribution";

  Topology build() {
    ByteArrayDeserializer in = new ByteArrayDeserializer();
    ByteArraySerializer out = new ByteArraySerializer();
    return new Topology()
        // A producer's timestamp can be missing or far ahead, and either would stop the processor.
        .addSource(
            AutoOffsetReset.earliest(),
            EVENTS,
            new WallclockTimestampExtractor(),
            in,
            in,
            topics.events())
        .addProcessor(PROCESSOR, () -> new AnswerProcessor(this), EVENTS)
        .addStateStore(
            Stores.keyValueStoreBuilder(
                    Stores.persistentKeyValueStore(Topics.STORE),
                    Serdes.Bytes(),
                    Serdes.ByteArray())
                .withCachingEnabled(),
            PROCESSOR)
        .addSink(UPDATES, topics.updates(), out, out, PROCESSOR)
        .addSink(TOP_K, topics.topK(), out, out, PROCESSOR)
        .addSink(REJECTS, topics.rejects(), out, out, PROCESSOR);
  }
}
