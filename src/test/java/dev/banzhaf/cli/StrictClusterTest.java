package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.SideBySide;
import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcess;
import dev.banzhaf.embedded.EmbeddedBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clusters that are set up in another way than the embedded broker. */
class StrictClusterTest {
  @TempDir Path folder;

  /** Refuses what a managed service might. Public because the broker makes it by its name. */
  public static final class Managed implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata topic) {
      if (topic.topic().startsWith("banned-")) {
        throw new PolicyViolationException("not that name");
      }
      if (!topic.topic().startsWith("__")
          && (topic.configs().containsKey("segment.bytes")
              || topic.configs().containsKey("retention.bytes"))) {
        throw new PolicyViolationException("not that setting");
      }
    }

    @Override
    public void configure(Map<String, ?> config) {}

    @Override
    public void close() {}
  }

  @Test
  @SideBySide
  void aSettingThatIsRefusedIsLeftOutAndTheOthersStay() throws Exception {
    try (EmbeddedBroker broker = broker("create.topic.policy.class.name", Managed.class.getName());
        TestProcess run = run(broker);
        Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
      String servers = "--bootstrap-servers=" + broker.bootstrapServers();
      run.awaitLog("ready for events");
      assertThat(Cli.run("publish", lineage(), servers).exitCode()).isZero();

      assertThat(Cli.run("watch", "--until-settled", servers).out()).contains("q: settled");
      assertThat(run.log()).contains("created attribution-topk without {segment.bytes=");
      assertThat(config(admin, "attribution-topk").get("cleanup.policy").value())
          .isEqualTo("compact");
      assertThat(config(admin, "lineage-events").get("retention.ms").source())
          .hasToString("DYNAMIC_TOPIC_CONFIG");
      Cli refused = Cli.run("publish", lineage(), servers, "--topic-prefix=banned-");
      assertThat(refused.exitCode()).isOne();
      assertThat(refused.err()).contains("create the topic banned-lineage-events: not that name");
    }
  }

  @ParameterizedTest
  @SideBySide
  @ValueSource(
      strings = {"transaction.state.log.replication.factor", "offsets.topic.replication.factor"})
  void tooFewBrokersForAnInternalTopicNameItsSetting(String setting) throws Exception {
    try (EmbeddedBroker broker = broker(setting, "3");
        TestProcess patient = run(broker);
        TestProcess stopped = run(broker)) {
      stopped.awaitLog(setting + " is 3");
      assertThat(stopped.terminate()).isZero();

      assertThat(patient.awaitExit()).isOne();
      assertThat(patient.log())
          .containsPattern("banzhaf: the cluster cannot .*" + setting + " is 3")
          .doesNotContain("waiting for a broker", "waiting for the broker");
    }
  }

  @Test
  @SideBySide
  void publishAsksForTheReplicasThatItWasGiven() throws Exception {
    String prefix = TestBroker.newPrefix();
    Cli publish =
        Cli.run(
            "publish",
            lineage(),
            "--bootstrap-servers=" + TestBroker.bootstrapServers(),
            "--topic-prefix=" + prefix,
            "-Xreplication.factor=3");

    assertThat(publish.exitCode()).isOne();
    assertThat(publish.err()).contains(prefix + "lineage-events", "replication factor of 3");
  }

  private EmbeddedBroker broker(String name, String value) {
    return EmbeddedBroker.start(folder.resolve("broker"), 0, 1, Map.of(name, value));
  }

  private TestProcess run(EmbeddedBroker broker) throws Exception {
    return TestProcess.start(
        folder,
        "run",
        "--bootstrap-servers=" + broker.bootstrapServers(),
        "--http-port=0",
        "--data-dir=" + Files.createTempDirectory(folder, "data"));
  }

  private Path lineage() throws Exception {
    return Files.writeString(folder.resolve("q.json"), "{\"answer\":\"q\",\"clauses\":[[\"x\"]]}");
  }

  private static Config config(Admin admin, String topic) throws Exception {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    return admin.describeConfigs(List.of(resource)).all().get().get(resource);
  }
}
