package dev.banzhaf.source.sql.database;

import static dev.banzhaf.TestProcessor.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Running;
import dev.banzhaf.source.sql.TestDatabase;
import dev.banzhaf.source.sql.TestPostgres;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import dev.banzhaf.source.sql.rewrite.RewrittenQuery;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the command leaves running or open in a database, and whom it blames for a failure. */
class MannersTest {
  private static final String ENDLESS =
      "SELECT DISTINCT a.id FROM n a, n b, n c, n d WHERE a.id + b.id + c.id + d.id < 0";
  private static final String LINEAGE_IS_RUNNING = "state = 'active' AND query LIKE '%dense_rank%'";

  @TempDir private Path folder;

  private static TestDatabase numbers(Dialect dialect, int count) {
    return new TestDatabase(
        dialect,
        "CREATE TABLE n (id int PRIMARY KEY)",
        "WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < %d) INSERT INTO n SELECT i FROM s"
            .formatted(count));
  }

  private static String named(TestDatabase database) {
    return database.url + "&ApplicationName=" + database.schema;
  }

  private static List<String> sessions(TestDatabase database, String condition) {
    return database.column(
        "SELECT state FROM pg_stat_activity WHERE application_name = '%s' AND %s"
            .formatted(database.schema, condition));
  }

  private static void awaitStatement(TestDatabase database) {
    await().atMost(PATIENCE).until(() -> !sessions(database, LINEAGE_IS_RUNNING).isEmpty());
  }

  private static void awaitNoSession(TestDatabase database) {
    await().atMost(PATIENCE).until(() -> sessions(database, "true").isEmpty());
  }

  @ParameterizedTest
  @CsvSource({
    "INT, --name=printed, 130",
    "TERM, --explain, 143",
    "HUP, --publish, 129",
    "INT, --publish --follow, 0"
  })
  void aSignalCancelsTheStatement(String signal, String flags, int exitCode) throws Exception {
    try (TestDatabase database = numbers(Dialect.POSTGRESQL, 2000);
        Running query =
            new Running(
                folder,
                named(database) + TestPostgres.UNWATCHED,
                ENDLESS,
                (Object[]) flags.split(" "))) {
      awaitStatement(database);

      assertThat(query.endWith(signal)).isEqualTo(exitCode);
      awaitNoSession(database);
      assertThat(query.err()).doesNotContain("failed", "\tat ");
    }
  }

  @Test
  void theServerStopsForAClientThatIsKilled() throws Exception {
    try (TestDatabase database = numbers(Dialect.POSTGRESQL, 2000);
        Running query = new Running(folder, named(database), ENDLESS)) {
      awaitStatement(database);

      assertThat(query.endWith("KILL")).isEqualTo(137);
      awaitNoSession(database);
    }
  }

  @Test
  void anInterruptFreesASqliteFileForItsWriters() throws Exception {
    try (TestDatabase database = numbers(Dialect.SQLITE, 2000)) {
      FutureTask<Cli> query = new FutureTask<>(() -> database.query(ENDLESS));
      Thread thread = new Thread(query);
      thread.start();
      await().atMost(PATIENCE).until(MannersTest::isRunningLineage);
      thread.interrupt();

      assertThat(query.get(PATIENCE.toSeconds(), TimeUnit.SECONDS).err()).contains("cancelled");
      database.execute("DELETE FROM n");
    }
  }

  /** Whether a thread is in the rewritten query itself, past all that comes before it. */
  private static boolean isRunningLineage() {
    List<String> calls =
        List.of(ReadTransaction.class.getName() + ".read", RewrittenQuery.class.getName() + ".run");
    return Thread.getAllStackTraces().values().stream()
        .map(
            stack -> Stream.of(stack).map(f -> f.getClassName() + "." + f.getMethodName()).toList())
        .anyMatch(stack -> Collections.indexOfSubList(stack, calls) >= 0);
  }

