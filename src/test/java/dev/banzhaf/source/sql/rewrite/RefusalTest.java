package dev.banzhaf.source.sql.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import dev.banzhaf.source.sql.TestPostgres;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each line of a table here is a query, then what its refusal must name. */
class RefusalTest {
  private static final String EVERYWHERE =
      """
      SELECT a FROM r EXCEPT SELECT a FROM s => negation (EXCEPT)
      SELECT a FROM r WHERE NOT EXISTS (SELECT 1 FROM s) => negation (NOT EXISTS)
      SELECT a FROM r WHERE NOT (a = 1 OR EXISTS (SELECT 1 FROM s)) => negation (NOT EXISTS)
      SELECT a FROM r WHERE a NOT IN (SELECT a FROM s) => negation (NOT IN with a subquery)
      SELECT a FROM r WHERE NOT a IN (SELECT a FROM s) => negation (NOT IN with a subquery)
      SELECT a FROM r WHERE EXISTS (SELECT 1 FROM s) = FALSE => a subquery used as a value
      SELECT a FROM r WHERE (a IN (SELECT a FROM s)) IS NULL => a subquery used as a value
      SELECT a FROM r WHERE a IN (SELECT a FROM s) IS NOT TRUE => a subquery used as a value
      SELECT a FROM r WHERE CASE WHEN EXISTS (SELECT 1 FROM s) THEN FALSE ELSE TRUE END => under CASE
      SELECT a FROM r WHERE FALSE BETWEEN (EXISTS (SELECT 1 FROM s)) AND EXISTS (SELECT 1 FROM s) => a subquery used as a value
      SELECT a FROM r WHERE FALSE = a IN (SELECT a FROM s) => left side of IN
      SELECT a FROM r WHERE a = (SELECT a FROM s) => a scalar subquery
      SELECT a FROM r WHERE a IN ((SELECT a FROM s), 2) => a scalar subquery
      SELECT (SELECT a FROM s) FROM r => a scalar subquery
      SELECT * FROM (SELECT a FROM r GROUP BY a HAVING a IN (SELECT a FROM s)) q => With --freeze
      SELECT r.a FROM r LEFT JOIN s USING (a) => outer join (LEFT JOIN)
      SELECT r.a FROM r NATURAL RIGHT OUTER JOIN s => outer join (RIGHT JOIN)
      SELECT a FROM r WHERE a IN (SELECT s.a FROM s FULL JOIN r ON s.a = r.a) => outer join (FULL JOIN)
      SELECT * FROM (SELECT count(*) FROM r) q => the aggregate count(): its value depends on which rows are present. With --freeze
      SELECT count(*) / (SELECT a FROM s) FROM r => a scalar subquery
      SELECT a FROM r UNION SELECT count(*) FROM s => a branch of a set operation with the aggregate count()
      SELECT a FROM r WHERE count(*) > 1 => the database says
      WITH w AS (SELECT a FROM r GROUP BY a HAVING sum(id) > 1) SELECT * FROM w => aggregate sum()
      SELECT * FROM (SELECT 1 FROM r ORDER BY max(a)) q => aggregate max()
      SELECT a FROM r WHERE EXISTS (SELECT "min"(a) FROM s) => aggregate min()
      SELECT 1 FROM r HAVING TRUE => HAVING with no GROUP BY and no aggregate
      SELECT * FROM (SELECT 1 FROM r HAVING TRUE) q => HAVING without GROUP BY
      SELECT a FROM r GROUP BY ROLLUP (a) => ROLLUP
      SELECT 1 FROM r GROUP BY () => GROUP BY ()
      SELECT row_number() OVER () FROM r => window function row_number()
      SELECT sum(a) FILTER (WHERE a > 0) OVER w FROM r WINDOW w AS () => window function sum()
      SELECT * FROM (SELECT DISTINCT ON (a) id FROM r) q => with DISTINCT ON
      SELECT * FROM (SELECT rank() OVER () FROM r) q => with the window function rank()
      (SELECT a FROM r LIMIT 1) UNION SELECT a FROM s => with LIMIT
      SELECT a FROM r WHERE a IN (SELECT a FROM s ORDER BY a LIMIT 1) => LIMIT
      WITH RECURSIVE n(a) AS (SELECT a FROM r UNION SELECT a + 1 FROM n) SELECT a FROM n => recursion (n
      SELECT a FROM r WHERE random() < 0.5 => volatile function random()
      SELECT * FROM r, json_each('[1]') => set-returning function json_each()
      SELECT * FROM (VALUES (1)) v => VALUES
      SELECT * FROM counted => view counted: cannot explain a subquery or a branch of a set operation with the aggregate count()
      DELETE FROM r => DELETE: it is not a query
      drop table r => drop: it is not a query
      PRAGMA user_version = 3 => PRAGMA: it is not a query
      WITH d AS (DELETE FROM r RETURNING a) SELECT 1 => DELETE: it is not a query
      WITH d AS (SELECT 1) UPDATE r SET a = 0 => UPDATE: it is not a query
      SELECT a INTO copy FROM r => INTO: it is not a query
      SELECT a FROM r; DELETE FROM r => several statements
      SELECT 1) q, (SELECT 1 => unmatched ) at character 9
      SELECT a FROM r WHERE a = $1 => a parameter
      SELECT 'a FROM r => a quote that is never closed at character 8
      /* nothing */ => the SQL is empty
      SELECT nope FROM r => the database says
      SELECT a FROM nope => the database says
      SELECT a FROM r, s => ambiguous
      SELECT a FROM r WHERE => the database says
      SELECT * FROM (SELECT DISTINCT n FROM spelled) q => DISTINCT: it merges (1) with (1.0)
      SELECT * FROM (SELECT n FROM spelled UNION SELECT n FROM spelled) q => UNION: it merges
      SELECT * FROM (SELECT CAST(n AS text) FROM spelled GROUP BY n) q => GROUP BY: it merges
      SELECT count(*) FROM (SELECT 1 FROM spelled GROUP BY n) q => GROUP BY: it merges
      SELECT * FROM (SELECT n FROM spelled INTERSECT SELECT 1) q => INTERSECT: it merges
      SELECT * FROM (SELECT n FROM spelled GROUP BY n HAVING CAST(n AS text) = '1') q => GROUP BY: it merges
      SELECT a FROM r WHERE a IN (SELECT DISTINCT r.a + s.a FROM s) => DISTINCT over a column of an outer query
      """;

