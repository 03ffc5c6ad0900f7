package dev.banzhaf.source.sql.lineage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Ids, labels and terms. Each line of a table here is a query, then its answers in their order. A
 * term is its weight and its clauses.
 */
class AggregatesTest {
  private static final String EVERYWHERE =
      """
      SELECT count(*) FROM s => {q/count=SUM 1(s:1) 1(s:2)}
      SELECT count(*), sum(a), max(a), min(x) FROM r WHERE a > 9 => {q/count=SUM, q/sum=SUM, q/max=MAX, q/min=}
      SELECT x, count(*) FROM r WHERE a > 9 GROUP BY x => {}
      SELECT count(*) FROM r HAVING count(*) > 9 => {}
      SELECT count(*) FROM r WHERE a > 9 HAVING count(*) = 0 => {q/count=SUM}
      SELECT count(*) FROM r LIMIT 0 => {}
      SELECT count(*) => {q/count=SUM 1()}
      SELECT count(a), count(DISTINCT a), COUNT( r.A ) FROM r => {q/count=SUM 1(r:1) 1(r:2) 1(r:3), q/count-2=SUM 1(r:1 | r:2) 1(r:3)}
      SELECT sum(a), sum(a) AS "n/1", sum(-a) AS sum, 2 * sum(1) AS twice FROM r WHERE id = 3 => {q/n%2F1=SUM 2(r:3), q/sum=SUM -2(r:3), q/sum-2=SUM 1(r:3)}
      SELECT avg(a), sum(a), (avg(id)) AS m FROM r WHERE id = 3 => {q/sum=SUM 2(r:3), q/count=SUM 1(r:3), q/m-sum=SUM 3(r:3), q/m-count=SUM 1(r:3)}
      SELECT sum(6 / (a - 1)) FILTER (WHERE a <> 1), min(a), max(x) FROM r => {q/sum=SUM 6(r:3), q/min=MIN 1(r:1 | r:2) 2(r:3), q/max=r:2 | r:3}
      SELECT count(*), 'k' FROM r GROUP BY a ORDER BY count(*) DESC LIMIT 1 => {q/k/1/count=SUM 1(r:1) 1(r:2)}
      SELECT upper(x) FROM r GROUP BY x HAVING max(a) > 1 ORDER BY count(*) => {q/B/b/max=MAX 1(r:2) 2(r:3), q/B/b/count=SUM 1(r:2) 1(r:3)}
      SELECT a + 1 AS n, count(*) FROM r WHERE id > 2 GROUP BY n HAVING min(id) = 4 => {q/NULL/count=SUM 1(r:4), q/NULL/min=MIN 4(r:4)}
      SELECT a, count(*) FROM r GROUP BY a HAVING count(*) > (SELECT min(id) FROM s) AND NOT EXISTS (SELECT 1 FROM s WHERE s.a = r.a + 5) => {q/1/count=SUM 1(r:1) 1(r:2)}
      SELECT DISTINCT count(*) FROM r GROUP BY a ORDER BY 1 LIMIT 1 OFFSET 1 => {q/1/count=SUM 1(r:1) 1(r:2)}
      SELECT DISTINCT count(*) FROM r WHERE id > 1 AND a > 0 GROUP BY a LIMIT 1 => {q/1/count=SUM 1(r:2), q/2/count=SUM 1(r:3)}
      SELECT count(*) FROM r WHERE a IN (SELECT a FROM s) => {q/count=SUM 1(r:1 s:1 | r:1 s:2) 1(r:2 s:1 | r:2 s:2)}
      SELECT count(*) FROM s, s t => {q/count=SUM 1(s:1 s:2) 1(s:1 s:2) 1(s:1) 1(s:2)}
      SELECT count(*) FROM (SELECT a FROM s UNION ALL SELECT DISTINCT a FROM s) q => {q/count=SUM 1(s:1 | s:2) 1(s:1) 1(s:2)}
      SELECT x FROM r WHERE id < 4 ORDER BY id DESC => {q/b=r:2 | r:3, q/a=r:1}
      SELECT x FROM r ORDER BY (SELECT count(*) FROM s WHERE s.id < r.id), row_number() OVER (ORDER BY id) LIMIT 1 OFFSET 1 => {q/b=r:2 | r:3}
      SELECT x FROM r WHERE id < 4 GROUP BY x, a ORDER BY a DESC LIMIT 1 => {q/b=r:2 | r:3}
      SELECT a FROM r WHERE a > 0 GROUP BY a ORDER BY rank() OVER (ORDER BY abs(count(*))) LIMIT 1 => {q/2/count=SUM 1(r:3)}
      SELECT a FROM r GROUP BY a HAVING a NOT IN (SELECT a FROM s) => {q/2=r:3}
      SELECT a FROM r WHERE a > 0 UNION SELECT id + 1 FROM s ORDER BY 1 DESC LIMIT 2 => {q/3=s:2, q/2=r:3 | s:1}
      SELECT a FROM r INTERSECT SELECT nullif(id, 2) FROM s ORDER BY 1 NULLS FIRST => {q/NULL=r:4 s:2, q/1=r:1 s:1 | r:2 s:1}
      """;

