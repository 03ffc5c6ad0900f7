package dev.banzhaf.stream.client;

import dev.banzhaf.wire.RegistrySettings;
import dev.banzhaf.wire.SchemaRegistry;
import dev.banzhaf.wire.Wire;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;

/**
 * The user's Kafka properties, and what each kind of client gets of them. They hold secrets, so
 * this is no record and has no {@code toString}.
 */
public final class KafkaSettings {
  public static final String BOOTSTRAP_SERVERS = CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG;
  public static final int DEFAULT_PATIENCE_SECONDS = 30;

  static final List<String> CLIENT_PREFIXES =
      List.of(
          StreamsConfig.ADMIN_CLIENT_PREFIX,
          StreamsConfig.PRODUCER_PREFIX,
          StreamsConfig.CONSUMER_PREFIX,
          StreamsConfig.MAIN_CONSUMER_PREFIX,
          StreamsConfig.RESTORE_CONSUMER_PREFIX,
          StreamsConfig.GLOBAL_CONSUMER_PREFIX);

  private final Map<String, String> properties;
  private final Duration patience;
  private final Wire wire;

  /**
   * Takes properties of the clients, of Streams and of the schema registry.
   *
   * @param patience how long to wait for a broker that is away
   * @throws IllegalArgumentException if the registry's properties cannot be used
   */
  public KafkaSettings(Map<String, String> properties, Duration patience) {
    this.properties = Map.copyOf(properties);
    this.patience = patience;
    boolean hasRegistry = !properties.getOrDefault(RegistrySettings.URL, "").isBlank();
    wire = new Wire(hasRegistry ? new SchemaRegistry(this.properties) : null);
  }

  public static KafkaSettings of(String bootstrapServers) {
    return new KafkaSettings(
        Map.of(BOOTSTRAP_SERVERS, bootstrapServers), Duration.ofSeconds(DEFAULT_PATIENCE_SECONDS));
  }

  public KafkaSettings with(String name, String value) {
    Map<String, String> changed = new HashMap<>(properties);
    changed.put(name, value);
    return new KafkaSettings(changed, patience);
  }

  /** Whether the user named a cluster. */
  public boolean hasBootstrapServers() {
    return properties.containsKey(BOOTSTRAP_SERVERS);
  }

  public String bootstrapServers() {
    return properties.getOrDefault(BOOTSTRAP_SERVERS, "localhost:9092");
  }

  public Duration patience() {
    return patience;
  }

  public Wire wire() {
    return wire;
  }

  /** Everything but the registry's properties, with prefixes as they were given. */
  public Map<String, Object> streams() {
    Map<String, Object> config = new HashMap<>(properties);
    config.keySet().removeIf(RegistrySettings::owns);
    config.put(BOOTSTRAP_SERVERS, bootstrapServers());
    return config;
  }

  public Map<String, Object> admin() {
    Map<String, Object> config = client(StreamsConfig.ADMIN_CLIENT_PREFIX);
    config.putIfAbsent(
        CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG,
        Math.max(patienceMillis(), requestMillis(config)));
    return config;
  }

  /** For a producer that keeps each answer's records in order, on the partition of their key. */
  public Map<String, Object> producer() {
    Map<String, Object> config = client(StreamsConfig.PRODUCER_PREFIX);
    config.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
    config.remove(ProducerConfig.PARTITIONER_CLASS_CONFIG);
    config.put(ProducerConfig.PARTITIONER_IGNORE_KEYS_CONFIG, false);
    config.putIfAbsent(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
    // A new partition may refuse the first batch and take the second, and never the first after
    // that (KAFKA-15591).
    config.putIfAbsent(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
    config.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
    config.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, patienceMillis());
    int least = requestMillis(config) + number(config, ProducerConfig.LINGER_MS_CONFIG, 5);
    config.putIfAbsent(
        ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, Math.max(patienceMillis(), least));
    return config;
  }

  /** For a consumer that sees committed records only, joins no group and writes nothing. */
  public Map<String, Object> consumer() {
    Map<String, Object> config = client(StreamsConfig.CONSUMER_PREFIX);
    config.remove(ConsumerConfig.GROUP_ID_CONFIG);
    config.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    config.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    config.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
    // A seek or a close waits for the fetch in flight.
    config.putIfAbsent(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
    config.putIfAbsent(ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, patienceMillis());
    return config;
  }

  /** As in Streams, a property with the client's prefix wins over the same one without. */
  private Map<String, Object> client(String prefix) {
    Map<String, Object> config = streams();
    config.keySet().removeIf(name -> CLIENT_PREFIXES.stream().anyMatch(name::startsWith));
    properties.forEach(
        (name, value) -> {
          if (name.startsWith(prefix)) {
            config.put(name.substring(prefix.length()), value);
          }
        });
    // Pushing metrics to the broker only delays a short command's exit.
    config.putIfAbsent(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
    config.putIfAbsent(
        CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG, Math.min(30_000, patienceMillis()));
    return config;
  }

  private int patienceMillis() {
    return (int) Math.min(Integer.MAX_VALUE, patience.toMillis());
  }

  private static int requestMillis(Map<String, Object> config) {
    return number(config, CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG, 0);
  }

  static int number(Map<String, Object> config, String name, int otherwise) {
    return Integer.parseInt(String.valueOf(config.getOrDefault(name, otherwise)).strip());
  }
}