  private static final String SQLITE =
      """
      SELECT * FROM (SELECT id FROM r GROUP BY a) => GROUP BY: it merges (1) with (2)
      SELECT a, count(*) FROM r GROUP BY 1 COLLATE NOCASE => no plain place
      WITH n(a) AS (SELECT 1 UNION SELECT a FROM n) SELECT a FROM n => recursion (n
      SELECT 0 AS true FROM r WHERE true => a column named true
      SELECT a FROM r WHERE a IN keys => IN with a table's name
      SELECT a FROM r WHERE a = [text] => no such column
      SELECT "rowid" FROM (SELECT a FROM r) => single quotes
      SELECT "a + 1" FROM (SELECT a + 1 FROM r) => add AS
      WITH w AS (SELECT 1 FROM keys WHERE "id" = 1) SELECT a FROM r WHERE EXISTS (SELECT 1 FROM w) => a WITH names id
      SELECT "UPPER(a)" FROM (SELECT upper(a) FROM r) => add AS
      SELECT "a:1" FROM (SELECT a, a FROM r) => add AS
      SELECT "column1" FROM (SELECT a AS true FROM r) => a column named true
      SELECT "column1" FROM (SELECT "true" FROM r) => add AS
      SELECT stdev(a) FROM r => aggregate stdev()
      SELECT * FROM notes => virtual table notes
      SELECT * FROM (SELECT DISTINCT name FROM names) WHERE name GLOB 'a' => merges ('A') with ('a')
      SELECT name FROM names UNION SELECT 'x' => differ in type affinity or collation
      SELECT * FROM (SELECT a FROM r UNION ALL SELECT name COLLATE BINARY FROM names) WHERE a = '1' => this use of a
      SELECT a FROM r WHERE a IN (SELECT a FROM s UNION SELECT '1') => differ in type affinity
      SELECT a FROM r WHERE EXISTS (SELECT 1 FROM (SELECT s.a + r.a AS b FROM s)) => correlated subquery in FROM
      SELECT * FROM nullable => 2 rows of nullable have the key (k) = (NULL)
      """;

