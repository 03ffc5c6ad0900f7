package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The corners of each dialect. Each line of a table here is a query, then its lineage. */
class SpellingsTest {
  private static final String EVERYWHERE =
      """
      SELECT 1 => {q/1=}
      select ALL x from R natural inner join S; => {q/a=r:1 s:1}
      SELECT x FROM r WHERE x LIKE 'b' ESCAPE '!' AND a IN (SELECT b FROM s) OR a = 1 => {q/a=r:1, q/b=r:2 s:1}
      SELECT x FROM r WHERE a BETWEEN 0 AND 1 AND EXISTS (SELECT * FROM s WHERE s.a = r.a) => {q/a=r:1 s:1}
      SELECT x FROM r WHERE a = 1 OR EXISTS (SELECT 1 FROM s) => {q/a=r:1 | r:1 s:1, q/b=r:2 s:1}
      SELECT x FROM r /* ; LIMIT 1 */ WHERE x <> '\\' AND a<-1+3 AND x <> '-- ;' -- OR 1 = 1 => {q/a=r:1}
      SELECT "a.b", "se""lect" FROM "odd: name" => {q/1/2=odd%3A name:1}
      SELECT first top FROM (SELECT a AS first FROM s) final => {q/1=s:1}
      SELECT p.a FROM r p, r q WHERE p.a <= q.a => {q/1=r:1 | r:1 r:2, q/2=r:2}
      WITH RECURSIVE c(n) AS MATERIALIZED (SELECT a FROM s), d AS NOT MATERIALIZED (SELECT * FROM c) SELECT d.* FROM d => {q/1=s:1}
      SELECT x FROM r GROUP BY rid HAVING x > 'a' ORDER BY x DESC NULLS LAST => {q/b=r:2}
      SELECT upper(x) AS u FROM r GROUP BY u => {q/A=r:1, q/B=r:2}
      SELECT x FROM r WHERE EXISTS (SELECT 1 FROM (SELECT b FROM s WHERE s.a = r.a) q WHERE b = 2) => {q/a=r:1 s:1}
      SELECT kind FROM (SELECT 'c' AS kind, 0 AS n UNION SELECT x, a FROM r) q WHERE kind <> 'a' AND n + 1 > 0 => {q/b=r:2, q/c=}
      SELECT NULL FROM r WHERE a = 2 OR a IN (SELECT a FROM s) UNION SELECT b FROM s WHERE b < 0 => {q/NULL=r:1 s:1 | r:2}
      SELECT x FROM joined WHERE CURRENT_DATE > '2000-01-01' => {q/a=r:1 s:1}
      SELECT * FROM ((((((((((((((((((((r JOIN s USING (a))))))))))))))))))))) WHERE FALSE => {}
      """;

  private static final String SQLITE =
      """
      SELECT * FROM r JOIN s USING (a) => {q/1/1/a/1/2=r:1 s:1}
      SELECT [x], `a` 'n' FROM main.r NOT INDEXED WHERE x GLOB 'a*' AND a IS 1 AND a == 0x1 AND x NOT NULL => {q/a/1=r:1}
      SELECT a + 1 AS n FROM r WHERE n = 2 AND EXISTS (SELECT 1 FROM s WHERE b = n) => {q/2=r:1 s:1}
      SELECT a + 1 AS a FROM r WHERE a = 2 => {q/3=r:2}
      SELECT r.x FROM r JOIN r q ON q.a = s.b JOIN s ON r.a = s.a => {q/a=r:1 r:2 s:1}
      WITH c AS (SELECT * FROM d), d AS (SELECT a FROM s) SELECT * FROM c => {q/1=s:1}
      SELECT max(a, 2) FROM r WHERE rowid = 1 AND date('now') > '2000' AND '{"k":1}' ->> 'k' = 1 AND a IN (SELECT a FROM s) => {q/2=r:1 s:1}
      SELECT a FROM s UNION SELECT '1' UNION SELECT 1.0 WHERE 0 => {q/1=s:1, q/'1'=}
      SELECT DISTINCT iif(a = 1, 'n', 'N') COLLATE NOCASE FROM r => {q/N=r:1 | r:2}
      SELECT iif(a = 1, 'n', 'N') COLLATE NOCASE FROM r => {q/N=r:2, q/n=r:1}
      SELECT x FROM r WHERE x IN (SELECT 'A' COLLATE NOCASE FROM s) => {q/a=r:1 s:1}
      SELECT "X", "it's ""Ann"\"", "", "true" || "1" FROM r WHERE x = "b" => {q/b/it's "Ann"//true1=r:2}
      SELECT x FROM r WHERE x = "a" OR upper("b") IN ("B", "C") AND x LIKE "b%" => {q/b=r:2}
      SELECT x FROM r JOIN s ON x = "b" OR "sid" = "rid" GROUP BY x, "9" HAVING x < "z" ORDER BY "y" => {q/a=r:1 s:1}
      SELECT a + 1 AS n FROM r WHERE "n" = 2 AND EXISTS (SELECT 1 FROM s WHERE "rid" = 1 AND "n" <> "m") => {q/2=r:1 s:1}
      WITH w AS (SELECT "Ann", a + 1 FROM s) SELECT ann, "Bo Li" FROM w => {q/Ann/Bo Li=s:1}
      SELECT CASE x WHEN "b" THEN "yes" END FROM r WHERE a = 2 UNION SELECT "1" => {q/'1'=, q/yes=r:2}
      SELECT x, "true" FROM r WHERE a = 1 AND true => {q/a/true=r:1}
      SELECT * FROM (SELECT "false" FROM s) WHERE NOT false => {q/false=s:1}
      SELECT x, "12:30", "it's" FROM (SELECT x, upper(x) FROM r) WHERE x || "-1" = "a-1" => {q/a/12:30/it's=r:1}
      SELECT only FROM (SELECT a AS only FROM s) only => {q/1=s:1}
      """;

