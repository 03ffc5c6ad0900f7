package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.encode;
import static dev.banzhaf.wire.Samples.failure;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.banzhaf.StandInRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Confluent's properties for logging in, against a registry and an issuer that check them. */
class RegistryLoginTest {
  private static final String ME_AND_HUNTER2 = "Basic bWU6aHVudGVyMg==";
  private static final String CLIENT =
      """
      bearer.auth.credentials.source=OAUTHBEARER
      bearer.auth.issuer.endpoint.url=<issuer>
      bearer.auth.client.id=me
      bearer.auth.client.secret=hunter2
      """;

  @AutoClose private final StandInRegistry registry = new StandInRegistry();
  private final List<String> grants = new CopyOnWriteArrayList<>();
  private HttpServer issuer;
  private volatile int issuerStatus = 200;
  private volatile int tokenSeconds = 3600;

  @BeforeEach
  void startIssuer() throws IOException {
    issuer = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    issuer.createContext("/token", this::issue);
    issuer.start();
  }

  @AfterEach
  void stopIssuer() {
    issuer.stop(0);
  }

  @Test
  void aFixedTokenGoesWithItsClusterAndPool() {
    requireCloudToken("t0ken");
    String token = "bearer.auth.credentials.source=STATIC_TOKEN\nbearer.auth.token=t0ken\n";
    String cluster = "schema.registry.bearer.auth.logical.cluster=lsrc-1\n";

    assertThat(encode(wire(token + cluster + "bearer.auth.identity.pool.id=pool-1"))).isNotEmpty();
    assertThat(failure(false, () -> encode(wire(token + cluster))))
        .contains("HTTP 401", "bearer.auth.identity.pool.id")
        .doesNotContain("t0ken");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLIENT + "bearer.auth.scope=a b\nbearer.auth.identity.pool.id=pool-1",
        """
        bearer.auth.credentials.source=SASL_OAUTHBEARER_INHERIT
        sasl.oauthbearer.token.endpoint.url=<issuer>
        sasl.jaas.config=Login required clientId="me" clientSecret="hunter2" scope="a b" \
        extension_identityPoolId="pool-1";""",
        """
        bearer.auth.credentials.source=SASL_OAUTHBEARER_INHERIT
        bearer.auth.identity.pool.id=pool-1
        bearer.auth.scope=a b
        sasl.oauthbearer.token.endpoint.url=<issuer>
        sasl.oauthbearer.client.credentials.client.id=me
        sasl.oauthbearer.client.credentials.client.secret=hunter2
        sasl.oauthbearer.scope=brokers
        sasl.jaas.config=Login required extension_identityPoolId="brokers";"""
      })
  void aTokenIsFetchedWithTheClientsCredentials(String properties) {
    requireCloudToken("token-1");

    assertThat(encode(wire(properties + "\nbearer.auth.logical.cluster=lsrc-1"))).isNotEmpty();
    assertThat(grants).containsExactly("grant_type=client_credentials&scope=a+b");
  }

  @Test
  void aTokenIsKeptUntilItIsRefusedOrRunsOut() {
    Wire wire = wire(CLIENT);
    wire.eventEncoder(Format.AVRO, "a");
    wire.eventEncoder(Format.AVRO, "b");
    assertThat(grants).hasSize(1);

    tokenSeconds = 0;
    registry.requireAuthorization("Bearer token-2");
    wire.eventEncoder(Format.AVRO, "c");
    assertThat(grants).hasSize(2);

    registry.requireAuthorization("Bearer token-3");
    wire.eventEncoder(Format.AVRO, "d");
    assertThat(registry.requests()).filteredOn(line -> line.contains("d-value")).hasSize(1);
  }

  @Test
  void anIssuersOutageMayPassButItsRefusalIsFinal() {
    assertThat(failure(false, () -> encode(wire(CLIENT.replace("hunter2", "hunter3")))))
        .contains("the token issuer at http://127.0.0.1", "HTTP 401, invalid_client")
        .doesNotContain("hunter");

    issuerStatus = 503;
    assertThat(failure(true, () -> encode(wire(CLIENT)))).contains("token issuer", "HTTP 503");
    assertThat(registry.requests()).isEmpty();
  }

  @Test
  void thePasswordOfTheBrokersIsInheritedEvenFromAConfigProvider(@TempDir Path folder)
      throws IOException {
    registry.requireAuthorization(ME_AND_HUNTER2);
    Path secrets = Files.writeString(folder.resolve("secrets"), "password=hunter2");
    String properties =
        """
        basic.auth.credentials.source=SASL_INHERIT
        config.providers=file
        config.providers.file.class=org.apache.kafka.common.config.provider.FileConfigProvider
        sasl.jaas.config=Login required username="me" password="%s";""";

    assertThat(encode(wire(properties.formatted("hunter2")))).isNotEmpty();
    assertThat(encode(wire(properties.formatted("${file:" + secrets + ":password}")))).isNotEmpty();
    assertThat(failure(false, () -> encode(wire(properties.formatted("hunter3")))))
        .contains("sasl.jaas.config")
        .doesNotContain("hunter");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          basic.auth.credentials.source=SASL_INHERIT | sasl.jaas.config=Login hunter2; | missing or not valid
          basic.auth.credentials.source=SASL_INHERIT | sasl.jaas.config=Login required a=hunter2; | no username
          bearer.auth.credentials.source=OAUTHBEARER | bearer.auth.client.secret=hunter2 | needs bearer.auth.issuer
          bearer.auth.credentials.source=CUSTOM | bearer.auth.token=hunter2 | must be STATIC_TOKEN or
          bearer.auth.token=hunter2 | basic.auth.user.info=me:hunter2 | not both
          bearer.auth.token=hunter2 | bearer.auth.logical.cluster=a b | printable ASCII
          """)
  void refusesSettingsThatCannotWorkAndShowsNoSecret(String one, String other, String cause) {
    assertThatThrownBy(() -> wire(one + "\n" + other))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }

  private void requireCloudToken(String token) {
    registry.requireAuthorization("Bearer " + token);
    registry.requireHeader("target-sr-cluster", "lsrc-1");
    registry.requireHeader("Confluent-Identity-Pool-Id", "pool-1");
  }

  private Wire wire(String properties) {
    String url = "http://127.0.0.1:" + issuer.getAddress().getPort() + "/token?tenant=1";
    return Samples.wire(
        registry.url(),
        properties
            .replace("<issuer>", url)
            .lines()
            .flatMap(line -> Arrays.stream(line.split("=", 2)))
            .toArray(String[]::new));
  }

  private void issue(HttpExchange exchange) throws IOException {
    try (exchange) {
      grants.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
      boolean known = ME_AND_HUNTER2.equals(exchange.getRequestHeaders().getFirst("Authorization"));
      String body =
          known
              ? "{'access_token':'token-%s','expires_in':%s}".formatted(grants.size(), tokenSeconds)
              : "{'error':'invalid_client','error_description':'not hunter3'}";
      exchange.sendResponseHeaders(known ? issuerStatus : 401, 0);
      exchange.getResponseBody().write(Samples.json(body).getBytes(UTF_8));
    }
  }
}