  private static final String FROZEN =
      """
      SELECT id FROM r WHERE a > (SELECT avg(a) FROM r) => {q/3=r:3}
      SELECT id FROM r t1 WHERE id = (SELECT max(id) FROM r t2 WHERE t2.a = t1.a) => {q/2=r:2, q/3=r:3}
      SELECT id FROM r JOIN s USING (id) WHERE (SELECT count(*) FROM (SELECT 1 AS k UNION SELECT 2) q WHERE k < id AND x = 'b' AND k = s.a) > 0 => {q/2=r:2 s:2}
      SELECT id, (SELECT count(*) FROM s WHERE s.a = r.a) FROM r WHERE x = 'b' => {q/2/2=r:2, q/3/0=r:3}
      SELECT sum((SELECT count(*) FROM s WHERE s.a = r.a)) / (SELECT 2) FROM r WHERE x = 'b' => {q/sum=SUM 0(r:3) 2(r:2)}
      SELECT count(*) FROM r WHERE a NOT IN (SELECT max(a) FROM s) => {q/count=SUM 1(r:3)}
      SELECT r.id, n FROM r JOIN counted USING (a) WHERE x = 'a' => {q/1/2=r:1}
      WITH b AS (SELECT a FROM s EXCEPT SELECT 5), c(k, n) AS (SELECT a, count(*) FROM b GROUP BY a) SELECT id FROM r, c WHERE id = k AND n = (SELECT max(n) FROM c) => {q/1=r:1}
      WITH RECURSIVE n(k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM n WHERE k < 3) SELECT id FROM r WHERE id = (SELECT max(k) FROM n) => {q/3=r:3}
      SELECT count(*) FROM r, (SELECT a FROM s LIMIT 5) q WHERE id = 1 => {q/count=SUM 1(r:1) 1(r:1)}
      SELECT id FROM r JOIN (SELECT id, rank() OVER (ORDER BY id DESC) AS place FROM r) q USING (id) WHERE place = 1 => {q/4=r:4}
      SELECT a FROM r WHERE id = 3 UNION SELECT count(*) FROM s LEFT JOIN r ON r.id = 9 => {q/2= | r:3}
      SELECT a FROM r INTERSECT SELECT a FROM s GROUP BY a HAVING count(*) > 1 => {q/1=r:1 | r:2}
      """;

  private static final String FROZEN_IN_POSTGRESQL =
      """
      SELECT r.id, n FROM r, LATERAL (SELECT count(*) AS n FROM s WHERE s.a = r.a AND x = 'a') q WHERE n > 0 => {q/1/2=r:1}
      SELECT id FROM r WHERE (SELECT count(*) FROM s WHERE s.a = r.a AND to_jsonb(r) ->> 'x' = 'a') > 0 => {q/1=r:1}
      SELECT (SELECT CAST(ROW(r.*) AS text) WHERE r.a = 1) FROM r WHERE id = 2 => {q/(2,1,b)=r:2}
      """;

  private static final String SQLITE =
      """
      SELECT id, max(a) AS Top FROM r => {q/3/Top=MAX 1(r:1 | r:2) 2(r:3)}
      SELECT x, count(*) FROM r WHERE a > 9 => {q/NULL/count=SUM}
      SELECT id, min(id) FROM r WHERE x = 'b' GROUP BY x => {q/2/b/min=MIN 2(r:2) 3(r:3)}
      SELECT id FROM s GROUP BY a => {q/1=s:1 | s:2}
      SELECT a AS z, total(id) FROM s GROUP BY "z" + 1 => {q/1/2/total=SUM 1(s:1) 2(s:2)}
      SELECT sum(v), count(v) FROM odd WHERE id < 5 => {q/sum=SUM 0(odd:3) 0.1(odd:1) 12(odd:2), q/count=SUM 1(odd:1) 1(odd:2) 1(odd:3)}
      SELECT min(v), max(v) FROM odd => {q/min=MIN 0.1(odd:1), q/max=odd:3}
      SELECT max(v) FROM odd WHERE id IN (1, 5) => {q/max=odd:5}
      SELECT count(DISTINCT n), min(n) FILTER (WHERE id > 0) FROM odd => {q/count=SUM 1(odd:1 | odd:2) 1(odd:3), q/min=odd:1 | odd:2}
      SELECT n, count(*) FROM odd GROUP BY n ORDER BY 2 DESC, 1 DESC LIMIT 1 => {q/A/count=SUM 1(odd:1) 1(odd:2)}
      SELECT a FROM s GROUP BY +1 => {q/1=s:1 | s:2}
      SELECT a FROM s INTERSECT SELECT '1' => {}
      SELECT 2 UNION SELECT 1 INTERSECT SELECT a FROM s => {q/1=s:1 | s:2}
      """;

