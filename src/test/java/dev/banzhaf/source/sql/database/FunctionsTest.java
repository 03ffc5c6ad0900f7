package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

  @Test
  void countsANameOnlyWhereAVisibleTableCanStand() throws SQLException {
    try (TestDatabase hidden =
        new TestDatabase(
            Dialect.POSTGRESQL, "CREATE TABLE x (a int); CREATE TABLE \"select\" (a int)")) {
      database.execute(
          """
          CREATE TABLE n (a int);
          CREATE FUNCTION initials(x text) RETURNS text LANGUAGE sql AS
            $$SELECT string_agg(left(t, 1), '') FROM unnest(string_to_array(x, ' ')) t$$;
          CREATE FUNCTION gauss(x int) RETURNS bigint LANGUAGE sql AS
            'SELECT sum(n) FROM generate_series(1, x) n WHERE n > 0 GROUP BY x, n > 0';
          CREATE FUNCTION keys(attributes json) RETURNS bigint LANGUAGE sql AS
            'SELECT count(*) FROM json_object_keys(attributes)';
          CREATE FUNCTION common() RETURNS int LANGUAGE sql AS 'WITH x AS (SELECT 1 a) SELECT a FROM x';
          CREATE FUNCTION copied(a int) RETURNS int LANGUAGE plpgsql AS $$
            DECLARE b int; copy int; BEGIN copy := a; RETURN CASE WHEN a > 0 THEN copy END; END $$;

          CREATE FUNCTION r1() RETURNS int LANGUAGE sql AS 'SELECT 1 FROM abs(1) a, t';
          CREATE FUNCTION r2() RETURNS int LANGUAGE sql AS 'SELECT 1 FROM abs(1) a CROSS JOIN ((ONLY (t) CROSS JOIN abs(2) b))';
          CREATE FUNCTION r3() RETURNS int LANGUAGE sql AS
            'SELECT 1 FROM (SELECT 1 AS where) a JOIN abs(1) b ON a.where IS DISTINCT FROM b, t';
          CREATE FUNCTION r4() RETURNS int LANGUAGE sql AS 'SELECT 1 FROM abs(1) a, LATERAL (TABLE t) b';
          CREATE FUNCTION r5() RETURNS int LANGUAGE sql AS 'SELECT a FROM postgres.HIDDEN.x';
          CREATE FUNCTION r6() RETURNS int LANGUAGE sql AS 'SELECT a FROM HIDDEN.select';
          CREATE FUNCTION r7() RETURNS int SET search_path = HIDDEN LANGUAGE sql AS 'SELECT a FROM x';
          CREATE FUNCTION r8() RETURNS int SECURITY DEFINER LANGUAGE plpgsql AS
            'BEGIN RETURN (SELECT a FROM x); END';
          CREATE FUNCTION r0(OUT a int) LANGUAGE plpgsql AS 'BEGIN SELECT id FROM INTO a t; END';
          CREATE FUNCTION r9() RETURNS int LANGUAGE plpgsql AS
            'DECLARE set int; BEGIN SET search_path = HIDDEN; RETURN (SELECT a FROM x); END';
          """
              .replace("HIDDEN", hidden.schema));

      database.assertLineages(
          "SELECT initials('a b'), gauss(3), keys('{}'), common(), copied(2) => {q/ab/6/0/1/2=}");
      database.assertRefused(
          """
          SELECT r0() => it has INTO
          SELECT r1() => it reads t
          SELECT r2() => it reads t
          SELECT r3() => it reads t
          SELECT r4() => it reads t
          SELECT r5() => it reads x
          SELECT r6() => it reads select
          SELECT r7() => it reads x
          SELECT r8() => it reads x
          SELECT r9() => it has SET
          """);
    }
  }

  @Test
  void refusesToCatchErrorsOnceADomainsCheckReadsRows() {
    database.execute(
        """
        CREATE DOMAIN positive AS int CHECK (VALUE > 0 AND twice(VALUE) > 0);
        CREATE FUNCTION valid(x int) RETURNS bool LANGUAGE plpgsql AS $$
          BEGIN PERFORM x::positive; RETURN true;
          EXCEPTION WHEN check_violation THEN RETURN false; END $$;
        """);
    database.assertLineages("SELECT valid(id), valid(-id) FROM t => {q/true/false=t:1}");

    for (String check : List.of("VALUE <= size()", "VALUE === 1")) {
      database.execute("ALTER DOMAIN positive ADD CONSTRAINT reads CHECK (" + check + ")");
      database.assertRefused("SELECT valid(2) => failed CHECK of the domain positive");
      database.assertLineages("SELECT fact(3) => {q/6=}");
      database.execute("ALTER DOMAIN positive DROP CONSTRAINT reads");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mood AS json => SELECT to_jsonb(m) FROM p",
        "mood AS json => SELECT json_build_object('a', pair) FROM p",
        "mood AS int => SELECT field(pair) FROM p",
        "mood AS int => SELECT typed(id) FROM p",
        "varchar AS int => SELECT spelt('1')"
      })
  void mindsACastThatNoParseTreeShows(String castAndQuery) throws SQLException {
    String[] parts = castAndQuery.split(" => ");
    String[] types = parts[0].split(" AS ");
    try (TestDatabase own = new TestDatabase(Dialect.POSTGRESQL)) {
      own.execute(
          """
          CREATE TYPE mood AS ENUM ('a');
          CREATE TYPE pair AS (m mood, n int);
          CREATE TABLE p (id int PRIMARY KEY, m mood, pair pair);
          CREATE FUNCTION reads(%1$s) RETURNS %2$s STABLE LANGUAGE sql
            AS 'SELECT CAST(CAST(count(*) AS text) AS %2$s) FROM p';
          CREATE CAST (%1$s AS %2$s) WITH FUNCTION reads AS IMPLICIT;
          CREATE FUNCTION field(x pair) RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN x.m + 0; END';
          CREATE FUNCTION typed(x int) RETURNS int LANGUAGE plpgsql
            AS $$DECLARE v p.m%%TYPE := 'a'; BEGIN RETURN v + x; END$$;
          CREATE FUNCTION spelt(x text) RETURNS int LANGUAGE sql
            AS 'SELECT x::character varying::integer';
          """
              .formatted(types[0], types[1]));

      try {
        own.assertRefused(parts[1] + " => user-defined cast");
      } finally {
        own.execute("DROP SCHEMA " + own.schema + " CASCADE"); // a cast holds in every schema
      }
    }
  }

  @Test
  void mindsOnlyTheOperatorsAndCastsThatTheQueryUses() throws SQLException {
    try (TestDatabase own =
        new TestDatabase(
            Dialect.POSTGRESQL,
            """
            CREATE TABLE rate (factor int);
            CREATE TYPE cash AS (amount int);
            CREATE FUNCTION worth(cash) RETURNS int IMMUTABLE RETURN $1.amount * (TABLE rate);
            CREATE FUNCTION same(cash, cash) RETURNS bool IMMUTABLE RETURN worth($1) = worth($2);
            CREATE OPERATOR = (leftarg = cash, rightarg = cash, function = same);
            CREATE CAST (cash AS int) WITH FUNCTION worth AS IMPLICIT;
            CREATE FUNCTION hashed(cash) RETURNS int IMMUTABLE RETURN 0;
            CREATE OPERATOR CLASS cash_ops DEFAULT FOR TYPE cash USING hash AS OPERATOR 1 =, FUNCTION 1 hashed;
            CREATE FUNCTION more(anyelement) RETURNS int LANGUAGE sql AS 'SELECT $1 + 1';
            CREATE TABLE item (id int PRIMARY KEY, price cash);
            INSERT INTO item VALUES (1, ROW(5)), (3, ROW(6));
            CREATE VIEW cheap AS SELECT id FROM item WHERE price = ROW(5)::cash;
            """)) {
      own.assertLineages(
          """
          SELECT price FROM item WHERE id = 1 => {q/(5)=item:1}
          SELECT id FROM item JOIN item b USING (id) WHERE id IN (1, 2) => {q/1=item:1}
          """);
      own.assertRefused(
          """
          SELECT id FROM item WHERE price = price => operator =
          SELECT id FROM item WHERE (id, price) IN (SELECT * FROM item) => operator =
          SELECT id FROM item WHERE ARRAY[price] = ARRAY[price] => operator =
          SELECT id FROM cheap => operator =
          SELECT abs(price) FROM item => user-defined cast
          SELECT more(price) FROM item => user-defined cast
          SELECT more('(5)'::cash) => user-defined cast
          """);
      own.execute("DROP SCHEMA " + own.schema + " CASCADE");
    }
  }
}
