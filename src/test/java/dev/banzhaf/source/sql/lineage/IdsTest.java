package dev.banzhaf.source.sql.lineage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Limits;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import dev.banzhaf.source.sql.TestPostgres;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class IdsTest {
  private static final List<String> TEXTS =
      List.of(
          "NULL;'';'NULL';'''NULL''';'a';'a,';',a';'a/';'/a';'a%2C';'a%2F';'''';'é\n😀'"
              .split(";"));

  @ParameterizedTest
  @EnumSource
  void differentRowsNeverShareAnId(Dialect dialect) throws SQLException {
    try (TestDatabase database = new TestDatabase(dialect, "CREATE TABLE r (a text, b text)")) {
      for (String a : TEXTS) {
        TEXTS.forEach(b -> database.execute("INSERT INTO r VALUES (" + a + ", " + b + ")"));
      }
      Cli run = database.query("SELECT a, b FROM r", "--key", "r=a,b", "--name", "a/b");

      assertThat(run.json().stream().map(event -> event.get("answer").asText()))
          .hasSize(TEXTS.size() * TEXTS.size())
          .doesNotHaveDuplicates()
          .contains("a%2Fb/NULL/'NULL'", "a%2Fb/a%2F/a%252F", "a%2Fb//é\n😀");
      assertThat(run.json().stream().map(event -> event.at("/clauses/0/0").asText()))
          .doesNotHaveDuplicates()
          .contains("r:NULL,'NULL'", "r:a%2C,a%252C", "r:a/,");
    }
  }

  @ParameterizedTest
  @EnumSource
  void onlyAnIdThatIsTooLongIsCutAndItStaysDistinct(Dialect dialect) throws SQLException {
    String longest = "x".repeat(Limits.MAX_NAME_LENGTH - 2);
    // The digest is that of: printf 'x%.0s' $(seq 4095) | sha256sum
    String cut =
        "'"
            + "x".repeat(40)
            + "'...deffa2b8b74b214c6f9b3fc3897854f5c1d7ab973da346509026a1032a4ece54";
    List<String> values =
        List.of(
            longest,
            longest + "x",
            longest + "y",
            cut,
            "%".repeat(4095),
            "a" + "😀".repeat(3000),
            "x".repeat(20_000) + "a",
            "x".repeat(20_000) + "b");
    try (TestDatabase database = new TestDatabase(dialect, "CREATE TABLE r (a text)")) {
      values.forEach(
          v -> database.execute("INSERT INTO r VALUES ('" + v.replace("'", "''") + "')"));
      Cli run = database.query("SELECT a FROM r", "--key", "r=a", "--name", "q");

      assertThat(run.json().stream().map(event -> event.get("answer").asText()))
          .hasSameSizeAs(values)
          .doesNotHaveDuplicates()
          .contains("q/" + longest, "q/" + cut);
      assertThat(run.json().stream().map(event -> event.at("/clauses/0/0").asText()))
          .doesNotHaveDuplicates()
          .contains("r:" + longest, "r:" + cut);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aPictureIsCutBesideTheShortColumnsAndManyColumnsAreCutAsOne(Dialect dialect)
      throws SQLException {
    String blob = dialect == Dialect.SQLITE ? "x'%s'" : "'\\x%s'";
    String picture = "ab".repeat(5000);
    try (TestDatabase database =
        new TestDatabase(
            dialect,
            "CREATE TABLE r (id int PRIMARY KEY, picture bytea, name text)",
            "INSERT INTO r VALUES (1, %s, 'Ann')".formatted(blob.formatted(picture + "01")),
            "INSERT INTO r VALUES (2, %s, 'Ann')".formatted(blob.formatted(picture + "02")))) {
      String wide = ("'" + "w".repeat(150) + "', ").repeat(30);

      assertThat(database.lineage("SELECT picture, name FROM r").keySet())
          .hasSize(2)
          .allMatch(id -> id.matches("q/'.{40}'\\.\\.\\.\\p{XDigit}{64}/Ann"));
      assertThat(database.lineage("SELECT " + wide + "id FROM r").keySet())
          .hasSize(2)
          .allMatch(id -> id.matches("q/'w{40}'\\.\\.\\.\\p{XDigit}{64}"));
    }
  }

  @Test
  void sqlitesStorageClassesStayApart() throws SQLException {
    try (TestDatabase database =
        new TestDatabase(
            Dialect.SQLITE,
            "CREATE TABLE r (k PRIMARY KEY)",
            """
            INSERT INTO r VALUES (NULL), (1), ('1'), (x'31'), ('x''31'''), (1.5), ('1.5'), (0.3),
              (0.1 + 0.2), (12345678.0), (1e300), (9e999), ('Infinity'), ('a' || char(0) || 'b'),
              ('a' || char(0) || 'c'), (CAST(x'fe' AS text)), (CAST(x'ff' AS text)), ('t''ff''')
            """)) {
      Map<String, String> lineage = database.lineage("SELECT k FROM r");

      assertThat(lineage).hasSize(18);
      assertThat(lineage.values())
          .doesNotHaveDuplicates()
          .contains("r:1", "r:'1'", "r:x'31'", "r:12345678.0", "r:0.30000000000000004", "r:t'ff'");
    }
  }

  @ParameterizedTest
  @EnumSource
  void aTableWithNoKeyUsesTheRowIdAndSaysSo(Dialect dialect) throws SQLException {
    try (TestDatabase database =
        new TestDatabase(dialect, "CREATE TABLE r (a int)", "INSERT INTO r VALUES (7), (7)")) {
      assertThat(database.lineage("SELECT a FROM r"))
          .containsEntry("q/7", dialect == Dialect.SQLITE ? "r:1 | r:2" : "r:(0,1) | r:(0,2)");
      assertThat(database.query("SELECT a FROM r").err()).contains("r has no primary key", "--key");
    }
  }

  @ParameterizedTest
  @EnumSource
  void aCompositeKeyKeepsItsDeclaredOrder(Dialect dialect) throws SQLException {
    try (TestDatabase database =
        new TestDatabase(
            dialect,
            "CREATE TABLE r (a int, b text, PRIMARY KEY (b, a))",
            "INSERT INTO r VALUES (1, '02')")) {
      assertThat(database.lineage("SELECT b FROM r")).isEqualTo(Map.of("q/02", "r:02,1"));
    }
  }

  @Test
  void tablesOfOneNameInTwoSchemasStayApart() throws SQLException {
    try (TestDatabase here =
            new TestDatabase(Dialect.POSTGRESQL, "CREATE TABLE r (a int PRIMARY KEY)");
        TestDatabase there =
            new TestDatabase(Dialect.POSTGRESQL, "CREATE TABLE r (a int PRIMARY KEY)")) {
      String dotted = "\"" + there.schema + ".r\"";
      here.execute("INSERT INTO r VALUES (1)", "CREATE TABLE " + dotted + " (a int PRIMARY KEY)");
      here.execute("INSERT INTO " + dotted + " VALUES (1)");
      there.execute("INSERT INTO r VALUES (1)");
      String sql =
          "SELECT %1$s.r.a FROM %1$s.r, %2$s.r, %3$s".formatted(here.schema, there.schema, dotted);

      assertThat(here.lineage(sql))
          .containsEntry("q/1", "r:1 %1$s%%2Er:1 %1$s.r:1".formatted(there.schema));
      assertThat(here.events(sql, there.schema + ".r").get(0).event().exogenous())
          .containsExactly(there.schema + ".r:1");
    }
  }

  @Test
  void aLongValueIsCutBetweenCharactersWhereTheDatabaseCountsBytes() throws SQLException {
    try (TestDatabase database = new TestDatabase(Dialect.POSTGRESQL)) {
      database.execute("CREATE DATABASE bytes ENCODING SQL_ASCII TEMPLATE template0");
    }
    String sql = "SELECT 'x' || repeat('é', 10000) UNION SELECT 'x' || repeat('😀', 10000)";
    Cli run = Cli.run("query", sql, "--jdbc", TestPostgres.url("bytes"));

    assertThat(run.json().stream().map(event -> event.get("answer").asText()))
        .as(run.err())
        .hasSize(2)
        .allMatch(id -> id.matches("query/'x(é|😀){39}'\\.{3}\\p{XDigit}{64}"));
  }
}
