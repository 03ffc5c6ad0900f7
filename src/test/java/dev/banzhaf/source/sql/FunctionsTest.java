package dev.banzhaf.source.sql;

import java.sql.SQLException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** PostgreSQL's extensions and users' functions: taken if they read no row, and else refused. */
class FunctionsTest {
  private static TestDatabase database;

  @BeforeAll
  static void define() {
    database = new TestDatabase(Dialect.POSTGRESQL);
    for (String name :
        "citext unaccent pg_trgm hstore pgcrypto fuzzystrmatch cube earthdistance".split(" ")) {
      database.execute("CREATE EXTENSION " + name);
    }
    database.execute(
        """
        CREATE TABLE t (id int PRIMARY KEY, s text, c citext);
        INSERT INTO t VALUES (1, 'a', 'Ab');
        CREATE VIEW v AS SELECT id FROM t;

        CREATE FUNCTION twice(t int) RETURNS int LANGUAGE sql AS 'SELECT t * 2';
        CREATE FUNCTION twice(int, int) RETURNS int LANGUAGE sql AS 'SELECT max(id) FROM t';
        CREATE FUNCTION initial(t text) RETURNS text IMMUTABLE RETURN substring(t FROM 1 FOR 1) || t;
        CREATE FUNCTION total(int[]) RETURNS bigint LANGUAGE sql AS 'SELECT sum(x) FROM unnest($1) x';
        CREATE FUNCTION fact(n int) RETURNS int LANGUAGE plpgsql AS $$
          DECLARE r int := 1; -- not FROM t
          BEGIN IF n > 1 THEN r := n * fact(n - 1); END IF; RETURN r; END $$;
        CREATE FUNCTION near(int, int) RETURNS bool LANGUAGE sql AS 'SELECT abs($1 - $2) < 2';
        CREATE OPERATOR ~=~ (leftarg = int, rightarg = int, function = near);

        CREATE FUNCTION size() RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT count(*)::int FROM t';
        CREATE FUNCTION wraps() RETURNS int IMMUTABLE RETURN size();
        CREATE FUNCTION viewed() RETURNS int IMMUTABLE RETURN (SELECT min(id) FROM v);
        CREATE FUNCTION tabled() RETURNS int IMMUTABLE LANGUAGE sql AS 'TABLE v';
        CREATE FUNCTION inside() RETURNS text LANGUAGE sql AS 'SELECT trim((SELECT s FROM "t"))';
        CREATE FUNCTION defaulted(n int DEFAULT size()) RETURNS int IMMUTABLE RETURN n;
        CREATE FUNCTION built() RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$
          DECLARE n int; BEGIN EXECUTE 'SELECT count(*) FROM t' INTO n; RETURN n; END $$;
        CREATE FUNCTION dice() RETURNS float8 IMMUTABLE LANGUAGE sql AS 'SELECT random()';
        CREATE FUNCTION exported() RETURNS xml RETURN table_to_xml('t', true, true, '');
        CREATE FUNCTION peers(t) RETURNS int IMMUTABLE RETURN size();
        CREATE FUNCTION dotted(r t) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT r.peers';
        CREATE FUNCTION among(int, int) RETURNS bool IMMUTABLE RETURN $1 IN (SELECT id FROM t);
        CREATE OPERATOR === (leftarg = int, rightarg = int, function = among);
        CREATE OPERATOR ~~* (leftarg = int, rightarg = int, function = among);
        CREATE FUNCTION operates(int) RETURNS bool IMMUTABLE RETURN $1 === 1;
        CREATE TYPE box2 AS ENUM ('x');
        CREATE FUNCTION unbox(box2) RETURNS int IMMUTABLE RETURN size();
        CREATE CAST (box2 AS int) WITH FUNCTION unbox;
        CREATE FUNCTION casts() RETURNS int IMMUTABLE LANGUAGE sql AS $$SELECT 'x'::box2::int$$;
        """,
        "CREATE FUNCTION differs(a int, t int) RETURNS bool BEGIN ATOMIC SELECT a IS DISTINCT FROM t; END");
  }

  @AfterAll
  static void drop() throws SQLException {
    database.execute("DROP SCHEMA " + database.schema + " CASCADE");
    database.close();
  }

