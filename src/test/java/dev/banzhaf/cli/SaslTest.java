package dev.banzhaf.cli;

import static dev.banzhaf.TestCertificate.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Program;
import dev.banzhaf.TestCertificate;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.embedded.EmbeddedBroker;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.ProcessorSettings;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A broker that wants TLS and a password, which reaches each command in another way. */
@Timeout(300)
class SaslTest {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required"
          + " username=\"ops\" password=\"hunter2\"";

  @TempDir private Path folder;

  @Test
  void eventsGoInAndUpdatesComeOutAndNoPasswordIsShown() throws IOException {
    String store = TestCertificate.store(folder).toString();
    try (EmbeddedBroker broker = startBroker(store)) {
      Map<String, String> client =
          Map.of(
              "bootstrap.servers",
              broker.bootstrapServers(),
              "security.protocol",
              "SASL_SSL",
              "ssl.truststore.location",
              store,
              "ssl.truststore.password",
              PASSWORD,
              "sasl.mechanism",
              "PLAIN",
              "sasl.jaas.config",
              LOGIN.replace("hunter2", "hunter3") + ";");
      String file = "--kafka-config=" + save(client);

      Cli refused = Cli.run("watch", file);
      assertThat(refused.exitCode()).isEqualTo(1);
      assertThat(refused.err()).contains("Invalid username or password").doesNotContain("hunter");

      Cli otherName = Cli.run("watch", file, "--bootstrap-servers=localhost:" + broker.port());
      assertThat(otherName.exitCode()).isEqualTo(1);
      assertThat(otherName.err()).contains("SSL handshake failed", "matching localhost");

      Program published =
          Program.run(
              Map.of("KAFKA_SASL_JAAS_CONFIG", LOGIN + ";"),
              "{\"answer\":\"q\",\"clauses\":[[\"x\",\"y\"],[\"x\",\"z\"]]}",
              Program.java(Main.class.getName(), "publish", "-", "--verbose", file));
      assertThat(published.output()).isEmpty();
      assertThat(published.err())
          .contains("sasl.jaas.config = [hidden]")
          .doesNotContain("hunter", PASSWORD);

      try (AttributionService processor = startProcessor(client)) {
        String login = "-Xsasl.jaas.config=" + LOGIN + ";";
        Cli watched = Cli.run("watch", "--until-settled", "--json", file, login);
        assertThat(watched.json().get(0).findValuesAsText("fact")).containsExactly("x", "y", "z");
      }
    }
  }

  private EmbeddedBroker startBroker(String store) {
    Map<String, String> config =
        Map.of(
            "listener.security.protocol.map",
            "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT",
            "ssl.keystore.location",
            store,
            "ssl.keystore.password",
            PASSWORD,
            "ssl.truststore.location",
            store,
            "ssl.truststore.password",
            PASSWORD,
            "sasl.enabled.mechanisms",
            "PLAIN",
            "sasl.mechanism.inter.broker.protocol",
            "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
            LOGIN + " user_ops=\"hunter2\";");
    return EmbeddedBroker.start(folder.resolve("broker"), 0, 1, config);
  }

  private AttributionService startProcessor(Map<String, String> client) {
    return TestProcessor.start(
        new KafkaSettings(client, TestProcessor.PATIENCE).with("sasl.jaas.config", LOGIN + ";"),
        Topics.of(""),
        ProcessorSettings.of(Settings.DEFAULT, Format.AVRO, folder.resolve("state")));
  }

  private Path save(Map<String, String> client) throws IOException {
    Properties properties = new Properties();
    properties.putAll(client);
    Path file = folder.resolve("client.properties");
    try (Writer out = Files.newBufferedWriter(file)) {
      properties.store(out, null);
    }
    return file;
  }
}
