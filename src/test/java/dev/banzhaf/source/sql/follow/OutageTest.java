package dev.banzhaf.source.sql.follow;

import static dev.banzhaf.TestProcessor.PATIENCE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.TestBroker;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Running;
import dev.banzhaf.source.sql.TestDatabase;
import dev.banzhaf.source.sql.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code --follow} outlasts a database that goes away, and deletes no answer meanwhile. */
class OutageTest {
  @TempDir private Path folder;

  private Running follow(String url) throws IOException {
    return new Running(
        folder,
        url,
        "SELECT id FROM r",
        "--publish",
        "--follow",
        "--interval=0.05",
        "--topic-prefix=" + TestBroker.newPrefix(),
        "--bootstrap-servers=" + TestBroker.bootstrapServers());
  }

  private static TestDatabase database(Dialect dialect) {
    return new TestDatabase(
        dialect, "CREATE TABLE r (id int PRIMARY KEY)", "INSERT INTO r VALUES (1)");
  }

  @Test
  void aFileThatIsLockedRenamedOrReplaced() throws Exception {
    try (TestDatabase database = database(Dialect.SQLITE);
        Running following = follow(database.url + "?busy_timeout=100")) {
      Path file = database.file();
      following.awaitErr("published 1 event");

      database.execute("PRAGMA busy_timeout = 60000", "BEGIN EXCLUSIVE");
      following.awaitErr("database is locked");
      database.execute("INSERT INTO r VALUES (2)", "COMMIT");
      following.awaitErr("published 1 event");

      Path aside = Files.move(file, file.resolveSibling("aside"));
      following.awaitErr("cannot open " + file);
      Files.createFile(file);
      following.awaitErr("the database is empty");
      Files.writeString(file, "half a download ".repeat(100));
      following.awaitErr("not a database");
      Files.move(aside, file, REPLACE_EXISTING);
      following.awaitErr("the database is back");

      try (TestDatabase newer = database(Dialect.SQLITE)) {
        newer.execute("INSERT INTO r VALUES (2), (3), (4)");
        Files.move(newer.file(), file, REPLACE_EXISTING);
      }
      following.awaitErr("published 2 events");
      assertThat(following.endWith("TERM")).isZero();
      assertThat(following.err()).doesNotContainPattern("[1-9] tombstone");
    }
  }

  @Test
  void aServerThatRestartsAndThenAPollThatIsStopped() throws Exception {
    try (TestDatabase database = database(Dialect.POSTGRESQL);
        Running following = follow(database.url + TestPostgres.UNWATCHED)) {
      following.awaitErr("published 1 event");

      TestPostgres.restart(() -> following.awaitErr("cannot connect to PostgreSQL"));
      following.awaitErr("the database is back");

      try (TestDatabase again = new TestDatabase(Dialect.POSTGRESQL)) {
        String table = database.schema + ".r";
        String waiting =
            "SELECT pid FROM pg_locks WHERE relation = '%s'::regclass AND NOT granted"
                .formatted(table);
        again.execute("INSERT INTO " + table + " VALUES (2)");
        following.awaitErr("published 1 event");
        again.execute("BEGIN", "LOCK TABLE " + table);
        await().atMost(PATIENCE).until(() -> !again.column(waiting).isEmpty());

        assertThat(following.endWith("TERM")).isZero();
        await().atMost(PATIENCE).until(() -> again.column(waiting).isEmpty());
      }
    }
  }
}
