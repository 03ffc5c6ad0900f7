package dev.banzhaf.cli;

import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.ProcessorSettings;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.wire.Format;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Every flag of a process that runs the processor. */
final class ProcessorOptions {
  private static final int MIN_STORE_MB = 16;

  @Mixin KafkaOptions kafka;
  @Mixin BrokerOptions broker;
  @Mixin HttpOptions http;
  @Mixin private SettingsOptions rounds;

  @Option(
      names = "--output-format",
      paramLabel = "FORMAT",
      description = "How updates are written: avro or json (default: avro).")
  private Format format = Format.AVRO;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Stream threads; each needs a partition and a core (default: 1).")
  private @Nullable Integer threads;

  @Option(
      names = "--standby-replicas",
      paramLabel = "N",
      description = "Copies of each partition's state on other instances (default: 0).")
  private @Nullable Integer standbys;

  @Option(
      names = "--cache-mb",
      paramLabel = "MB",
      description = "Heap for answers between their rounds (default: a quarter of the heap).")
  private @Nullable Integer cacheMb;

  @Option(
      names = "--store-mb",
      paramLabel = "MB",
      description = "Memory for RocksDB, outside the heap (default: ${DEFAULT-VALUE}).")
  private int storeMb = ProcessorSettings.DEFAULT_STORE_MB;

  /** The Kafka properties, with those that have a flag here. */
  KafkaSettings kafkaSettings() {
    KafkaSettings settings = kafka.settings();
    if (threads != null) {
      SettingsOptions.require(
          threads >= 1 && threads <= 1_000, "--threads", "from 1 to 1000", threads);
      settings = settings.with(StreamsConfig.NUM_STREAM_THREADS_CONFIG, threads.toString());
    }
    if (standbys != null) {
      SettingsOptions.require(standbys >= 0, "--standby-replicas", "at least 0", standbys);
      settings = settings.with(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, standbys.toString());
    }
    return settings;
  }

  /** Ends the command with exit status 2 if the flags cannot work together. */
  ProcessorSettings settings() {
    SettingsOptions.require(
        storeMb >= MIN_STORE_MB, "--store-mb", "at least " + MIN_STORE_MB, storeMb);
    long cacheBytes = ProcessorSettings.defaultCacheBytes();
    if (cacheMb != null) {
      SettingsOptions.require(cacheMb >= 0, "--cache-mb", "at least 0", cacheMb);
      cacheBytes = (long) cacheMb << 20;
    }
    if (broker.hasPort() && kafka.settings().hasBootstrapServers()) {
      throw CommandException.usage(
          "--port is the embedded broker's, and with --bootstrap-servers there is none");
    }
    ProcessorSettings settings =
        new ProcessorSettings(
            rounds.settings(),
            format,
            broker.dataDir().resolve("state"),
            cacheBytes,
            (long) storeMb << 20,
            broker.partitions());
    try {
      AttributionService.check(kafkaSettings(), kafka.topics(), settings);
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(e.getMessage(), e);
    }
    return settings;
  }
}
