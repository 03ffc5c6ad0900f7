package dev.banzhaf.wire;

import static dev.banzhaf.TestCertificate.PASSWORD;
import static dev.banzhaf.wire.Samples.EVENT;
import static dev.banzhaf.wire.Samples.encode;
import static dev.banzhaf.wire.Samples.failure;
import static dev.banzhaf.wire.Samples.wire;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.StandInRegistry;
import dev.banzhaf.TestBroker;
import dev.banzhaf.TestCertificate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaRegistryTest {
  @AutoClose private final StandInRegistry registry = new StandInRegistry();

  @Test
  void registersThePublishedFileUnderTheTopicsSubject() throws IOException {
    registry.register("other", "\"string\"");

    assertThat(encode(wire(registry.url()))).startsWith(0, 0, 0, 0, 2);
    assertThat(registry.subjects()).containsExactlyInAnyOrder("other", "events-value");
    assertThat(registry.schema(2))
        .isEqualTo(Files.readString(Path.of("schemas/lineage-event.avsc")));
  }

  @Test
  void asksOnceAndThenOutlivesAnOutage() throws UnreadableException {
    Wire wire = wire(registry.url());
    wire.decodeEvent(encode(wire));
    registry.failWith(503, "");

    assertThat(wire.decodeEvent(encode(wire))).isEqualTo(EVENT);
    assertThat(registry.requests())
        .containsExactly("POST /subjects/events-value/versions", "GET /schemas/ids/1");
  }

  @Test
  void onlyLooksUpWhenRegistrationIsOff() {
    Wire wire = wire(registry.url(), "auto.register.schemas", "false");

    assertThat(failure(false, () -> encode(wire)))
        .contains("events-value", "schemas/lineage-event.avsc", "auto.register.schemas=true");
    assertThat(registry.subjects()).isEmpty();

    registry.register("events-value", PublishedSchema.EVENT.text());
    assertThat(encode(wire)).startsWith(0, 0, 0, 0, 1);
  }

  @Test
  void anIncompatibleSchemaIsNotWorthARetry() {
    registry.failWith(409, "{\"error_code\":409,\"message\":\"Schema is incompatible\"}");

    assertThat(failure(false, () -> encode(wire(registry.url()))))
        .contains("events-value", "HTTP 409 (Schema is incompatible)");
  }

  @Test
  void anUnknownIdIsARefusalUntilItIsGivenOut() throws UnreadableException {
    byte[] record;
    try (StandInRegistry another = new StandInRegistry()) {
      record = encode(wire(another.url()));
    }
    Wire wire = wire(registry.url());

    assertThatThrownBy(() -> wire.decodeEvent(record))
        .isInstanceOf(UnreadableException.class)
        .hasMessage("unknown schema: the registry has no schema with id 1");
    assertThatThrownBy(() -> wire.decodeEvent(new byte[] {0, -1, -1, -1, -1}))
        .isInstanceOf(UnreadableException.class);
    encode(wire);
    assertThat(wire.decodeEvent(record)).isEqualTo(EVENT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          500 | {"error_code":50001,"message":"Error in the backend data store"}
          503 | ''
          429 | ''
          404 | <html>no such upstream</html>
          404 | {"error_code":404,"message":"HTTP 404 Not Found"}
          200 | <html>down for maintenance</html>
          302 | ''
          """)
  void anOutageIsNeverARefusal(int status, String body) throws UnreadableException {
    byte[] record = encode(wire(registry.url()));
    Wire wire = wire(registry.url());
    registry.failWith(status, body);

    assertThat(failure(true, () -> wire.decodeEvent(record))).contains(registry.url(), "" + status);

    registry.recover();
    assertThat(wire.decodeEvent(record)).isEqualTo(EVENT);
  }

  @Test
  void triesTheNextServerWhenOneIsDown() throws UnreadableException {
    String down = "http://127.0.0.1:" + TestBroker.freePort();
    Wire both = wire(down + ", " + registry.url() + "/");

    assertThat(both.decodeEvent(encode(both))).isEqualTo(EVENT);
    assertThat(failure(true, () -> encode(wire(down.replace("//", "//me:hunter2@")))))
        .isEqualTo("the schema registry at " + down + " cannot be reached");
  }

  @Test
  void sendsAPasswordFromThePropertyOrTheUrl() {
    registry.requireAuthorization("Basic bWU6cEBzcw=="); // me:p@ss

    assertThat(encode(wire(registry.url(), "basic.auth.user.info", "me:p@ss"))).isNotEmpty();
    assertThat(encode(wire(registry.url().replace("//", "//me:p%40ss@")))).isNotEmpty();
    assertThat(failure(false, () -> encode(wire(registry.url().replace("//", "//me:hunter2@")))))
        .contains("HTTP 401", "basic.auth.user.info")
        .doesNotContain("hunter2");
  }

  @Test
  void sendsABearerTokenAndRejectsNoRecordWithoutIt() {
    registry.requireAuthorization("Bearer t0ken");
    byte[] record = encode(wire(registry.url(), "bearer.auth.token", "t0ken"));

    assertThat(failure(false, () -> wire(registry.url()).decodeEvent(record))).contains("HTTP 401");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "me:hunter2@localhost:8081",
        "ftp://me:hunter2@localhost",
        "http://me:hunter2 x@localhost",
        "http://me:1/hunter2@localhost",
        "http://me:hunter2#@localhost"
      })
  void refusesABadUrlWithoutRepeatingIt(String url) {
    assertThatThrownBy(() -> wire(url))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("http://host:8081")
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }

  @Test
  void saysWhyAContainersNameMayNotDo() {
    assertThatThrownBy(() -> wire("http://schema_registry:8081"))
        .hasMessageContaining("underscore");
  }

  @Test
  void trustsACertificateOnlyThroughTheTrustStore(@TempDir Path folder) throws Exception {
    Path store = TestCertificate.store(folder);
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    String[] trust = {
      "schema.registry.ssl.truststore.location",
      store.toString(),
      "schema.registry.ssl.truststore.password",
      PASSWORD
    };

    try (StandInRegistry secure = new StandInRegistry(tls)) {
      Wire wire = wire(secure.url(), trust);
      assertThat(wire.decodeEvent(encode(wire))).isEqualTo(EVENT);
      assertThat(failure(false, () -> encode(wire(secure.url())))).contains("is not trusted");
      String otherName = secure.url().replace("127.0.0.1", "localhost");
      assertThat(failure(false, () -> encode(wire(otherName, trust)))).contains("is not trusted");
    }
  }
}