  @Test
  void takesWhatReadsNoRow() {
    database.assertLineages(
        """
        SELECT replace(s, 'a', 'b') FROM t => {q/b=t:1}
        SELECT split_part(s, ',', 1), strpos(c, 'B'), translate(s, 'a', 'z') FROM t => {q/a/2/z=t:1}
        SELECT regexp_replace(c, 'a', ''), regexp_match(s, 'a') FROM t WHERE c = 'aB' => {q/b/{a}=t:1}
        SELECT unaccent(s || 'é') FROM t => {q/ae=t:1}
        SELECT similarity(s, 'a'), similarity_op(s, 'a') FROM t WHERE s % 'a' => {q/1/true=t:1}
        SELECT hstore('k', s) -> 'k' FROM t WHERE hstore('k', s) ? 'k' => {q/a=t:1}
        SELECT left(encode(digest(s, 'md5'), 'hex'), 4), levenshtein(s, 'abc') FROM t => {q/0cc1/2=t:1}
        SELECT earth_distance(ll_to_earth(id, 0), ll_to_earth(1, 0)) FROM t => {q/0=t:1}
        SELECT twice(id), initial(s), differs(id, 1), fact(id + 3) FROM t => {q/2/aa/false/24=t:1}
        SELECT total(ARRAY[id, 2]) FROM t WHERE id ~=~ 2 => {q/3=t:1}
        """);
  }

  @Test
  void refusesAnEqualityThatReadsRowsWhereItIsOnlyImplied() throws SQLException {
    try (TestDatabase own =
        new TestDatabase(
            Dialect.POSTGRESQL,
            """
            CREATE TABLE t (j json);
            CREATE FUNCTION known(json, json) RETURNS bool IMMUTABLE RETURN EXISTS (TABLE t);
            CREATE OPERATOR = (leftarg = json, rightarg = json, function = known);
            """)) {
      own.assertRefused(
          """
          SELECT 1 FROM t a JOIN t b USING (j) => operator =
          SELECT 1 FROM t WHERE j IN (SELECT j FROM t) => operator =
          SELECT nullif(j, j) FROM t => operator =
          SELECT CASE j WHEN j THEN 1 END FROM t => operator =
          """);

      database.execute(
          """
          CREATE FUNCTION same(json) RETURNS bool LANGUAGE sql AS 'SELECT $1::text = $1::text';
          CREATE FUNCTION roams(json) RETURNS bool SET search_path = OWN LANGUAGE sql AS 'SELECT $1 = $1';
          CREATE FUNCTION reaches(json) RETURNS bool RETURN $1 OPERATOR(OWN.=) $1;
          """
              .replace("OWN", own.schema));
      database.assertLineages("SELECT same('1') => {q/true=}");
      database.assertRefused("SELECT roams('1') => known()\nSELECT reaches('1') => known()");
      own.execute("DROP SCHEMA " + own.schema + " CASCADE");
    }
  }

  @Test
  void refusesWhatMayReadARowWhateverItDeclares() {
    database.assertRefused(
        """
        SELECT size() => function size(): it reads t
        SELECT twice(1, 2) => function twice(): it reads t
        SELECT wraps() => function wraps(): it uses the user-defined function size(): it reads t
        SELECT viewed() => it reads v
        SELECT tabled() => it reads v
        SELECT inside() => it reads t
        SELECT defaulted() => size(): it reads t
        SELECT built() => it has EXECUTE
        SELECT dice() => volatile function random()
        SELECT exported() => function table_to_xml()
        SELECT dotted(NULL) => function peers()
        SELECT id FROM t WHERE id === 1 => operator ===
        SELECT id FROM t WHERE id ILIKE 1 => operator ~~*
        SELECT operates(1) => operator ===
        SELECT casts() => a user-defined cast
        SELECT 'x'::box2::int => user-defined cast
        SELECT CAST(CAST('x' AS box2) AS int) => user-defined cast
        SELECT CAST(box2 'x' AS int) => user-defined cast
        SELECT gen_random_bytes(1) => volatile function gen_random_bytes()
        SELECT each(hstore('k', 'v')) => set-returning function each()
        """);
  }
}