  private static final String POSTGRESQL =
      """
      SELECT a FROM r WHERE a > ALL (SELECT a FROM s) => negation (ALL with a subquery)
      SELECT ARRAY(SELECT a FROM s) FROM r => a subquery used as a value
      SELECT now()::timestamp with time => the database says
      SELECT total(a) FROM r => aggregate total()
      SELECT r.counts FROM r => r.counts is not a column
      SELECT (r).counts FROM r => is not understood
      SELECT r FROM r => r is not a column
      SELECT a FROM r WHERE counts(r) > 0 => user-defined function counts()
      SELECT a FROM r WHERE a === 1 => user-defined operator ===
      SELECT generate_series(1, a) FROM r => set-returning function generate_series()
      SELECT a FROM r ORDER BY unnest(ARRAY[]::int[]) => set-returning function unnest()
      SELECT table_to_xml('s', true, true, '') FROM r => function table_to_xml()
      SELECT pg_catalog.nextval('x') => volatile function nextval()
      SELECT a FROM r TABLESAMPLE BERNOULLI (50) => TABLESAMPLE
      SELECT a FROM r FOR UPDATE => FOR UPDATE
      SELECT a FROM r LIMIT 1 FOR SHARE => FOR UPDATE
      SELECT * FROM (SELECT a FROM r FETCH FIRST 1 ROWS ONLY) q => with FETCH
      SELECT * FROM (SELECT a FROM r OFFSET 1) q => with OFFSET
      SELECT string_agg('a', ',' ORDER BY a, id) FROM r => only COUNT, SUM, AVG, MIN and MAX
      SELECT sum(a * interval '1 day') FROM r => for intervals, sum extract(epoch
      SELECT count(*) FROM (SELECT a FROM r INTERSECT ALL SELECT a FROM s) q => INTERSECT ALL
      SELECT * FROM frozen => materialized view frozen
      SELECT * FROM whole, piece => a partition beside its parent
      SELECT a FROM r JOIN (SELECT CAST(a AS numeric(3, 1)) AS a FROM s) q USING (a) => could be (1) or (1.0)
      """;

  private static TestDatabase database(Dialect dialect) {
    return new TestDatabase(
        dialect,
        "CREATE TABLE r (id int PRIMARY KEY, a int)",
        "CREATE TABLE s (id int PRIMARY KEY, a int)",
        "INSERT INTO r VALUES (1, 1), (2, 1)",
        "INSERT INTO s VALUES (1, 1)",
        "CREATE TABLE spelled (id int PRIMARY KEY, n "
            + (dialect == Dialect.SQLITE ? ")" : "numeric)"),
        "INSERT INTO spelled VALUES (1, 1), (2, 1.0)",
        "CREATE VIEW counted AS SELECT count(*) AS n FROM r");
  }

  @ParameterizedTest
  @EnumSource
  void refusesByNameAndChangesNothing(Dialect dialect) throws SQLException {
    try (TestDatabase database = database(dialect)) {
      database.assertRefused(EVERYWHERE);

      Cli run = database.query("SELECT a FROM r EXCEPT SELECT a FROM s", "--explain", "--freeze");
      assertThat(run.exitCode()).isEqualTo(2);
      assertThat(run.out()).isEmpty();
      assertThat(run.err())
          .startsWith("banzhaf: cannot explain negation (EXCEPT): ")
          .hasLineCount(1);
      assertThat(database.lineage("SELECT a FROM r")).containsEntry("q/1", "r:1 | r:2");
    }
  }

  @ParameterizedTest
  @EnumSource
  void freezingHidesNeitherNegationNorChance(Dialect dialect) throws SQLException {
    try (TestDatabase database = database(dialect)) {
      database.freeze = true;

      database.assertRefused(
          """
          SELECT a FROM r WHERE a NOT IN (SELECT a FROM s) => negation (NOT IN
          SELECT a FROM r WHERE (a NOT IN (SELECT a FROM s)) IS TRUE => negation (NOT IN
          SELECT count(*) FROM r WHERE NOT (a > (SELECT 1) AND EXISTS (SELECT 1 FROM s)) => negation (NOT EXISTS
          SELECT * FROM (SELECT a FROM r EXCEPT SELECT max(a) FROM s) q => negation (EXCEPT
          SELECT count(*) FROM r LEFT JOIN s USING (a) => outer join
          SELECT a FROM r WHERE a > (SELECT random()) => volatile function random()
          SELECT (SELECT max(r.a) FROM s) FROM r => an aggregate over an outer query's columns
          SELECT (SELECT sum(a)) FROM r => an aggregate over an outer query's columns
          SELECT (SELECT max(k) FROM s) FROM (SELECT a AS k FROM r) q => an aggregate over an outer query's columns
          SELECT (SELECT max(r.a) FROM s WHERE a IN (SELECT a FROM r)) FROM r => an aggregate over an outer query's columns
          SELECT rank() OVER (ORDER BY a) FROM r => window function rank()
          """);
    }
  }

