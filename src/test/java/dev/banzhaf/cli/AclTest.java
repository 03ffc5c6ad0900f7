package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.SideBySide;
import dev.banzhaf.TestProcess;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.embedded.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker with an authorizer, which grants what the table in the operators' page lists. */
class AclTest {
  private static final Pattern ROW =
      Pattern.compile("(?m)^\\| (Topic|Group|TransactionalId) \\| `([^`*]+)(\\*?)`.*\\| (.*) \\|$");

  @TempDir Path folder;
  @AutoClose private EmbeddedBroker broker;

  @BeforeEach
  void startBroker() {
    broker =
        EmbeddedBroker.start(
            folder.resolve("broker"),
            0,
            1,
            Map.of(
                "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "sasl.mechanism.inter.broker.protocol", "PLAIN",
                "listener.name.client.plain.sasl.jaas.config",
                    login("root") + " user_root=\"pw\" user_app=\"pw\";",
                "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "super.users", "User:root;User:ANONYMOUS"));
  }

  @Test
  @SideBySide
  void theDocumentedOnesServeTheProcessorAndItsDashboard() throws Exception {
    grant(documented());

    try (TestProcess run = runAndSettleAnAnswer()) {
      await()
          .atMost(TestProcessor.PATIENCE)
          .until(() -> run.get("/api/answers").body().contains("\"q\""));
      for (String path : List.of("/api/rejects", "/api/history?id=q")) {
        await().atMost(TestProcessor.PATIENCE).until(() -> run.get(path).statusCode() == 200);
      }
      assertThat(run.terminate()).isZero();
      assertThat(run.log().lines()).as("starting, ready, stopping, and no more").hasSize(3);
    }
  }

  @Test
  @SideBySide
  void withTheLeastItWorksAndWarnsOnce() throws Exception {
    List<AclBinding> least = documented();
    least.removeIf(acl -> acl.entry().operation() == AclOperation.DESCRIBE_CONFIGS);
    least.removeIf(
        acl ->
            acl.entry().operation() == AclOperation.READ
                && acl.pattern().name().matches("attribution-.*|lineage-rejects"));
    grant(least);

    try (TestProcess run = runAndSettleAnAnswer()) {
      String warning = "The dashboard cannot read attribution-topk";
      assertThat(run.get("/api/answers").statusCode()).isEqualTo(503);
      run.awaitLog(warning);

      await()
          .during(Duration.ofSeconds(4))
          .atMost(Duration.ofSeconds(10))
          .until(() -> run.log().lines().filter(line -> line.contains("topk")).count() == 1);
      assertThat(run.log()).containsOnlyOnce("grant DescribeConfigs");
    }
  }

  private TestProcess runAndSettleAnAnswer() throws IOException {
    TestProcess run =
        TestProcess.start(
            folder, "run", as("app"), "--http-port=0", "--data-dir=" + folder.resolve("data"));
    try {
      run.awaitLog("ready for events");
      Path file =
          Files.writeString(folder.resolve("q.json"), "{\"answer\":\"q\",\"clauses\":[[\"x\"]]}");
      assertThat(Cli.run("publish", file, as("root")).exitCode()).isZero();
      assertThat(Cli.run("watch", "--until-settled", as("root")).out()).contains("q: settled");
      return run;
    } catch (IOException | RuntimeException | AssertionError e) {
      run.close();
      throw e;
    }
  }

  /** With the right to create each topic, as the page says to add. */
  private static List<AclBinding> documented() throws IOException {
    List<AclBinding> acls = new ArrayList<>();
    for (Matcher row = ROW.matcher(Files.readString(Path.of("docs/operators.md"))); row.find(); ) {
      ResourceType type = ResourceType.fromString(snake(row.group(1)));
      PatternType kind = row.group(3).isEmpty() ? PatternType.LITERAL : PatternType.PREFIXED;
      String operations = row.group(4) + (type == ResourceType.TOPIC ? ", Create" : "");
      for (String operation : operations.split(", ")) {
        acls.add(
            new AclBinding(
                new ResourcePattern(type, row.group(2), kind),
                new AccessControlEntry(
                    "User:app",
                    "*",
                    AclOperation.fromString(snake(operation)),
                    AclPermissionType.ALLOW)));
      }
    }
    return acls;
  }

  private static String snake(String camel) {
    return camel.replaceAll("(?<=.)(?=[A-Z])", "_");
  }

  private void grant(List<AclBinding> acls) throws Exception {
    try (Admin admin = Admin.create(new HashMap<String, Object>(client("root")))) {
      admin.createAcls(acls).all().get();
      await()
          .atMost(TestProcessor.PATIENCE)
          .until(() -> admin.describeAcls(AclBindingFilter.ANY).values().get().containsAll(acls));
    }
  }

  private String as(String user) throws IOException {
    List<String> lines = client(user).entrySet().stream().map(Object::toString).toList();
    return "--kafka-config=" + Files.write(folder.resolve(user + ".properties"), lines);
  }

  private Map<String, String> client(String user) {
    return Map.of(
        "bootstrap.servers",
        broker.bootstrapServers(),
        "security.protocol",
        "SASL_PLAINTEXT",
        "sasl.mechanism",
        "PLAIN",
        "sasl.jaas.config",
        login(user) + ";");
  }

  private static String login(String user) {
    return "org.apache.kafka.common.security.plain.PlainLoginModule required"
        + " username=\"%s\" password=\"pw\"".formatted(user);
  }
}
