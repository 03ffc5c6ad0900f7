package dev.banzhaf.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.wire.RegistrySettings.Endpoint;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.JaasContext;
import org.jspecify.annotations.Nullable;

/** The headers that say who asks the registry, from the properties of Confluent's client. */
final class RegistryLogin {
  private static final String BASIC_SOURCE = "basic.auth.credentials.source";
  private static final String USER_INFO = "basic.auth.user.info";
  private static final String BEARER_SOURCE = "bearer.auth.credentials.source";
  private static final String TOKEN = "bearer.auth.token";
  private static final String CLUSTER = "bearer.auth.logical.cluster";
  private static final String POOL = "bearer.auth.identity.pool.id";
  private static final String ISSUER = "bearer.auth.issuer.endpoint.url";
  private static final String CLIENT_ID = "bearer.auth.client.id";
  private static final String SECRET = "bearer.auth.client.secret";
  private static final String SCOPE = "bearer.auth.scope";

  /** The last three tune how Confluent's client looks into a token, which this one never does. */
  static final Set<String> PROPERTIES =
      Set.of(
          BASIC_SOURCE,
          USER_INFO,
          BEARER_SOURCE,
          TOKEN,
          CLUSTER,
          POOL,
          ISSUER,
          CLIENT_ID,
          SECRET,
          SCOPE,
          "bearer.auth.scope.claim.name",
          "bearer.auth.sub.claim.name",
          "bearer.auth.cache.expiry.buffer.seconds");

  private final RegistrySettings settings;
  private final Map<String, String> bearerHeaders = new HashMap<>();
  private final @Nullable String userInfo;
  private final @Nullable String token;
  private final @Nullable TokenIssuer issuer;
  private final boolean inheritsPassword;

  /** The options of the login to the brokers, if the token is to come from there. */
  private final Map<String, String> inherited;

  RegistryLogin(RegistrySettings settings, Http http) {
    this.settings = settings;
    String basic = settings.choice(BASIC_SOURCE, "URL", "USER_INFO", "SASL_INHERIT");
    String bearer =
        settings.choice(BEARER_SOURCE, "STATIC_TOKEN", "OAUTHBEARER", "SASL_OAUTHBEARER_INHERIT");
    inheritsPassword = basic.equals("SASL_INHERIT");
    boolean inheritsClient = bearer.equals("SASL_OAUTHBEARER_INHERIT");
    inherited = inheritsClient ? brokerLogin(BEARER_SOURCE) : Map.of();
    userInfo = inheritsPassword ? brokerPassword() : settings.get(USER_INFO);
    boolean fixed = bearer.equals("STATIC_TOKEN");
    token = fixed ? headerValue(TOKEN, settings.get(TOKEN)) : null;
    issuer = fixed ? null : issuer(inheritsClient, http);
    boolean hasPassword =
        userInfo != null || settings.endpoints().stream().anyMatch(url -> url.userInfo != null);
    if (hasPassword && (token != null || issuer != null)) {
      throw new IllegalArgumentException(
          "give the schema registry a password or "
              + (fixed ? TOKEN : BEARER_SOURCE)
              + ", not both");
    }
    bearerHeaders.put("target-sr-cluster", headerValue(CLUSTER, settings.get(CLUSTER)));
    bearerHeaders.put(
        "Confluent-Identity-Pool-Id",
        headerValue(POOL, first(settings.get(POOL), inherited.get("extension_identityPoolId"))));
    bearerHeaders.values().removeIf(Objects::isNull);
  }

  void sign(HttpRequest.Builder request, Endpoint endpoint) {
    String bearer = issuer == null ? token : issuer.token();
    String password = userInfo == null ? endpoint.userInfo : userInfo;
    if (bearer != null) {
      request.header("Authorization", "Bearer " + bearer);
      bearerHeaders.forEach(request::header);
    } else if (password != null) {
      request.header("Authorization", basic(password));
    }
  }

  /** Drops a token that was refused, and says whether another can be had. */
  boolean renew() {
    if (issuer != null) {
      issuer.forget();
    }
    return issuer != null;
  }

  /** What to check when the registry refuses access. */
  String settingsInUse() {
    if (token != null || issuer != null) {
      return (issuer == null ? TOKEN : "the client's rights") + ", " + CLUSTER + " and " + POOL;
    }
    return inheritsPassword
        ? "the username and password of " + SaslConfigs.SASL_JAAS_CONFIG
        : USER_INFO + " or " + BEARER_SOURCE + " and " + TOKEN;
  }

  static String basic(String userInfo) {
    return "Basic " + Base64.getEncoder().encodeToString(userInfo.getBytes(UTF_8));
  }

  static boolean fitsHeader(String value) {
    return value.matches("[!-~]+");
  }

  private TokenIssuer issuer(boolean inherits, Http http) {
    Map<String, String> kafka = inherits ? settings.startingWith("sasl.oauthbearer.") : Map.of();
    String url = first(settings.get(ISSUER), kafka.get("token.endpoint.url"));
    String id =
        first(
            settings.get(CLIENT_ID),
            kafka.get("client.credentials.client.id"),
            inherited.get("clientId"));
    String secret =
        first(
            settings.get(SECRET),
            kafka.get("client.credentials.client.secret"),
            inherited.get("clientSecret"));
    if (url == null || id == null || secret == null) {
      throw new IllegalArgumentException(
          "%s needs %s%s"
              .formatted(
                  BEARER_SOURCE,
                  url == null ? ISSUER : id == null ? CLIENT_ID : SECRET,
                  inherits ? ", as the login to the brokers does not give it" : ""));
    }
    return new TokenIssuer(
        inherits ? RegistrySettings.http(inherited, "the option ") : http,
        RegistrySettings.parse(url, "the token issuer's URL", true),
        id,
        secret,
        first(settings.get(SCOPE), kafka.get("scope"), inherited.get("scope")));
  }

  private String brokerPassword() {
    Map<String, String> options = brokerLogin(BASIC_SOURCE);
    if (!options.containsKey("username") || !options.containsKey("password")) {
      throw new IllegalArgumentException(
          BASIC_SOURCE
              + " is SASL_INHERIT, but the login to the brokers has no username and password");
    }
    return options.get("username") + ":" + options.get("password");
  }

  /** The options of {@code sasl.jaas.config}, or of the JVM's own login file. */
  private Map<String, String> brokerLogin(String source) {
    String name = SaslConfigs.SASL_JAAS_CONFIG;
    String jaas = settings.get(name);
    Map<String, String> options = new HashMap<>();
    try {
      JaasContext.loadClientContext(jaas == null ? Map.of() : Map.of(name, new Password(jaas)))
          .configurationEntries()
          .get(0)
          .getOptions()
          .forEach((option, value) -> options.put(option, String.valueOf(value)));
      return options;
    } catch (RuntimeException withSecret) {
      throw new IllegalArgumentException(
          source + " inherits the login to the brokers, but " + name + " is missing or not valid");
    }
  }

  private static @Nullable String headerValue(String name, @Nullable String value) {
    if (value != null && !fitsHeader(value.strip())) {
      throw new IllegalArgumentException(name + " must be printable ASCII with no spaces");
    }
    return value == null ? null : value.strip();
  }

  private static @Nullable String first(@Nullable String... values) {
    return Stream.of(values)
        .filter(value -> value != null && !value.isBlank())
        .map(String::strip)
        .findFirst()
        .orElse(null);
  }
}
