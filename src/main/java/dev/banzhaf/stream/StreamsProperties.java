package dev.banzhaf.stream;

import static org.apache.kafka.streams.StreamsConfig.CONSUMER_PREFIX;
import static org.apache.kafka.streams.StreamsConfig.MAIN_CONSUMER_PREFIX;
import static org.apache.kafka.streams.StreamsConfig.PRODUCER_PREFIX;

import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.continuity.StateFolder;
import dev.banzhaf.stream.store.StoreMemory;
import dev.banzhaf.wire.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.DefaultProductionExceptionHandler;
import org.apache.kafka.streams.errors.LogAndFailProcessingExceptionHandler;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The operator's Kafka properties, with the processor's defaults and the few that are fixed. */
final class StreamsProperties {
  private static final Logger LOG = LoggerFactory.getLogger(StreamsProperties.class);
  private static final String TRANSACTION_TIMEOUT = ProducerConfig.TRANSACTION_TIMEOUT_CONFIG;
  private static final String POLL_RECORDS = ConsumerConfig.MAX_POLL_RECORDS_CONFIG;

  private final Map<String, Object> config;
  private final Sizing sizing;

  /** Throws an {@link IllegalArgumentException} for a property that would break a promise. */
  StreamsProperties(KafkaSettings kafka, Topics topics, long budget) {
    config = kafka.streams();
    fix(StreamsConfig.APPLICATION_ID_CONFIG, topics.applicationId(), "--topic-prefix sets it");
    String once = "each event must take effect exactly once";
    fix(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2, once);
    fix(
        StreamsConfig.PROCESSING_EXCEPTION_HANDLER_CLASS_CONFIG,
        LogAndFailProcessingExceptionHandler.class.getName(),
        once);
    fix(
        StreamsConfig.PRODUCTION_EXCEPTION_HANDLER_CLASS_CONFIG,
        DefaultProductionExceptionHandler.class.getName(),
        once);
    // Under the other protocol Kafka Streams makes its own consumer, and not a PacedConsumer.
    fix(StreamsConfig.GROUP_PROTOCOL_CONFIG, "classic", "the processor's consumer needs it");
    // A file of properties may be meant for other producers too; readers find an answer by its key.
    for (String prefix : List.of("", PRODUCER_PREFIX)) {
      config.remove(prefix + ProducerConfig.PARTITIONER_CLASS_CONFIG);
      config.remove(prefix + ProducerConfig.PARTITIONER_IGNORE_KEYS_CONFIG);
    }

    String timeout = value(PRODUCER_PREFIX, TRANSACTION_TIMEOUT);
    sizing = Sizing.of(budget, timeout == null ? null : Duration.ofMillis(Long.parseLong(timeout)));
    offer(PRODUCER_PREFIX, TRANSACTION_TIMEOUT, sizing.transactionTimeout().toMillis());
    offer(MAIN_CONSUMER_PREFIX, POLL_RECORDS, sizing.pollRecords());
    // Without a prefix, as Kafka Streams reads it too.
    offer("", ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG, sizing.pollInterval().toMillis());

    offer(MAIN_CONSUMER_PREFIX, ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000);
    int session = number(MAIN_CONSUMER_PREFIX, ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG);
    offer(MAIN_CONSUMER_PREFIX, ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, session / 10);
    offer(PRODUCER_PREFIX, ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
    offer(PRODUCER_PREFIX, ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Wire.MAX_RECORD_BYTES);
    offer("", StreamsConfig.NUM_STREAM_THREADS_CONFIG, 1);
    // A new instance warms up first, and by default gets its partitions only ten minutes later.
    offer("", StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000);
    // With one input there is nothing to align, and no need to ask for the lag at every poll.
    offer("", StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
    offer("", StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, StoreMemory.Setter.class.getName());
  }

  Duration transactionTimeout() {
    return sizing.transactionTimeout();
  }

  int maxRequestBytes() {
    return number(PRODUCER_PREFIX, ProducerConfig.MAX_REQUEST_SIZE_CONFIG);
  }

  /** Says which settings can work, but may not. */
  void warnOfRisks(ProcessorSettings settings) {
    if (number(MAIN_CONSUMER_PREFIX, POLL_RECORDS) > sizing.pollRecords()) {
      LOG.warn(
          "max.poll.records is above {}, so a batch of full rounds may overrun its transaction",
          sizing.pollRecords());
    }
    int threads = number("", StreamsConfig.NUM_STREAM_THREADS_CONFIG);
    double trees = (double) threads * (double) settings.rounds().effort().maxTreeBytes();
    long heap = Runtime.getRuntime().maxMemory();
    if (trees > (double) (heap - settings.cacheBytes())) {
      LOG.warn(
          "the cache and one tree for each thread may outgrow the heap of {} MB; lower"
              + " --max-tree-bytes or --cache-mb, or raise -Xmx",
          heap >> 20);
    }
  }

  /** Where the local state goes: this folder, unless the operator has named another. */
  Path stateParent(Path otherwise) {
    String own = value("", StreamsConfig.STATE_DIR_CONFIG);
    return own == null ? otherwise : Path.of(own);
  }

  /** The whole configuration. */
  Map<String, Object> complete(StateFolder folder, StoreMemory memory) throws IOException {
    Map<String, Object> complete = new HashMap<>(config);
    complete.put(StreamsConfig.STATE_DIR_CONFIG, folder.path().toString());
    complete.put(StoreMemory.CONFIG, memory);
    if (value(MAIN_CONSUMER_PREFIX, ConsumerConfig.GROUP_INSTANCE_ID_CONFIG) == null) {
      complete.put(
          MAIN_CONSUMER_PREFIX + ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, folder.memberId());
    }
    return complete;
  }

  private void fix(String name, String value, String why) {
    Object own = config.put(name, value);
    if (own != null && !own.toString().strip().equalsIgnoreCase(value)) {
      throw new IllegalArgumentException(name + " must be " + value + ": " + why);
    }
  }

  private void offer(String prefix, String name, Object value) {
    if (value(prefix, name) == null) {
      config.put(prefix + name, value.toString());
    }
  }

  private int number(String prefix, String name) {
    return Integer.parseInt(String.valueOf(value(prefix, name)));
  }

  /** What the client with this prefix will see. */
  private @Nullable String value(String prefix, String name) {
    Object value = config.get(prefix + name);
    if (value == null && prefix.equals(MAIN_CONSUMER_PREFIX)) {
      value = config.get(CONSUMER_PREFIX + name);
    }
    if (value == null) {
      value = config.get(name);
    }
    return value == null ? null : value.toString().strip();
  }
}
