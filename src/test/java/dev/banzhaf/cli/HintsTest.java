package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.wire.EventJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HintsTest {
  @TempDir private Path folder;

  /** A file with an answer for each lineage, such as {@code a b | c}. */
  private Path file(String... lineages) throws IOException {
    List<String> lines = new ArrayList<>();
    for (String lineage : lineages) {
      List<List<String>> clauses =
          List.of(lineage.split(" \\| ")).stream().map(c -> List.of(c.split(" "))).toList();
      lines.add(
          EventJson.line(new KeyedEvent("q/" + lines.size(), Event.of(Event.Op.ADD, clauses))));
    }
    return Files.write(folder.resolve("e.jsonl"), lines);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          town:1 s:1 | town:1 s:2 | town:1 s:3;    town:1;  " town"
          t:1 t:2 | t:1 t:3 | t:1 t:4;             t:1;     " t:1"
          a x | a y | a z;                         a;       " a"
          -it's x | -it's y | -it's z;             -it's;   ='-it'\\''s'
          """)
  void aFactInEveryClauseThatDwarfsTheRestIsNamedOnce(String lineage, String fact, String flag)
      throws IOException {
    Path file = file("u | v", lineage, lineage);

    assertThat(Cli.run("explain", file).err())
        .startsWith("banzhaf: hint: " + fact + " is in every clause of q/1")
        .endsWith("add --exogenous" + flag + "\n")
        .hasLineCount(1);
    assertThat(Cli.run("explain", "--json", file).err()).isEmpty();
    assertThat(Cli.run("explain", "--csv", file).err()).isEmpty();
  }

  @Test
  void severalSuchFactsAreNamedTogether() throws IOException {
    assertThat(Cli.run("explain", file("a land:1 x | a land:1 y | a land:1 z")).err())
        .startsWith("banzhaf: hint: a and land:1 are in every clause of q/0")
        .endsWith("add --exogenous a --exogenous land\n");
  }

  @Test
  void theSuggestedFlagRanksTheRest() throws IOException {
    Cli run = Cli.run("explain", "--exogenous", "town", file("town:1 a | town:1 b | town:1 c"));

    assertThat(run.out()).contains("3 facts", "33.33%").doesNotContain("town");
    assertThat(run.err()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"x a | x b", "x | a b c d e", "x | x a", "x"})
  void noHintWhereItWouldBeFalseOrOfNoUse(String lineage) throws IOException {
    assertThat(Cli.run("explain", file(lineage)).err()).isEmpty();
  }

  @Test
  void tiesAreExplainedOnlyIfEveryAnswerHasOneClause() throws IOException {
    assertThat(Cli.run("explain", file("a b", "c d e", "f")).err())
        .contains("each answer above has one clause")
        .hasLineCount(1);
    assertThat(Cli.run("explain", file("a b", "c | d")).err()).isEmpty();
  }

  @Test
  void aQueryGetsThemToo() {
    String join = " FROM supplier JOIN offer ON supplier_id = supplier.id";

    assertThat(query("SELECT city, part_id" + join + " WHERE supplier_id = 'acme'"))
        .contains("each answer above has one clause");
    assertThat(query("SELECT DISTINCT supplier.id" + join))
        .contains("supplier:acme is in every clause of query/acme")
        .endsWith("add --exogenous supplier\n");
  }

  private static String query(String sql) {
    return Cli.run("query", "--jdbc", "examples/shop.db", "--explain", sql).err();
  }
}
