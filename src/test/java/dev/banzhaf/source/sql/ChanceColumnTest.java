package dev.banzhaf.source.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code --chance-column}, {@code --measure} and {@code --chance}, as a user gives them. */
class ChanceColumnTest {
  private static final String WORKS = "SELECT DISTINCT 1 FROM line";

  /** The plant works if its valve does, and one of its pumps. */
  private static TestDatabase plant(Dialect dialect) {
    return new TestDatabase(
        dialect,
        "CREATE TABLE valve (id int PRIMARY KEY, name text, \"Up time\" numeric)",
        "CREATE TABLE pump (id int PRIMARY KEY, valve int, p real, note text)",
        "CREATE VIEW line AS SELECT name FROM valve JOIN pump ON pump.valve = valve.id",
        "INSERT INTO valve VALUES (1, 'main', 0.9)",
        "INSERT INTO pump VALUES (1, 1, 0.1, '1'), (2, 1, NULL, ' 25e-2')");
  }

  @ParameterizedTest
  @EnumSource
  void chancesFollowTheIdsThroughViewsKeysAndLabels(Dialect dialect) throws SQLException {
    try (TestDatabase database = plant(dialect)) {
      Cli run =
          database.query(
              WORKS,
              "--chance-column=valve=\"Up time\"",
              "--chance-column=PUMP=p",
              "--key=valve=name",
              "--label=pump=valve");
      Cli text = database.query(WORKS, "--chance-column=pump=note", "--exogenous=valve");

      assertThat(run.json().get(0).get("chances"))
          .hasToString("{\"pump:1 (1)\":0.1,\"valve:main\":0.9}");
      assertThat(text.json().get(0).get("chances")).hasToString("{\"pump:1\":1.0,\"pump:2\":0.25}");
    }
  }

  @ParameterizedTest
  @EnumSource
  void nullTakesThePolicysChanceInEventsAndInExplainAlike(Dialect dialect, @TempDir Path folder)
      throws IOException, SQLException {
    try (TestDatabase database = plant(dialect)) {
      List<String> flags = List.of("--chance-column=pump=p", "--chance=0.8");
      Cli events = database.query(WORKS, flags.toArray());
      Cli direct =
          database.query(WORKS, Lists.concat(flags, List.of("--explain", "--json")).toArray());
      Path file = Files.writeString(folder.resolve("events.jsonl"), events.out());

      assertThat(events.json().get(0).get("policy")).hasToString("{\"chance\":0.8}");
      assertPowers(direct, 1 - 0.9 * 0.2, 0.8 * 0.9, 0.8 * 0.2);
      assertThat(Cli.run("explain", "--json", file).out()).isEqualTo(direct.out());
    }
  }

  @Test
  void theMeasureGoesIntoEventsAndExplain() throws SQLException {
    try (TestDatabase database = plant(Dialect.SQLITE)) {
      Cli events = database.query(WORKS, "--measure=shapley");
      Cli direct =
          database.query(WORKS, "--measure=shapley", "--goal=exact", "--explain", "--json");

      assertThat(events.json().get(0).get("policy")).hasToString("{\"measure\":\"SHAPLEY\"}");
      assertPowers(direct, 2 / 3.0, 1 / 6.0, 1 / 6.0);
    }
  }

  private static void assertPowers(Cli run, double... powers) {
    assertThat(run.exitCode()).as(run.err()).isZero();
    JsonNode facts = run.json().get(0).get("facts");
    for (String end : List.of("lower", "upper")) {
      assertThat(facts.findValues(end).stream().mapToDouble(JsonNode::asDouble).toArray())
          .containsExactly(powers, within(1e-8));
    }
  }

  @ParameterizedTest
  @EnumSource
  void namesTheRowThatHasNoChance(Dialect dialect) throws SQLException {
    String infinite = dialect == Dialect.SQLITE ? "9e999" : "'Infinity'";
    List<String> changes =
        List.of(
            "p = 1.5 => 1.5",
            "p = -0.25 => -0.25",
            "p = " + infinite + " => Infinity",
            "p = 'NaN' => \"NaN\"",
            "note = '' => \"\"",
            "note = '0,5' => \"0,5\"",
            "note = '50%' => \"50%\"",
            "note = '0.5d' => \"0.5d\"");
    try (TestDatabase database = plant(dialect)) {
      for (String change : changes) {
        String[] parts = change.split(" => ");
        String flag = "pump=" + change.split(" ")[0];
        database.execute("UPDATE pump SET " + parts[0] + " WHERE id = 2");
        Cli run = database.query("SELECT id FROM pump", "--chance-column", flag);

        assertThat(run.err()).contains(flag + ": the row pump:2 has ", parts[1], "from 0 to 1");
        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
      }
    }
  }
}