  @ParameterizedTest
  @CsvSource({"--name=printed", "--explain"})
  void nothingIsOpenWhileTheOutputWaitsAndNothingIsLeft(String flag) throws Exception {
    try (TestDatabase database = numbers(Dialect.POSTGRESQL, 500);
        Running query = new Running(folder, named(database), "SELECT a.id FROM n a, n b", flag)) {
      assertThat(query.process.getInputStream().read()).isPositive();

      awaitNoSession(database);
      assertThat(query.process.isAlive()).isTrue();
      assertThat(query.temporaryFolder.toFile().listFiles(File::isFile)).isEmpty();
      query.process.getInputStream().close();
      assertThat(query.exitCode()).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aLineageLargerThanTheBufferIsHandedOutWithNoLockHeld(Dialect dialect) throws SQLException {
    try (TestDatabase database = numbers(dialect, 300);
        QueryAnswers answers = database.lineageQuery("SELECT a.id FROM n a, n b", "n").open()) {
      if (dialect == Dialect.POSTGRESQL) {
        database.execute("SET lock_timeout = '60s'"); // fails, where it would wait for ever
      }
      database.execute("DROP TABLE n");

      for (int id = 1; id <= 300; id++) {
        KeyedEvent answer = answers.next();
        assertThat(answer.answer()).isEqualTo("q/" + id);
        assertThat(answer.event().exogenous()).hasSize(300);
        assertThat(answer.event().clauses()).hasSize(300).contains(List.of("n:" + id));
      }
      assertThat(answers.next()).isNull();
    }
  }

  @Test
  void longValuesFitASmallHeap() throws SQLException, IOException, InterruptedException {
    try (TestDatabase database = numbers(Dialect.POSTGRESQL, 60);
        Running query =
            new Running(folder, database.url, "SELECT id, repeat('x', 2000000) FROM n")) {
      assertThat(new String(query.process.getInputStream().readAllBytes(), UTF_8))
          .as(query.err())
          .hasLineCount(60);
      assertThat(query.exitCode()).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          statement_timeout=200 |                              | 1 | statement timeout
          lock_timeout=1        | SELECT id FROM locked        | 1 | lock timeout
          temp_file_limit=0     | SELECT a.id+b.id FROM n a, n b | 1 | temp_file_limit
          jit=off               | SELECT 1 / (id - 9) FROM n   | 2 | division by zero
          jit=off               | SELECT id::small FROM n      | 2 | violates check constraint
          jit=off               | SELECT objects(id) FROM n    | 2 | not this one
          """)
  void blamesTheDatabaseOrTheInput(String setting, String sql, int exitCode, String message)
      throws SQLException {
    try (TestDatabase database = numbers(Dialect.POSTGRESQL, 2000)) {
      database.execute(
          "CREATE DOMAIN small AS int CHECK (VALUE < 9)",
          "CREATE FUNCTION objects(int) RETURNS int LANGUAGE plpgsql AS 'BEGIN RAISE ''not this one''; END'",
          "CREATE TABLE locked (id int PRIMARY KEY)",
          "BEGIN",
          "LOCK TABLE locked");
      String url = database.url + "&options=-c%20" + setting;

      Cli run = Cli.run("query", sql == null ? ENDLESS : sql, "--jdbc", url);

      assertThat(run.err()).contains(message);
      assertThat(run.exitCode()).isEqualTo(exitCode);
    }
  }

  /** The session is ended between two statements, which is when this timeout strikes. */
  @Test
  void aTransactionThatTheServerEndsIsItsFailure() throws SQLException {
    try (TestDatabase database = numbers(Dialect.POSTGRESQL, 1);
        ReadTransaction transaction = new ReadTransaction(Database.at(named(database)))) {
      transaction.rows("SELECT set_config('idle_in_transaction_session_timeout', '1', true)");
      awaitNoSession(database);

      assertThatThrownBy(() -> transaction.rows("SELECT 1"))
          .isInstanceOfSatisfying(
              QueryException.class, e -> assertThat(e.isUnavailable()).isTrue());
    }
  }

  @Test
  void aLockedSqliteFileIsItsFailureAndAnOverflowIsNot() throws SQLException {
    try (TestDatabase database = numbers(Dialect.SQLITE, 1)) {
      Cli overflow = database.query("SELECT abs(-9223372036854775807 - id) FROM n");
      database.execute("BEGIN EXCLUSIVE");
      Cli locked = Cli.run("query", "SELECT id FROM n", "--jdbc", database.url + "?busy_timeout=1");

      assertThat(overflow.err()).contains("integer overflow");
      assertThat(overflow.exitCode()).isEqualTo(2);
      assertThat(locked.err()).contains("database is locked");
      assertThat(locked.exitCode()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @EnumSource
  void readsOneSnapshotWhileRowsChange(Dialect dialect) throws SQLException {
    try (TestDatabase database = new TestDatabase(dialect, "CREATE TABLE r (id int PRIMARY KEY)")) {
      if (dialect == Dialect.SQLITE) {
        database.execute("PRAGMA journal_mode = WAL");
      }
      database.execute("INSERT INTO r VALUES (1)");
      try (ReadTransaction transaction = new ReadTransaction(Database.at(database.url))) {
        assertThat(transaction.rows("SELECT * FROM r")).hasSize(1);
        database.execute("INSERT INTO r VALUES (2)");

        assertThat(transaction.rows("SELECT * FROM r")).hasSize(1);
        assertThatThrownBy(() -> transaction.rows("DELETE FROM r RETURNING id"))
            .hasMessageFindingMatch("read-?only");
      }
    }
  }
}
