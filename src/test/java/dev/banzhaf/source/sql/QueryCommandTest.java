package dev.banzhaf.source.sql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class QueryCommandTest {
  private static final String SHOP = "jdbc:sqlite:examples/shop.db";
  private static final String CITIES =
      "SELECT DISTINCT city FROM supplier JOIN offer ON supplier_id = supplier.id JOIN part ON part_id = part.id";

  @ParameterizedTest
  @EnumSource
  void givesTheValuesOfThePapersAppendix(Dialect dialect) throws SQLException {
    try (TestDatabase database =
        new TestDatabase(
            dialect,
            "CREATE TABLE r (x text PRIMARY KEY)",
            "CREATE TABLE s (x text, y int, PRIMARY KEY (x, y))",
            "CREATE TABLE t (x text, z int, PRIMARY KEY (x, z))",
            "INSERT INTO r VALUES ('a1'), ('a2')",
            "INSERT INTO s VALUES ('a1', 1), ('a1', 2), ('a1', 3), ('a2', 1), ('a2', 2)",
            "INSERT INTO t VALUES ('a1', 1), ('a1', 2), ('a1', 3), ('a2', 1), ('a2', 2), ('a2', 3),"
                + " ('a2', 4), ('a2', 5), ('a2', 6), ('a2', 7), ('a2', 8)")) {
      Cli run =
          database.query(
              "SELECT DISTINCT 1 FROM r, s, t WHERE r.x = s.x AND r.x = t.x",
              "--explain",
              "--goal=exact",
              "--json");

      assertThat(run.exitCode()).as(run.err()).isZero();
      assertThat(values(run.json().get(0)))
          .hasSize(18)
          .containsEntry("r:a1", "62867")
          .containsEntry("r:a2", "60435");
      assertThat(run.err()).contains("is hierarchical", "polynomial time");
    }
  }

  private static Map<String, String> values(JsonNode update) {
    Map<String, String> values = new HashMap<>();
    update.get("facts").forEach(f -> values.put(f.get("fact").asText(), f.get("value").asText()));
    return values;
  }

  @Test
  void theExampleDatabaseHoldsWhatItsScriptSays() throws IOException, SQLException {
    try (TestDatabase fresh = new TestDatabase(Dialect.SQLITE)) {
      fresh
          .connection
          .createStatement()
          .executeUpdate(Files.readString(Path.of("examples/shop.sql")));
      String all = "SELECT * FROM supplier, offer, part";

      assertThat(Cli.run("query", all, "--jdbc", SHOP).out())
          .hasLineCount(3 * 5 * 3)
          .isEqualTo(fresh.query(all).out());
    }
  }

  @Test
  void printsEventsThatExplainRanksAlike(@TempDir Path folder) throws IOException {
    Cli events = Cli.run("query", CITIES, "--jdbc", SHOP, "--exogenous", "PART", "--k", 2);
    Path file = Files.writeString(folder.resolve("events.jsonl"), events.out());
    Cli direct =
        Cli.run(
            "query", CITIES, "--jdbc", SHOP, "--exogenous", "part", "--k", 2, "--explain", "--csv");

    JsonNode lyon = events.json().get(0);
    assertThat(lyon.get("answer").asText()).isEqualTo("query/Lyon");
    assertThat(lyon.get("op").asText()).isEqualTo("REPLACE");
    assertThat(lyon.get("clauses"))
        .hasToString("[[\"offer:cora,gear\",\"part:gear\",\"supplier:cora\"]]");
    assertThat(lyon.get("exogenous")).hasToString("[\"part:gear\"]");
    assertThat(lyon.get("policy")).hasToString("{\"k\":2}");
    assertThat(direct.out()).hasLineCount(5).contains("supplier:acme").doesNotContain("part:");
    assertThat(Cli.run("explain", "--csv", file).out()).isEqualTo(direct.out());
  }

  @Test
  void csvHasTheColumnsOfAggregatesEvenIfManyPlainAnswersComeFirst() throws SQLException {
    try (TestDatabase database =
        new TestDatabase(
            Dialect.SQLITE,
            "CREATE TABLE r (id integer PRIMARY KEY, name text)",
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 450)"
                + " INSERT INTO r SELECT i, 'x' FROM n",
            "CREATE TABLE s (id integer PRIMARY KEY)",
            "INSERT INTO s SELECT id FROM r")) {
      // The first answer's 450 x 450 clauses fill a batch.
      Cli run =
          database.query(
              "SELECT max(a.name), count(*) FILTER (WHERE a.id + b.id = 2) FROM r a, s b",
              "--explain",
              "--csv");

      assertThat(run.out().lines().findFirst().orElseThrow()).contains(",aggregate,result");
      assertThat(run.out()).containsSubsequence("query/max,", "query/count,", ",SUM,1");
    }
  }

  @Test
  void explainTakesATimeoutTimingAndThreads() {
    String pairs =
        "SELECT DISTINCT 1 FROM offer a, offer b, part, supplier WHERE a.part_id <> b.part_id AND part.id <> a.part_id AND supplier.id <> b.supplier_id";
    String flags =
        "--explain --json --goal=exact --budget=1000 --timing --threads=1 --timeout=1e-9";
    Cli run =
        Cli.run(
            (Object[])
                String.join("|", "query", pairs, "--jdbc", SHOP, flags.replace(' ', '|'))
                    .split("\\|"));

    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.out()).contains("\"LIMIT\"", "timeout", "\"millis\"");
  }

  @Test
  void sqliteTakesAnUnknownNameInDoubleQuotesForTextAndThatIsSaid() throws SQLException {
    try (TestDatabase database =
        new TestDatabase(
            Dialect.SQLITE,
            "CREATE TABLE r (name text PRIMARY KEY)",
            "INSERT INTO r VALUES ('Ann'), ('ann')",
            "CREATE VIEW v AS SELECT name FROM r WHERE name = \"Ann\"")) {
      Cli run = database.query("SELECT * FROM v");

      assertThat(run.out()).hasLineCount(1).contains("r:Ann");
      assertThat(run.err()).containsOnlyOnce("no column is named \"Ann\"");
    }
  }

  @Test
  void saysSoWhenThereIsNoAnswer() {
    Cli run = Cli.run("query", CITIES + " WHERE price < 0;", "--jdbc", SHOP, "--explain");

    assertThat(run.exitCode()).isZero();
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("no answers");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --follow                          | --follow needs --publish
          --csv                             | --csv needs --explain
          --timeout 1                       | --timeout needs --explain
          --explain --threads 0             | --threads must be from 1 to 1024
          --explain --publish               | cannot be used together
          --publish --interval 1            | --interval needs --follow
          --publish --follow --interval 0   | --interval must be above 0
          --name=                           | --name must be some text
          --key part                        | expected TABLE=COLUMN
          --key part=                       | expected names
          --key part=weight                 | part has no column weight
          --key prat=id                     | there is no table prat
          --key part=id --key PART=price    | part was given a key already
          --key supplier=city               | 2 rows of supplier have the key (city) = ('Oslo')
          --exogenous part,prat             | there is no table prat
          --chance-column part              | expected TABLE=COLUMN
          --chance-column prat=price        | there is no table prat
          --chance-column part=p            | part has no column p
          --chance-column part=id,price     | part can have only one column of chances
          --chance-column part=price        | part=price: the row part:gear has 40
          --chance-column part=id --chance-column part=price | part was given a chance column already
          --chance-column part=price --exogenous part        | part=price: part is exogenous
          """)
  void namesAWrongFlag(String flags, String message) {
    Cli run =
        Cli.run(
            (Object[])
                ("query|" + CITIES + "|--jdbc|" + SHOP + "|" + flags.replace(' ', '|'))
                    .split("\\|"));

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains(message);
    assertThat(run.out()).isEmpty();
  }

  @Test
  void neitherCreatesAMissingFileNorReadsAnotherKind(@TempDir Path folder) {
    Path missing = folder.resolve("missing.db");
    Cli absent = Cli.run("query", "SELECT 1", "--jdbc", "jdbc:sqlite:" + missing);
    Cli text = Cli.run("query", CITIES, "--jdbc", "jdbc:sqlite:examples/shop.sql");
    Cli other = Cli.run("query", CITIES, "--jdbc", "jdbc:other:examples/shop.db");

    assertThat(missing).doesNotExist();
    assertThat(absent.err()).contains("cannot open " + missing);
    assertThat(text.err()).contains("not a database");
    assertThat(other.err()).contains("expected jdbc:sqlite:FILE");
    assertThat(new int[] {absent.exitCode(), text.exitCode(), other.exitCode()}).containsOnly(2);
  }
}
