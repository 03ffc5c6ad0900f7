package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Needs;
import dev.banzhaf.Program;
import dev.banzhaf.embedded.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** bin/banzhaf in a small checkout, whose Maven only counts its runs and hands over our classes. */
class LauncherTest {
  @TempDir private Path folder;
  private Path home;

  @BeforeEach
  void checkOut() throws IOException {
    home = folder.resolve("a checkout");
    for (String name : List.of("bin", "schemas", "src/main", "../tools")) {
      Files.createDirectories(home.resolve(name).normalize());
    }
    Files.writeString(home.resolve("pom.xml"), "");
    Files.copy(
        Path.of("bin/banzhaf"), home.resolve("bin/banzhaf"), StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(folder.resolve("tools/banzhaf"), Path.of("../a checkout/bin/banzhaf"));
    Path maven = folder.resolve("tools/mvn");
    Files.writeString(
        maven,
        """
        #!/bin/sh
        echo Maven speaks
        echo run >> "$TEST_FOLDER/builds"
        mkdir -p target/classes
        printf %s "$TEST_CLASSPATH" > target/classpath.txt
        """);
    assertThat(maven.toFile().setExecutable(true)).isTrue();
  }

  /** The script goes by standard input, as this JVM's own locale may not do for an argument. */
  private Program shell(String script) {
    Map<String, String> variables =
        Map.of(
            "PATH",
            folder.resolve("tools") + ":" + System.getenv("PATH"),
            "JAVA_HOME",
            System.getProperty("java.home"),
            "JAVA_OPTS",
            "-XX:TieredStopAtLevel=1",
            "TEST_CLASSPATH",
            System.getProperty("java.class.path"),
            "TEST_FOLDER",
            folder.toString(),
            "LC_ALL",
            "C");
    String input = "cd \"$TEST_FOLDER\"\n" + script;
    return Program.run(variables, input, Needs.program("bash"), "-o", "pipefail");
  }

  @Test
  void itBuildsOnceForTwoAtOnceAndAgainOnlyWhenTheSourceChanges() throws Exception {
    Program run =
        shell(
            """
            export JAVA_OPTS=--version
            banzhaf & banzhaf; wait; banzhaf
            echo "builds: $(grep -c run builds)"
            echo new > 'a checkout/src/main/New.java'; banzhaf
            echo "builds: $(grep -c run builds)"
            """);

    assertThat(run.out().lines().filter(line -> line.startsWith("builds")))
        .containsExactly("builds: 1", "builds: 2");
    assertThat(run.out()).doesNotContain("Maven speaks");
    assertThat(run.err()).contains("Maven speaks");
  }

  @Test
  void aLoginPlugInIsLoadedInACheckoutAndInAnArchive() throws Exception {
    packLoginModule(Files.createDirectory(folder.resolve("plug ins")).resolve("login.jar"));
    String password = "org.apache.kafka.common.security.plain.PlainLoginModule required";
    Map<String, String> sasl =
        Map.of(
            "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms", "PLAIN",
            "sasl.mechanism.inter.broker.protocol", "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
                password + " username=ops password=sesame user_ops=sesame;");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1, sasl)) {
      Program run =
          shell(
              """
              export KAFKA_BOOTSTRAP_SERVERS=%s KAFKA_SECURITY_PROTOCOL=SASL_PLAINTEXT
              export KAFKA_SASL_MECHANISM=PLAIN KAFKA_SASL_JAAS_CONFIG='VaultLogin required;'
              echo '[["x"]]' > q.json
              banzhaf publish q.json; echo "without: $?"
              BANZHAF_PLUGINS='plug ins' banzhaf publish q.json; echo "folder: $?"
              BANZHAF_PLUGINS=gone.jar banzhaf publish q.json; echo "missing: $?"

              mkdir -p archive/bin archive/lib; cp 'a checkout/bin/banzhaf' archive/bin
              IFS=:; for jar in $TEST_CLASSPATH; do ln -s "$jar" "archive/lib/$((++n)).jar"; done
              BANZHAF_PLUGINS=':plug ins/login.jar' archive/bin/banzhaf publish q.json; echo "jar: $?"
              rm -r archive
              """
                  .formatted(broker.bootstrapServers()));

      assertThat(run.out().lines())
          .as(run.err())
          .containsExactly("without: 1", "folder: 0", "missing: 2", "jar: 0");
      assertThat(run.err()).contains("VaultLogin", "BANZHAF_PLUGINS names gone.jar");
    }
  }

  /** A login module that alone knows the password, and is on no class path of the tests. */
  private void packLoginModule(Path jar) throws IOException {
    Path source =
        Files.writeString(
            Files.createDirectory(folder.resolve("source")).resolve("VaultLogin.java"),
            """
            import java.util.Map;
            import javax.security.auth.Subject;
            import javax.security.auth.callback.CallbackHandler;

            public class VaultLogin extends org.apache.kafka.common.security.plain.PlainLoginModule {
              public void initialize(Subject s, CallbackHandler h, Map<String, ?> a, Map<String, ?> b) {
                super.initialize(s, h, a, Map.of("username", "ops", "password", "sesame"));
              }
            }
            """);
    tool("javac", "-proc:none", "-cp", System.getProperty("java.class.path"), source.toString());
    tool("jar", "cf", jar.toString(), "-C", source.getParent().toString(), "VaultLogin.class");
  }

  private static void tool(String name, String... args) {
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, args))
        .isZero();
  }

  @Test
  void namesAreUtf8InAnyLocale() throws Exception {
    Program run = shell("echo '[[\"Zoë\"]]' > café.json; banzhaf explain café.json; rm café.json");

    assertThat(run.out()).startsWith("café: settled").contains("Zoë", "█");
  }

  @Test
  void longOutputIsCutWhenStandardOutputItselfIsATerminal() {
    Needs.program("python3");
    String facts = IntStream.range(0, 25).mapToObj(i -> "[" + i + "]").toList().toString();
    Program run =
        shell(
            """
            echo '%s' > q.json
            both='banzhaf explain --goal exact - < q.json; banzhaf explain --goal exact q.json > piped'
            python3 -c 'import pty, sys; pty.spawn(["bash", "-c", sys.argv[1]])' "$both" < /dev/null
            echo "piped: $(grep -c %% piped)"
            """
                .formatted(facts));

    assertThat(run.output()).contains("and 5 more facts", "piped: 25");
  }

  @Test
  void aClosedPipeEndsItQuietlyAndAFullDiskDoesNot() throws Exception {
    Needs.that(Files.exists(Path.of("/dev/full")), "/dev/full");
    Files.writeString(
        folder.resolve("e.jsonl"), "{\"answer\":\"a\",\"clauses\":[[\"x\"]]}\n".repeat(5_000));

    Program piped =
        shell(
            "JAVA_OPTS=--version banzhaf >/dev/null 2>&1; banzhaf explain --trace e.jsonl | head -n 1");
    assertThat(piped)
        .isEqualTo(
            new Program(0, "a: settled, order proven (1 fact, 1 clause, round 1, offset 0)\n", ""));
    Program full = shell("banzhaf explain --trace e.jsonl > /dev/full");
    assertThat(full.exitCode()).isEqualTo(1);
    assertThat(full.err()).startsWith("banzhaf: cannot write to standard output").hasLineCount(1);
  }
}
