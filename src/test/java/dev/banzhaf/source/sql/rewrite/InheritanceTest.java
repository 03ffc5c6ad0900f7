package dev.banzhaf.source.sql.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;

/** PostgreSQL's inheritance and partitions: one row is one fact, however it is reached. */
class InheritanceTest {
  private static TestDatabase family() {
    return new TestDatabase(
        Dialect.POSTGRESQL,
        """
        CREATE TABLE parent (id int PRIMARY KEY, s text);
        CREATE TABLE child () INHERITS (parent);
        CREATE TABLE other (code text, n int, PRIMARY KEY (code, n)) INHERITS (parent);
        CREATE TABLE grandchild (PRIMARY KEY (id)) INHERITS (child, other);
        CREATE VIEW own AS SELECT s FROM ONLY parent;
        INSERT INTO parent VALUES (1, 'a');
        INSERT INTO child VALUES (1, 'a');
        INSERT INTO other VALUES (1, 'b', 'x', 5);
        INSERT INTO grandchild VALUES (1, 'b', 'x', 5);

        CREATE TABLE log (s text, n int) PARTITION BY LIST (s);
        CREATE TABLE log_a PARTITION OF log FOR VALUES IN ('a');
        CREATE TABLE log_rest PARTITION OF log DEFAULT PARTITION BY LIST (s);
        CREATE TABLE log_b PARTITION OF log_rest DEFAULT;
        INSERT INTO log VALUES ('a', 1), ('a', 2), ('b', 3);
        CREATE TABLE unsplit (s text) PARTITION BY LIST (s);
        CREATE TABLE whole (id int PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE piece PARTITION OF whole DEFAULT;
        INSERT INTO whole VALUES (1);
        """);
  }

  @Test
  void aRowIsAFactOfTheTableThatStoresIt() throws SQLException {
    try (TestDatabase database = family()) {
      database.assertLineages(
          """
          SELECT s FROM parent => {q/a=child:(0,1) | parent:1, q/b=grandchild:1 | other:x,5}
          SELECT s FROM parent * p WHERE s = 'a' => {q/a=child:(0,1) | parent:1}
          SELECT s FROM ONLY parent => {q/a=parent:1}
          SELECT p.s FROM ONLY (SCHEMA.parent) AS p, own => {q/a=parent:1}
          SELECT s FROM child => {q/a=child:(0,1), q/b=grandchild:1}
          SELECT s FROM parent JOIN ONLY other USING (s) => {q/b=grandchild:1 other:x,5 | other:x,5}
          SELECT id FROM ONLY child UNION SELECT id FROM other => {q/1=child:(0,1) | grandchild:1 | other:x,5}
          SELECT tableoid::regclass FROM child => {q/child=child:(0,1), q/grandchild=grandchild:1}
          SELECT DISTINCT 1 FROM log => {q/1=log_a:(0,1) | log_a:(0,2) | log_b:(0,1)}
          SELECT s FROM log NATURAL JOIN log_rest => {q/b=log_b:(0,1)}
          SELECT s FROM ONLY log => {}
          SELECT s FROM unsplit => {}
          SELECT id FROM whole => {q/1=whole:1}
          """
              .replace("SCHEMA", database.schema));
      assertThat(database.query("SELECT 1 FROM parent, other").err()).contains("a self-join of");
      assertThat(database.query("SELECT s FROM log").err())
          .containsOnlyOnce("has no primary key")
          .contains("--key log=COLUMN");
    }
  }

  @Test
  void flagsReachTheTablesUnderTheOneThatTheyName() throws SQLException {
    try (TestDatabase database = family()) {
      Cli keyed = database.query("SELECT 1 FROM parent", "--key=parent=id", "--exogenous=child");
      Cli piece = database.query("SELECT 1 FROM whole", "--exogenous=piece");

      assertThat(keyed.json().get(0).get("clauses"))
          .hasToString("[[\"child:1\"],[\"grandchild:1\"],[\"other:1\"],[\"parent:1\"]]");
      assertThat(keyed.json().get(0).get("exogenous"))
          .hasToString("[\"child:1\",\"grandchild:1\"]");
      assertThat(database.query("SELECT 1 FROM log", "--key=log=n").out()).contains("log:3");
      assertThat(database.events("SELECT 1 FROM log", "log").get(0).event().exogenous()).hasSize(3);
      assertThat(piece.err()).contains("as a whole or not at all");
      assertThat(piece.exitCode()).isEqualTo(2);
    }
  }

  @Test
  void chancesComeFromTheNearestTableThatIsGivenAColumn() throws SQLException {
    try (TestDatabase database = family()) {
      database.execute("ALTER TABLE other ADD p real DEFAULT 0.3");
      Cli run =
          database.query(
              "SELECT 1 FROM parent",
              "--chance-column=parent=id",
              "--chance-column=other=p",
              "--exogenous=grandchild");
      Cli piece = database.query("SELECT 1 FROM whole", "--chance-column=piece=id");

      assertThat(run.json().get(0).get("chances"))
          .hasToString("{\"child:(0,1)\":1.0,\"other:x,5\":0.3,\"parent:1\":1.0}");
      assertThat(database.query("SELECT 1 FROM piece", "--chance-column=whole=id").out())
          .contains("{\"piece:1\":1.0}");
      assertThat(piece.err()).contains("the rows of piece as facts of whole");
      assertThat(piece.exitCode()).isEqualTo(2);
    }
  }

  @Test
  void aGrantOnTheParentIsEnough() throws SQLException {
    try (TestDatabase database = family()) {
      String url = database.urlOfNewRole("SELECT ON child, log");

      assertThat(Cli.run("query", "SELECT 1 FROM child, log", "--jdbc", url).out())
          .contains("[\"grandchild:1\",\"log_b:(0,1)\"]");
    }
  }
}