  private static final String POSTGRESQL =
      """
      SELECT * FROM r JOIN s USING (a) => {q/1/1/a/1/2=r:1 s:1}
      SELECT * FROM s JOIN r USING (a) WHERE x ILIKE 'A' AND x ~ '^a' AND x SIMILAR TO 'a%' => {q/1/1/2/1/a=r:1 s:1}
      SELECT x FROM r WHERE x IN (E'\\'', $t$'$t$, U&'\\0061') /* a /* nested */ comment */ => {q/a=r:1}
      SELECT x FROM r WHERE a = ANY (ARRAY[1, 3]) AND a <> ALL ('{2}'::int[]) AND (ARRAY[a])[1] = 1 => {q/a=r:1}
      SELECT x FROM r WHERE '{"a":1}'::jsonb ? x AND '{"a":1}'::jsonb ->> x = '1' AND a IN (SELECT a FROM s) => {q/a=r:1 s:1}
      SELECT extract(year FROM DATE '2020-12-31' + INTERVAL '1' DAY * a), a::double precision / 2 FROM s => {q/2021/0.5=s:1}
      SELECT substring(x || 'yz' FROM a FOR 2), trim(BOTH 'a' FROM x), position('b' IN x) FROM r WHERE a = 2 => {q/yz/b/1=r:2}
      SELECT a FROM s WHERE now() AT TIME ZONE 'UTC' - make_interval(days => a) > TIMESTAMP WITHOUT TIME ZONE '2000-01-01' => {q/1=s:1}
      SELECT n FROM r, LATERAL (SELECT b + r.a FROM s WHERE s.a = r.a) q(n) => {q/3=r:1 s:1}
      SELECT j.x FROM (r JOIN s USING (a)) AS j => {q/a=r:1 s:1}
      SELECT r.x FROM r JOIN s JOIN r q ON q.a = s.b ON r.a = s.a => {q/a=r:1 r:2 s:1}
      SELECT x FROM r WHERE EXISTS (SELECT 1 FROM r q, s JOIN s p ON x = 'b' WHERE q.a = 1) => {q/b=r:1 r:2 s:1}
      WITH r AS (SELECT * FROM r WHERE a = 2) SELECT x FROM r => {q/b=r:2}
      (SELECT a FROM s) UNION DISTINCT (SELECT 1.0 ORDER BY 1) => {q/1= | s:1}
      SELECT a FROM s UNION ALL SELECT 1.0 => {q/1=s:1, q/1.0=}
      SELECT x FROM r WHERE a IN ((SELECT a FROM s) UNION (SELECT b FROM s)) => {q/a=r:1 s:1, q/b=r:2 s:1}
      SELECT to_json(x) FROM r WHERE a = 1 => {q/"a"=r:1}
      """;

  private static void assertLineage(Dialect dialect, String table) throws SQLException {
    try (TestDatabase database =
        new TestDatabase(
            dialect,
            "CREATE TABLE r (rid int PRIMARY KEY, a int, x text)",
            "CREATE TABLE s (sid int PRIMARY KEY, a int, b int)",
            "CREATE TABLE \"odd: name\" (\"a.b\" int PRIMARY KEY, \"se\"\"lect\" int)",
            "INSERT INTO r VALUES (1, 1, 'a'), (2, 2, 'b')",
            "INSERT INTO s VALUES (1, 1, 2)",
            "INSERT INTO \"odd: name\" VALUES (1, 2)",
            "CREATE VIEW joined (x) AS SELECT DISTINCT x FROM r JOIN s USING (a) WHERE x LIKE '_' AND b IN (1, 2)")) {
      database.assertLineages(table);
    }
  }

  @ParameterizedTest
  @EnumSource
  void readsStandardSql(Dialect dialect) throws SQLException {
    assertLineage(dialect, EVERYWHERE);
  }

  @Test
  void readsSqlitesOwn() throws SQLException {
    assertLineage(Dialect.SQLITE, SQLITE);
  }

  @Test
  void readsPostgresqlsOwn() throws SQLException {
    assertLineage(Dialect.POSTGRESQL, POSTGRESQL);
  }
}
