package dev.banzhaf.source.sql.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Needs;
import dev.banzhaf.Program;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.cli.Main;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import dev.banzhaf.source.sql.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways to write {@code --jdbc}. */
class AddressTest {
  private static final String PARTS = "SELECT id FROM part";

  private static Cli query(String sql, Object address) {
    return Cli.run("query", sql, "--jdbc", address);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "examples/shop.db",
        "./examples/shop.db?immutable=1",
        "HERE/examples/shop.db",
        "file:examples/shop.db?mode=ro",
        "file://HERE/examples/sho%70.db",
        "sqlite:examples/shop.db",
        "sqlite://examples/shop.db",
        "sqlite:///examples/shop.db",
        "sqlite://HERE/examples/shop.db",
        "sqlite:///HERE/examples/shop.db",
        "jdbc:sqlite:examples/shop.db?immutable=1&cache_size=100",
        "jdbc:sqlite://HERE/examples/shop.db",
        "jdbc:sqlite:file:examples/shop.db?immutable=1"
      })
  void findsASqliteFile(String address) {
    Cli run = query(PARTS, address.replace("HERE", Path.of("").toAbsolutePath().toString()));

    assertThat(run.out()).as(run.err()).contains("part:bolt");
  }

  @Test
  void aPathIsTakenLetterForLetter(@TempDir Path folder) throws IOException {
    Path odd = Files.copy(Path.of("examples/shop.db"), folder.resolve("a b?c=1#%41+:.db"));
    Cli missing = query(PARTS, "examples/chop.db");

    assertThat(query(PARTS, odd).out()).contains("part:bolt");
    assertThat(query("SELECT 1", "jdbc:sqlite::memory:").out()).contains("query/1");
    assertThat(missing.err()).contains("there is no file examples/chop.db");
    assertThat(missing.exitCode()).isEqualTo(2);
  }

  @Test
  void aWalFileInAReadOnlyFolderIsReadAsTheMessageSays(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("wal file.db");
    try (TestDatabase database = new TestDatabase(Dialect.SQLITE, "PRAGMA journal_mode = WAL")) {
      database.execute("CREATE TABLE part AS SELECT 7 AS id", "PRAGMA wal_checkpoint");
      Files.copy(database.file(), file);
    }
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("r-x------"));
    try {
      Program failed = withoutPrivilege(file.toString());
      String advised = failed.err().strip().replaceFirst("(?s).*--jdbc '(.*)'", "$1");

      assertThat(failed.exitCode()).isEqualTo(1);
      assertThat(advised).endsWith("?immutable=1");
      assertThat(withoutPrivilege(advised).output()).contains("query/7");
    } finally {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
  }

  @Test
  void saysWhenImmutableLeavesChangesOut() throws SQLException {
    try (TestDatabase database = new TestDatabase(Dialect.SQLITE, "CREATE TABLE part (id)")) {
      database.execute("PRAGMA journal_mode = WAL", "INSERT INTO part VALUES (1)");

      assertThat(query(PARTS, database.file() + "?immutable=1").err())
          .contains("the latest changes may be missing", "no answers");
    }
  }

  private static Program withoutPrivilege(String address) {
    List<Object> words = new ArrayList<>();
    if ("root".equals(System.getProperty("user.name"))) { // who could write to any folder
      words.addAll(List.of(Needs.program("setpriv"), "--bounding-set=-all", "--inh-caps=-all"));
    }
    words.addAll(List.of(Program.java(Main.class.getName(), "query", PARTS, "--jdbc", address)));
    return Program.run("", words.toArray());
  }

  @Test
  void takesTheUrisOfPsql() throws SQLException {
    try (TestDatabase database = new TestDatabase(Dialect.POSTGRESQL)) {
      database.execute(
          "CREATE ROLE \"a@b\" LOGIN PASSWORD 'p@s:/?&+ %é'", "CREATE DATABASE \"d b+\"");
    }
    String host = TestPostgres.hostAndPort();
    String password = "p%40s%3A%2F%3F%26+%20%25%C3%A9";
    String who = "SELECT current_user, current_catalog, current_setting('application_name')";

    for (String address :
        List.of(
            "postgres://a%40b:PW@HOST/d%20b+?application_name=me",
            "postgresql://a@b:PW@HOST/d%20b%2B?sslmode=disable&connect_timeout=60&ApplicationName=me",
            "postgresql+psycopg2://a%40b:PW@HOST,HOST/d b+?target_session_attrs=read-write&application_name=me",
            "postgresql://?host=HOST&dbname=d%20b+&user=a@b&password=PW&application_name=me")) {
      Cli run = query(who, address.replace("HOST", host).replace("PW", password));

      assertThat(run.out()).as(run.err()).contains("query/a@b/d b+/me");
    }
  }

  @Test
  void theEnvironmentFillsInWhatAUriLeavesOut() {
    String[] server = TestPostgres.hostAndPort().split(":");
    Map<String, String> variables =
        Map.of(
            "PGHOST",
            server[0],
            "PGPORT",
            server[1],
            "PGUSER",
            "tester",
            "PGDATABASE",
            "nowhere",
            "PGPASSWORD",
            TestPostgres.PASSWORD);
    Object[] words =
        Program.java(Main.class.getName(), "query", "SELECT user", "--jdbc=postgresql:///postgres");

    assertThat(Program.run(variables, "", words).output()).contains("query/tester");
  }

  @Test
  void refusesWhatTheDriverWouldIgnoreOrCannotDo() {
    String server = "postgresql://tester@" + TestPostgres.hostAndPort() + "/postgres";

    assertThat(query(PARTS, server + "?schema=shop").err()).contains("has no parameter schema");
    assertThat(query(PARTS, server + "?host=%2Fsockets").err()).contains("Unix socket");
  }

  @Test
  void aUriFollowsPgoptionsAndRefusesAService() throws SQLException {
    String uri =
        "postgresql://tester:%s@%s/postgres"
            .formatted(TestPostgres.PASSWORD, TestPostgres.hostAndPort());
    Object[] words = Program.java(Main.class.getName(), "query", PARTS, "--jdbc", uri);
    try (TestDatabase database =
        new TestDatabase(Dialect.POSTGRESQL, "CREATE TABLE part AS SELECT 7 AS id")) {
      Map<String, String> options = Map.of("PGOPTIONS", "-c search_path=" + database.schema);

      assertThat(Program.run(options, "", words).output()).contains("query/7");
    }
    Program service = Program.run(Map.of("PGSERVICE", "shop"), "", words);

    assertThat(service.err()).contains("PGSERVICE");
    assertThat(service.exitCode()).isEqualTo(2);
    assertThat(query(PARTS, uri + "?service=shop").err()).contains("psql would follow a service");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "URI?sslmode=bogus",
        "URI?connect_timeout=abc",
        "URI?target_session_attrs=bogus",
        "URI?options=-c%20bogus%3D1",
        "examples",
        "jdbc:sqlite:examples"
      })
  void aWrongValueOrAFolderIsBadInput(String address) {
    String uri =
        "postgresql://tester:%s@%s/postgres"
            .formatted(TestPostgres.PASSWORD, TestPostgres.hostAndPort());
    Cli run = query("SELECT 1", address.replace("URI", uri));

    assertThat(run.err()).containsAnyOf("a parameter has a wrong value", "it is a folder");
    assertThat(run.exitCode()).isEqualTo(2);
  }
}
