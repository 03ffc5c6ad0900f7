package dev.banzhaf.source.sql.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A role that may run a query is told what more it needs to explain it. */
class GrantsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SELECT ON v                          | v       | 2 | tables under the view v need the SELECT grant too.*t \\(id\\)
          SELECT ON vv                         | vv      | 2 | tables under the view vv, v need
          SELECT ON vv; SELECT (id, s) ON t    | vv      | 0 | t:1
          SELECT ON far                        | far     | 2 | denied for schema.*view far need.*USAGE
          SELECT (s) ON t                      | t       | 2 | those columns need the SELECT grant too.*t \\(id\\)
          SELECT (s) ON keyless                | keyless | 2 | on the whole table.*keyless \\(ctid\\)
          SELECT ON guard, guarded             | guard   | 2 | view guard: .*guarded, which has row-level security
          SELECT ON t                          | v       | 2 | permission denied for view v\\s*$
          """)
  void namesTheMissingGrant(String grants, String from, int exitCode, String pattern)
      throws SQLException {
    try (TestDatabase hidden = new TestDatabase(Dialect.POSTGRESQL, "CREATE TABLE t (s text)");
        TestDatabase database =
            new TestDatabase(
                Dialect.POSTGRESQL,
                """
                CREATE TABLE t (id int PRIMARY KEY, s text, secret text);
                INSERT INTO t VALUES (1, 'a');
                CREATE TABLE keyless (s text);
                CREATE VIEW v AS SELECT s FROM t;
                CREATE VIEW vv AS SELECT s FROM v;
                CREATE TABLE guarded (s text PRIMARY KEY);
                ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
                CREATE VIEW guard AS SELECT s FROM guarded;
                """,
                "CREATE VIEW far AS SELECT s FROM " + hidden.schema + ".t")) {
      String url = database.urlOfNewRole(grants.split(";"));

      Cli run = Cli.run("query", "SELECT s FROM " + from, "--jdbc", url);

      assertThat(run.out() + run.err()).containsPattern(pattern);
      assertThat(run.exitCode()).isEqualTo(exitCode);
    }
  }
}
