package dev.banzhaf.source.sql.database;

import static dev.banzhaf.source.sql.TestPostgres.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Program;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.cli.Main;
import dev.banzhaf.source.sql.TestPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PasswordTest {
  private static void assertFailsQuietly(int exitCode, String message, Object... arguments) {
    Cli run = Cli.run(arguments);

    assertThat(run.err()).contains(message);
    assertThat(run.out() + run.err()).doesNotContain(PASSWORD.substring(0, 5));
    assertThat(run.exitCode()).isEqualTo(exitCode);
  }

  private static void assertUrlFailsQuietly(int exitCode, String message, String url) {
    assertFailsQuietly(exitCode, message, "query", "SELECT 1", "--jdbc", url);
  }

  @Test
  void noFailureToConnectShowsIt() throws IOException {
    String server = TestPostgres.address("postgres");
    String user = "?user=tester&password=" + PASSWORD;

    assertUrlFailsQuietly(1, "authentication failed", server + user + "x");
    assertUrlFailsQuietly(1, "does not exist", TestPostgres.url("nowhere"));
    assertUrlFailsQuietly(1, "does not exist", server + ";password=" + PASSWORD.repeat(9) + user);
    assertUrlFailsQuietly(2, "sslmode", server + user + "&sslmode=x;password=" + PASSWORD);
    assertUrlFailsQuietly(2, "expected jdbc:postgresql:", server + user + "%");
    assertUrlFailsQuietly(
        2, "expected jdbc:postgresql:", server.replace("//", "//me:" + PASSWORD + "@"));
    try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String url = "jdbc:postgresql://127.0.0.1:" + mute.getLocalPort() + "/db" + user;
      assertUrlFailsQuietly(1, "cannot connect", url + "&socketTimeout=1&sslmode=disable");
    }
  }

  @Test
  void noFaultInAUriShowsIt() {
    String host = "@" + TestPostgres.hostAndPort();
    String start = "postgresql://tester:" + PASSWORD;

    assertUrlFailsQuietly(1, "authentication failed", start + "x" + host + "/postgres");
    assertUrlFailsQuietly(1, "does not exist", start + host + "/" + PASSWORD);
    for (String unescaped : List.of("%", "/", "?", "?a=")) {
      assertUrlFailsQuietly(2, "--jdbc: ", start + unescaped + PASSWORD + host + "/postgres");
    }
    assertUrlFailsQuietly(2, "expected jdbc:sqlite:", "mysql://me:" + PASSWORD + host);
    assertUrlFailsQuietly(2, "expected jdbc:sqlite:", "dbname=shop password=" + PASSWORD);
  }

  @Test
  void noWrongUsageShowsIt() {
    String url = "jdbc:sqlite:examples/none.db?password=" + PASSWORD;

    assertUrlFailsQuietly(2, "cannot open examples/none.db", url);
    assertUrlFailsQuietly(2, "expected jdbc:sqlite:", "jdbc:other:db;pwd=" + PASSWORD);
    assertFailsQuietly(2, "expected jdbc:sqlite:", "query", url, "--jdbc", "SELECT 1");
    assertFailsQuietly(2, "--jdbc", "query", "SELECT 1", url);
    assertFailsQuietly(2, "--jdbc", "query", "SELECT 1", "--jbdc=" + url);
    assertFailsQuietly(2, "--name", "query", "SELECT 1", "--name", "--jdbc=" + url);
    assertFailsQuietly(2, "--k", "query", "SELECT 1", "--k", url);
    assertFailsQuietly(
        2, "jdbc:", "query", "SELECT 1", "--jdbc", url, "jdbc:x://me:" + PASSWORD + "@db");
  }

  /** In a process of its own, where the drivers' logs reach standard error too. */
  @Test
  void noLogShowsIt() {
    String good = TestPostgres.url("postgres");
    Program works = verbosely(Map.of(), good);
    Program unparsed = verbosely(Map.of(), good.replace("/postgres?", "/a/b?"));
    Program refused = verbosely(Map.of(), good + "x");

    assertThat(works.output()).contains("query/1");
    assertThat(works.err()).contains("rewritten as");
    assertThat(unparsed.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains("authentication failed", "\tat ");
    assertThat(List.of(works, unparsed, refused))
        .noneMatch(run -> (run.out() + run.err()).contains(PASSWORD));
  }

  @Test
  void itCanComeFromTheEnvironment() {
    String url = TestPostgres.address("postgres") + "?user=tester";

    assertThat(verbosely(Map.of("PGPASSWORD", PASSWORD), url).output()).contains("query/1");
  }

  private static Program verbosely(Map<String, String> variables, String url) {
    return Program.run(
        variables,
        "-- from standard input\nSELECT 1;\n",
        Program.java(Main.class.getName(), "query", "-", "--verbose", "--jdbc", url));
  }
}
