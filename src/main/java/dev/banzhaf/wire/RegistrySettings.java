package dev.banzhaf.wire;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/** The registry's settings, under the names that Confluent's serializers give them. */
public final class RegistrySettings {
  public static final String URL = "schema.registry.url";

  private static final String PREFIX = "schema.registry.";
  private static final String AUTO_REGISTER = "auto.register.schemas";

  /** One server. The address holds no credentials, so it may be shown. */
  static final class Endpoint {
    final String address;
    final @Nullable String userInfo;

    Endpoint(URI url) {
      address = address(url);
      userInfo = url.getUserInfo();
    }
  }

  private final Map<String, String> properties = new HashMap<>();

  /** Fills in the placeholders of config providers, as Kafka's clients do. */
  RegistrySettings(Map<String, String> given) {
    try {
      new AbstractConfig(new ConfigDef(), given, false)
          .originals()
          .forEach((name, value) -> properties.put(name, String.valueOf(value)));
    } catch (KafkaException e) {
      throw new IllegalArgumentException("config.providers: " + e.getMessage(), e);
    }
  }

  /** Whether this property is the registry's, and so is not for Kafka's clients. */
  public static boolean owns(String name) {
    return name.startsWith(PREFIX)
        || name.equals(AUTO_REGISTER)
        || RegistryLogin.PROPERTIES.contains(name);
  }

  boolean autoRegister() {
    return choice(AUTO_REGISTER, "true", "false").equals("true");
  }

  List<Endpoint> endpoints() {
    List<Endpoint> endpoints = new ArrayList<>();
    for (String url : properties.getOrDefault(URL, "").split(",", -1)) {
      endpoints.add(new Endpoint(parse(url.strip(), "the schema registry's URL", false)));
    }
    return endpoints;
  }

  /** A client with what {@code schema.registry.ssl.*} sets up. */
  Http http() {
    return http(startingWith(PREFIX), PREFIX);
  }

  /**
   * A client with the {@code ssl.*} among these options, or with the JVM's own trust.
   *
   * @param prefix goes in front of an option's name in a message
   */
  static Http http(Map<String, String> options, String prefix) {
    Map<String, String> ssl = new HashMap<>(options);
    ssl.keySet().removeIf(name -> !name.startsWith("ssl."));
    String trustStore = prefix + "ssl.truststore.location";
    if (ssl.isEmpty()) {
      return new Http(null, trustStore);
    }
    // Kafka's factory reads JKS, PKCS12 and PEM under the very names that users know.
    try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
      factory.configure(new ConfigDef().withClientSslSupport().parse(ssl));
      return new Http(factory.sslContext(), trustStore);
    } catch (KafkaException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new IllegalArgumentException(prefix + "ssl.*: " + cause.getMessage(), e);
    }
  }

  /** The properties with this prefix, under the rest of their names. */
  Map<String, String> startingWith(String prefix) {
    Map<String, String> found = new HashMap<>();
    properties.forEach(
        (name, value) -> {
          if (name.startsWith(prefix)) {
            found.put(name.substring(prefix.length()), value);
          }
        });
    return found;
  }

  /** A URL without what may be secret. */
  static String address(URI url) {
    String authority = url.getRawAuthority();
    return url.getScheme()
        + "://"
        + authority.substring(authority.lastIndexOf('@') + 1)
        + url.getRawPath().replaceAll("/+$", "");
  }

  static URI parse(String url, String what, boolean mayHaveQuery) {
    // The URL may hold a password, so neither it nor the parser's message is repeated.
    IllegalArgumentException refusal =
        new IllegalArgumentException(
            what
                + " must look like http://host:8081 or https://host, with no"
                + " underscore in the host and any password percent-encoded");
    try {
      URI uri = new URI(url);
      if (uri.getHost() == null
          || uri.getPort() > 0xFFFF
          || uri.getRawPath().contains("@")
          || (uri.getRawQuery() != null && !mayHaveQuery)
          || uri.getRawFragment() != null
          || !String.valueOf(uri.getScheme()).matches("(?i)https?")) {
        throw refusal;
      }
      return uri;
    } catch (URISyntaxException e) {
      throw refusal;
    }
  }

  /** The allowed value that a property has in any letter case; the first if it is not set. */
  String choice(String name, String... allowed) {
    String given = get(name);
    return Stream.of(allowed)
        .filter(value -> given == null || value.equalsIgnoreCase(given.strip()))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException(name + " must be " + String.join(" or ", allowed)));
  }

  @Nullable String get(String name) {
    String value = properties.getOrDefault(PREFIX + name, properties.getOrDefault(name, ""));
    return value.isBlank() ? null : value;
  }
}
