package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MeasureOutputTest {
  private static final String ANY = "{'answer':'q','clauses':[['x','y'],['x','z']]}";
  private static final String SUM =
      "{'answer':'q','aggregate':'SUM','terms':[{'id':'t','weight':12,'clauses':[['x','y'],['x','z']]}]}";

  @TempDir private Path folder;

  private Cli explain(String flags, String... lines) throws IOException {
    List<Object> words = new ArrayList<>(List.of(("explain --goal exact " + flags).split(" ")));
    words.add(
        Files.writeString(folder.resolve("e.jsonl"), String.join("\n", lines).replace('\'', '"')));
    return Cli.run(words.toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --chance 0.5                   | settled                               | 0.7500 | +9    | Banzhaf power is
          --chance 0.9                   | Banzhaf at chance 0.9; settled        | 0.9900 | +11.88 | Banzhaf power with chances is
          --measure shapley              | Shapley; settled                      | 0.6667 | +8    | Power is the Shapley value
          --measure shapley --chance 0.5 | expected Shapley at chance 0.5; settled | 0.2083 | +2.5 | Power is the expected Shapley value
          """)
  void aTableNamesItsMeasureAndSaysWhatItMeans(
      String flags, String heading, String power, String part, String meaning) throws IOException {
    List<String> any = explain(flags, ANY).out().lines().toList();
    List<String> sum = explain(flags, SUM).out().lines().toList();

    assertThat(any.get(0)).startsWith("q: " + heading);
    assertThat(any.get(2)).containsPattern("█ +" + power).doesNotContain(" to ");
    assertThat(any.get(5)).startsWith("  " + meaning).doesNotContain("result");
    assertThat(sum.get(0)).startsWith("q: sum 12; " + heading);
    assertThat(sum.get(2)).endsWith(" " + part);
    assertThat(sum.get(5)).startsWith("  " + meaning).contains("result");
  }

  @Test
  void eachMeaningComesOnceAndOwnChancesAreCounted() throws IOException {
    Cli run =
        explain(
            "",
            ANY,
            "{'answer':'some','clauses':[['x','y']],'chances':{'x':0.9,'unused':0.1}}",
            "{'answer':'all','clauses':[['x','y']],'chances':{'x':0.9,'y':0.1}}");

    assertThat(run.out())
        .contains(
            "some: Banzhaf at own chances, else 0.5; settled", "(2 facts, 1 own chance, 1 clause")
        .contains("all: Banzhaf at own chances; settled")
        .containsOnlyOnce("Banzhaf power is")
        .containsOnlyOnce("Banzhaf power with chances is");
  }

  @Test
  void theColumnsDoNotDependOnWhichAnswerComesFirst() throws IOException {
    String columns = ",value,aggregate,result,measure,chance,chanceCount\n";
    String later = "{'answer':'later','clauses':[['x']],'chances':{'x':0.9}}";
    String own = "{'answer':'q','policy':{'measure':'BANZHAF'}}";

    assertThat(explain("--csv", ANY, later).out())
        .contains(columns, ",3,,,BANZHAF,0.5,0\n")
        .endsWith(",,,BANZHAF,0.5,1\n");
    assertThat(explain("--csv --measure shapley", ANY, own).out()).contains(columns);
    assertThat(explain("--csv --chance 0.5", ANY, own).out()).contains(",value\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'chances':{'x':1.01}        | chances["x"]: a chance must be from 0 to 1, not 1.01
          'chances':{'x':1e999}       | chances["x"]: a chance must be from 0 to 1, not Infinity
          'chances':{'x':null}        | chances["x"]: expected a number, found null
          'chances':{'':1}            | chances[""]: the fact's id is empty
          'policy':{'chance':-1}      | policy.chance: a chance must be from 0 to 1, not -1.0
          'policy':{'measure':'owen'} | policy.measure: expected one of [BANZHAF, SHAPLEY], found "owen"
          """)
  void badInputIsNamedWithItsPlace(String member, String reason) throws IOException {
    Cli run = explain("--json", ANY, "{'answer':'q'," + member + "}");

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains("line 2", reason).hasLineCount(1);
  }
}
