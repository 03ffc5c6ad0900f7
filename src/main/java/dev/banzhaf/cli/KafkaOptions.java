package dev.banzhaf.cli;

import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.KafkaProperties;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.RegistrySettings;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags that say which cluster and topics to use, and how to reach them. */
final class KafkaOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--bootstrap-servers",
      paramLabel = "HOST:PORT",
      description = "The Kafka cluster; separate several brokers with commas.")
  private @Nullable String bootstrapServers;

  @Option(
      names = "--schema-registry-url",
      paramLabel = "URL",
      description = "A schema registry, to read and write Avro in the Confluent wire format.")
  private @Nullable String registryUrl;

  @Option(
      names = "--topic-prefix",
      paramLabel = "TEXT",
      description = "Goes in front of the four topics' names and the application id.")
  private String prefix = "";

  @Option(
      names = "--input-topic",
      paramLabel = "NAME",
      description = "The topic of lineage events (default: the prefix, then lineage-events).")
  private @Nullable String inputTopic;

  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "Properties for Kafka's clients, Streams and the schema registry.")
  private @Nullable Path file;

  @Option(
      names = "-X",
      paramLabel = "NAME=VALUE",
      description = "One such property. It wins over KAFKA_* variables, and they over the file.")
  private List<String> pairs = new ArrayList<>();

  @Option(
      names = "--broker-timeout",
      paramLabel = "SECONDS",
      description = "How long to wait for a broker that is away (default: ${DEFAULT-VALUE}).")
  private int patience = KafkaSettings.DEFAULT_PATIENCE_SECONDS;

  private @Nullable KafkaSettings settings;

  Topics topics() {
    try {
      return inputTopic == null ? Topics.of(prefix) : Topics.of(prefix, inputTopic);
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(e.getMessage());
    }
  }

  KafkaSettings settings() {
    if (settings == null) {
      if (patience < 1) {
        throw CommandException.usage("--broker-timeout must be at least 1, not " + patience);
      }
      try {
        settings = new KafkaSettings(properties(), Duration.ofSeconds(patience));
      } catch (IllegalArgumentException e) {
        throw CommandException.usage(e.getMessage());
      }
    }
    return settings;
  }

  /** The settings, once a broker has answered. */
  KafkaSettings connect() {
    topics();
    Cluster.await(settings(), this::say);
    return settings();
  }

  private Map<String, String> properties() {
    Map<String, String> properties = file == null ? new HashMap<>() : read(file);
    properties.putAll(KafkaProperties.fromVariables(System.getenv()));
    for (String pair : pairs) {
      int equals = pair.indexOf('=');
      if (equals < 1) {
        throw CommandException.usage("-X takes NAME=VALUE, as in -X security.protocol=SASL_SSL");
      }
      properties.put(pair.substring(0, equals).strip(), pair.substring(equals + 1));
    }
    new TreeMap<>(properties).forEach(this::check);
    if (bootstrapServers != null) {
      properties.put(KafkaSettings.BOOTSTRAP_SERVERS, bootstrapServers);
    }
    if (registryUrl != null) {
      properties.put(RegistrySettings.URL, registryUrl);
    }
    checkServers(properties.get(KafkaSettings.BOOTSTRAP_SERVERS));
    return properties;
  }

  private void check(String name, String value) {
    // Only a dotted name is repeated: the stray second line of a wrapped secret reads as a name
    // too.
    if (!KafkaProperties.check(name, value) && name.matches("[a-z]+(\\.[a-z0-9]+)+")) {
      say("warning: no Kafka client knows the property " + name + "; it is passed on as it is");
    }
  }

  private static void checkServers(@Nullable String servers) {
    if (servers == null || servers.contains("${")) {
      return;
    }
    for (String server : servers.split(",", -1)) {
      if (!server.strip().matches("[^@]+:\\d{1,5}")
          || Utils.getHost(server.strip()) == null
          || Utils.getPort(server.strip()) > 0xFFFF) {
        throw CommandException.usage(
            "--bootstrap-servers takes HOST:PORT, as in localhost:9092, with commas between several");
      }
    }
  }

  private static Map<String, String> read(Path file) {
    Properties loaded = new Properties();
    try {
      loaded.load(new StringReader(text(file).replaceFirst("^\uFEFF", "")));
    } catch (IOException e) {
      throw CommandException.usage("--kafka-config " + file + " is not a readable file");
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(
          "--kafka-config " + file + " has a broken \\u escape; write a backslash as two");
    }
    Map<String, String> properties = new HashMap<>();
    loaded.stringPropertyNames().forEach(name -> properties.put(name, loaded.getProperty(name)));
    return properties;
  }

  /** UTF-8, or else Latin-1, which Kafka's own tools assume. */
  private static String text(Path file) throws IOException {
    try {
      return Files.readString(file);
    } catch (CharacterCodingException e) {
      return Files.readString(file, StandardCharsets.ISO_8859_1);
    }
  }

  private void say(String message) {
    Failures.say(command.commandLine().getErr(), message);
  }
}
