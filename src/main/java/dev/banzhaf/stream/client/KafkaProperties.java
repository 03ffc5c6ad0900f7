package dev.banzhaf.stream.client;

import dev.banzhaf.wire.RegistrySettings;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.JaasContext;
import org.apache.kafka.streams.StreamsConfig;

/** Kafka's properties as users spell them, and a check of them before any client starts. */
public final class KafkaProperties {
  private static final String VARIABLE_PREFIX = "KAFKA_";

  /** What Kafka's own scripts read, and the links that Kubernetes sets for a service "kafka". */
  private static final String NOT_PROPERTIES =
      "KAFKA_(HOME|VERSION|DEBUG|(.*_)?OPTS|(.*_)?PORT(_\\d+_.*)?|(.*_)?SERVICE_(HOST|PORT.*))";

  private KafkaProperties() {}

  /**
   * The properties among these environment variables, spelt as for Kafka's container images: one
   * underscore is a dot, two are an underscore and three a dash. An empty one counts as unset.
   */
  public static Map<String, String> fromVariables(Map<String, String> environment) {
    Map<String, String> properties = new HashMap<>();
    environment.forEach(
        (variable, value) -> {
          if (variable.startsWith(VARIABLE_PREFIX)
              && !variable.matches(NOT_PROPERTIES)
              && !value.isEmpty()) {
            String name = variable.substring(VARIABLE_PREFIX.length()).toLowerCase(Locale.ROOT);
            properties.put(name.replace("___", "-").replace('_', '.').replace("..", "_"), value);
          }
        });
    return properties;
  }

  /**
   * Refuses a value that Kafka would refuse, with a message that holds no secret.
   *
   * @return false if no client knows the name, which only a plug-in could then read
   */
  public static boolean check(String name, String value) {
    if (RegistrySettings.owns(name) || name.startsWith(StreamsConfig.TOPIC_PREFIX)) {
      return true;
    }
    String plain =
        KafkaSettings.CLIENT_PREFIXES.stream()
            .filter(name::startsWith)
            .map(prefix -> name.substring(prefix.length()))
            .findFirst()
            .orElse(name);
    if (plain.equals(SaslConfigs.SASL_JAAS_CONFIG)) {
      checkJaas(name, value);
    }
    for (ConfigDef definitions : Definitions.ALL) {
      ConfigDef.ConfigKey key = definitions.configKeys().get(plain);
      if (key != null) {
        checkValue(key, name, value);
        return true;
      }
    }
    return false;
  }

  private static void checkValue(ConfigDef.ConfigKey key, String name, String value) {
    // A config provider's placeholder has a type only once a client has filled it in.
    if (value.contains("${") || key.type == ConfigDef.Type.PASSWORD) {
      return;
    }
    try {
      Object parsed = ConfigDef.parseType(name, value, key.type);
      if (key.validator != null) {
        key.validator.ensureValid(name, parsed);
      }
    } catch (ConfigException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Kafka's own message quotes the words around a slip, and those are often the password. */
  private static void checkJaas(String name, String value) {
    if (value.startsWith("${")) {
      return;
    }
    try {
      JaasContext.loadClientContext(Map.of(SaslConfigs.SASL_JAAS_CONFIG, new Password(value)));
    } catch (RuntimeException withSecret) {
      throw new IllegalArgumentException(
          name
              + " must name an allowed login module, in the form:"
              + " MODULE required username=\"NAME\" password=\"SECRET\";");
    }
  }

  /** Loaded only when there is a property to check. */
  private static final class Definitions {
    static final List<ConfigDef> ALL =
        List.of(
            ProducerConfig.configDef(),
            ConsumerConfig.configDef(),
            AdminClientConfig.configDef(),
            StreamsConfig.configDef());
  }
}