  private static final String POSTGRESQL =
      """
      SELECT r.x, count(*) AS Top FROM r WHERE id = 1 GROUP BY id => {q/a/1/top=SUM 1(r:1)}
      SELECT DISTINCT ON (a) id FROM r WHERE a > 0 ORDER BY a, id DESC => {q/2=r:2, q/3=r:3}
      SELECT DISTINCT ON (x) x, sum(id) FROM r WHERE x = 'b' GROUP BY (x, a) ORDER BY x, 2 DESC => {q/b/2/sum=SUM 3(r:3)}
      SELECT DISTINCT ON (x) x FROM r WHERE id < 4 GROUP BY x, a => {q/a=r:1, q/b=r:2 | r:3}
      SELECT DISTINCT ON (count(*)) a FROM s GROUP BY a => {q/1/count=SUM 1(s:1) 1(s:2)}
      SELECT * FROM (SELECT extract(day FROM DATE '2020-01-01' + j) FROM s rank(i, j)) q => {q/2=s:1 | s:2}
      (SELECT a, count(*) FROM r GROUP BY a) ORDER BY 2 DESC FETCH FIRST 1 ROW ONLY => {q/1/count=SUM 1(r:1) 1(r:2)}
      SELECT count(DISTINCT (a, x)), count(ROW(a, x)), count(to_json(x)) FROM r WHERE id > 2 => {q/count=SUM 1(r:3) 1(r:4), q/count-2=SUM 1(r:3) 1(r:4), q/count-3=SUM 1(r:3)}
      SELECT sum(v), sum(v::real), sum(1.50::money), pg_catalog.max(DATE '2020-01-01' + id) FROM odd WHERE id = 1 => {q/sum=SUM 0.1(odd:1), q/sum-2=SUM 0.1(odd:1), q/sum-3=SUM 1.50(odd:1), q/max=odd:1}
      SELECT min(v), max(v) FROM odd => {q/min=MIN 0.1(odd:1), q/max=odd:2}
      SELECT to_json(x) FROM r ORDER BY id LIMIT 1 => {q/"a"=r:1}
      SELECT 2 UNION SELECT 1 INTERSECT SELECT a FROM s => {q/1=s:1 | s:2, q/2=}
      SELECT a FROM s WHERE id = 1 INTERSECT ALL SELECT 1.0 => {q/1=s:1}
      """;

  private static TestDatabase database(Dialect dialect) {
    boolean sqlite = dialect == Dialect.SQLITE;
    return new TestDatabase(
        dialect,
        "CREATE TABLE r (id int PRIMARY KEY, a int, x text)",
        "INSERT INTO r VALUES (1, 1, 'a'), (2, 1, 'b'), (3, 2, 'b'), (4, NULL, NULL)",
        "CREATE TABLE s (id int PRIMARY KEY, a int)",
        "INSERT INTO s VALUES (1, 1), (2, 1)",
        "CREATE VIEW counted AS SELECT a, count(*) AS n FROM s GROUP BY a",
        sqlite
            ? "CREATE TABLE odd (id int PRIMARY KEY, v numeric, n text COLLATE NOCASE)"
            : "CREATE TABLE odd (id int PRIMARY KEY, v float8)",
        sqlite
            ? "INSERT INTO odd VALUES (1, 0.1, 'a'), (2, '12 kg', 'A'), (3, 'n/a', 'B'), (5, 9e999, NULL)"
            : "INSERT INTO odd VALUES (1, 0.1), (2, 'NaN'), (5, 'Infinity')");
  }