  @Test
  void refusesWhatSqliteLeavesToChance() throws SQLException {
    try (TestDatabase database = database(Dialect.SQLITE)) {
      database.execute(
          "CREATE TABLE keys (a)",
          "CREATE VIRTUAL TABLE notes USING fts5(body)",
          "CREATE TABLE names (name text COLLATE NOCASE)",
          "INSERT INTO names VALUES ('a'), ('A')",
          "CREATE TABLE nullable (k text PRIMARY KEY)",
          "INSERT INTO nullable VALUES (NULL), (NULL)");

      database.assertRefused(SQLITE);
      database.freeze = true;
      database.assertRefused(
          """
          SELECT a FROM r WHERE EXISTS (SELECT 1 FROM (SELECT count(*) FROM keys WHERE a = "id")) => write it as a value
          SELECT (SELECT max(k) FROM s WHERE q.k > 0) FROM (SELECT a AS k FROM r) q => an aggregate over an outer query's columns
          """);
    }
  }

  @Test
  void refusesWhatCanReadOtherRowsInPostgresql() throws SQLException {
    try (TestDatabase database = database(Dialect.POSTGRESQL)) {
      database.execute(
          "CREATE AGGREGATE total(int) (sfunc = int4pl, stype = int)",
          "CREATE FUNCTION counts(r) RETURNS bigint IMMUTABLE LANGUAGE sql AS 'SELECT count(*) FROM s'",
          "CREATE FUNCTION among(int, int) RETURNS boolean LANGUAGE sql AS 'SELECT $1 IN (SELECT a FROM s)'",
          "CREATE OPERATOR === (leftarg = int, rightarg = int, function = among)",
          "CREATE MATERIALIZED VIEW frozen AS SELECT * FROM r",
          "CREATE TABLE whole (id int PRIMARY KEY) PARTITION BY RANGE (id)",
          "CREATE TABLE piece PARTITION OF whole DEFAULT");

      database.assertRefused(POSTGRESQL);
    }
  }

  @Test
  void refusesATableWhosePoliciesHideRows() throws SQLException {
    try (TestDatabase database = database(Dialect.POSTGRESQL)) {
      database.execute(
          "CREATE ROLE reader LOGIN PASSWORD 'reads'",
          "GRANT USAGE ON SCHEMA " + database.schema + " TO reader",
          "GRANT SELECT ON r, s TO reader",
          "ALTER TABLE r ENABLE ROW LEVEL SECURITY",
          "CREATE POLICY matched ON r USING (a IN (SELECT a FROM s))",
          "CREATE VIEW seen AS SELECT a FROM r",
          "ALTER VIEW seen OWNER TO reader");
      String url =
          TestPostgres.address("postgres")
              + "?user=reader&password=reads&currentSchema="
              + database.schema;

      assertThat(Cli.run("query", "SELECT a FROM r", "--jdbc", url).err())
          .contains("the table r, which has row-level security");
      assertThat(Cli.run("query", "SELECT a FROM s", "--jdbc", url).out()).contains("s:1");
      assertThat(database.query("SELECT a FROM r").out()).contains("r:1");
      database.assertRefused("SELECT a FROM seen => view seen: cannot explain the table r, which");
    }
  }

  @Test
  void refusesWhatIsPastALimit() throws SQLException {
    StringBuilder doubling = new StringBuilder("WITH w0 AS (SELECT a FROM r)");
    for (int i = 1; i <= 40; i++) {
      doubling.append(", w%d AS (SELECT p.a FROM w%d p, w%2$d q)".formatted(i, i - 1));
    }
    try (TestDatabase database = database(Dialect.SQLITE)) {
      database.assertRefused(
          String.join(
              "\n",
              List.of(
                  doubling + " SELECT a FROM w40 => more than 400 tables and subqueries",
                  "SELECT a FROM r WHERE 1"
                      + " AND (a = 1 OR a IN (SELECT a FROM s))".repeat(9)
                      + " => more than 256 joins",
                  "SELECT " + "(".repeat(101) + 1 + ")".repeat(101) + " => more than 100 levels")));
    }
  }
}