  @ParameterizedTest
  @EnumSource
  void givesAnAnswerForEachChosenGroupAndAggregate(Dialect dialect) throws SQLException {
    try (TestDatabase database = database(dialect)) {
      database.assertLineages(EVERYWHERE + (dialect == Dialect.SQLITE ? SQLITE : POSTGRESQL));
    }
  }

  @ParameterizedTest
  @EnumSource
  void holdsSubqueriesAtTheirValueOnlyWhenAsked(Dialect dialect) throws SQLException {
    String table = FROZEN + (dialect == Dialect.SQLITE ? "" : FROZEN_IN_POSTGRESQL);
    try (TestDatabase database = database(dialect)) {
      database.assertRefused(table.replaceAll(" => .*", " => With --freeze"));
      database.freeze = true;
      database.assertLineages(table);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aSumOfWhatIsNotFiniteNamesTheRow(Dialect dialect) throws SQLException {
    try (TestDatabase database = database(dialect)) {
      database.assertRefused(
          "SELECT sum(v) AS t FROM odd WHERE id <> 2 => t at odd:5: expected a finite decimal number");
    }
  }

  @ParameterizedTest
  @EnumSource
  void saysInOneLineHowTheAnswersDifferFromThePrintedRows(Dialect dialect) throws SQLException {
    String table =
        """
        SELECT avg(a) FROM r => an AVG is explained as its sum and its count
        SELECT 1 + sum(a) FROM r => each aggregate in an expression is explained by itself
        SELECT max(x) AS last FROM r => last is no number
        SELECT min(v) FROM odd => min leaves out the values that are no finite numbers
        SELECT sum(a) FROM r WHERE a > 9 => as 0, not NULL
        SELECT a FROM r LIMIT 1 => chosen by LIMIT on the whole database
        SELECT a FROM r GROUP BY a HAVING avg(id) > 1 => chosen by HAVING
        SELECT a FROM r GROUP BY a ORDER BY count(*) => only in HAVING or ORDER BY
        SELECT id FROM r WHERE a = (SELECT 1) => rows get no credit through them
        SELECT * FROM counted => that leaves no fact at all
        """;
    try (TestDatabase database = database(dialect)) {
      for (String line : table.lines().toList()) {
        Cli run = database.query(line.split(" => ")[0], "--freeze");

        assertThat(run.exitCode()).as(run.err()).isZero();
        assertThat(run.err().lines().filter(said -> said.contains("differs from what the query")))
            .as(line)
            .singleElement()
            .asString()
            .contains(line.split(" => ")[1]);
      }
      assertThat(database.query("SELECT a, count(*), sum(id) FROM r GROUP BY a ORDER BY 2").err())
          .isEmpty();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aTermKeepsItsIdWhenOtherRowsChange(Dialect dialect) throws SQLException {
    String sql =
        "SELECT sum(r.id), count(DISTINCT x), max(r.id) FROM r, s WHERE r.a IN (SELECT a FROM s)";
    try (TestDatabase database = database(dialect)) {
      List<KeyedEvent> before = database.events(sql);
      database.execute("INSERT INTO r VALUES (0, 1, '" + "long".repeat(5_000) + "')");
      List<KeyedEvent> after = database.events(sql);

      for (int i = 0; i < before.size(); i++) {
        assertThat(after.get(i).event().terms())
            .containsAll(before.get(i).event().terms())
            .hasSizeGreaterThan(before.get(i).event().terms().size())
            .allMatch(term -> term.id().length() <= 32);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void labelsAreForPeopleAndKeepRowsApart(Dialect dialect) throws SQLException {
    try (TestDatabase database = database(dialect)) {
      database.execute(
          "CREATE TABLE k (id text PRIMARY KEY, name text)",
          "INSERT INTO k VALUES ('a (b)', 'c'), ('a', 'b) (c'), ('z', '"
              + "é".repeat(9_000)
              + "')");

      assertThat(
              database
                  .query("SELECT sum(id) FROM r", "--label", "R=x,a", "--exogenous", "r")
                  .json()
                  .get(0)
                  .get("exogenous"))
          .hasToString("[\"r:1 (a, 1)\",\"r:2 (b, 1)\",\"r:3 (b, 2)\",\"r:4 (NULL, NULL)\"]");
      assertThat(
              database.query("SELECT 1 FROM k", "--label", "k=name").json().get(0).get("clauses"))
          .hasToString(
              "[[\"k:a %28b) (c)\"],[\"k:a (b) (c)\"],[\"k:z (" + "é".repeat(77) + "...)\"]]");
      assertThat(database.query("SELECT 1 FROM k", "--label", "k=nope").err())
          .contains("--label k=nope: k has no column nope");
    }
  }
}
