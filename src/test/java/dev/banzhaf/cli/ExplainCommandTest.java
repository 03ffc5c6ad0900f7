package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.wire.EventJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.Command;

class ExplainCommandTest {
  @TempDir private Path folder;

  /** A file of these lines, with double quotes for single ones. */
  private Path file(String name, String... lines) throws IOException {
    return Files.writeString(folder.resolve(name), String.join("\n", lines).replace('\'', '"'));
  }

  private Path hard() throws IOException {
    return file("hard.jsonl", EventJson.line(new KeyedEvent("hard", Events.tangle(1, 200, 600))));
  }

  private static List<String> brief(Cli run) {
    return run.json().stream()
        .map(
            u ->
                "%s %s %s %s"
                    .formatted(
                        u.get("answer").asText(),
                        u.get("sequence"),
                        u.get("offset"),
                        u.get("status").asText()))
        .toList();
  }

  @Test
  void peopleGetAnAlignedTable() throws IOException {
    Cli run = Cli.run("explain", "--goal", "Exact", file("q.json", "[['x','y'],['x','東京']]"));

    assertThat(run)
        .isEqualTo(
            new Cli(
                0,
                """
                q: settled, order proven (3 facts, 2 clauses, round 1, offset 0)
                  rank  fact   share                         power  value
                     1  x     60.00%  ████████████████████  0.7500      3
                     2  y     20.00%  ███████               0.2500      1
                     2  東京  20.00%  ███████               0.2500      1
                  Banzhaf power is the chance that a fact decides the answer, each other fact being there
                  with chance 1/2.
                """,
                ""));
  }

  @Test
  void eachEventGetsARoundAndItsPlaceAsItsOffset() throws IOException {
    Path events =
        file(
            "e.jsonl",
            "{'answer':'b','clauses':[['x']]}",
            "{'answer':'a','clauses':[['y']]}",
            "{'answer':'b','tombstone':true}",
            "{'answer':'b','clauses':[['z']]}");

    assertThat(brief(Cli.run("explain", "--json", events)))
        .containsExactly("b 1 3 SETTLED", "a 1 1 SETTLED");
    assertThat(brief(Cli.run("explain", "--json", "--trace", events)))
        .containsExactly("b 1 0 SETTLED", "b 2 2 DELETED", "b 1 3 SETTLED", "a 1 1 SETTLED");
  }

  @Test
  void threadsChangeNeitherTheOutputNorItsOrder() throws IOException {
    Path events =
        file(
            "many.jsonl",
            IntStream.range(0, 600)
                .mapToObj(
                    i ->
                        EventJson.line(
                            new KeyedEvent(
                                "q/" + i % 300, Events.tangle(i, 9, i % 50 == 0 ? 30 : 2))))
                .toArray(String[]::new));
    Cli one = Cli.run("explain", "--json", "--trace", "--budget=500", "--threads=1", events);

    assertThat(one.json().stream().map(u -> u.get("answer").asText()).distinct())
        .isEqualTo(IntStream.range(0, 300).mapToObj(i -> "q/" + i).toList());
    assertThat(Cli.run("explain", "--json", "--trace", "--budget=500", "--threads=4", events))
        .isEqualTo(one);
  }

  @ParameterizedTest
  @CsvSource({"--max-rounds=3, max-rounds", "--timeout=0.05, timeout"})
  void aCapEndsInOneLimitAndExitStatusZero(String flag, String limit) throws IOException {
    Cli run =
        Cli.run(
            "explain",
            "--goal=exact",
            "--budget=5000",
            "--json",
            "--trace",
            "--timing",
            flag,
            hard());
    List<JsonNode> updates = run.json();
    JsonNode last = updates.get(updates.size() - 1);

    assertThat(run.exitCode()).isZero();
    assertThat(last.get("limit").asText()).isEqualTo(limit);
    assertThat(last.get("sequence").asInt()).isEqualTo(updates.size());
    assertThat(updates)
        .filteredOn(u -> u.get("status").asText().equals("LIMIT"))
        .containsExactly(last);
    assertThat(run.out()).containsPattern("\"millis\":\\d+\\.\\d{3}}\n$");
  }

  @Test
  void eventsThatTakeNoEffectAreNamedAndTheRestIsStillExplained() throws IOException {
    Cli run =
        Cli.run(
            "explain",
            "--json",
            file(
                "e.jsonl",
                "{'answer':'a','clauses':[['x']]}",
                "{'answer':'a','part':2}",
                "{'answer':'a','more':true}"));

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(brief(run)).containsExactly("a 1 0 SETTLED");
    assertThat(run.err().lines())
        .containsExactly(
            "banzhaf: answer a: event 1 was rejected: part: expected 1, found 2 out of turn",
            "banzhaf: answer a: the input ends after part 1 of an event, so none of that event took effect");
  }

  @Test
  void namesStayTextInATerminalAndInASpreadsheet() throws IOException {
    Path events =
        file(
            "e.jsonl",
            "{'answer':'=a\\u001b[2J','clauses':[['@b','-1','+c,d',' =e','f\\u009b\\u202e','g\\nh']]}");
    Cli csv = Cli.run("explain", "--csv", "--goal=exact", events);
    Cli json = Cli.run("explain", "--json", events);

    for (Cli run : List.of(Cli.run("explain", events), csv, json)) {
      assertThat(run.out()).contains("\\u001B[2J").doesNotContain("\033", "\u009b", "\u202e");
    }
    assertThat(json.json().get(0).findValuesAsText("fact")).contains("f\u009b\u202e", "g\nh");
    assertThat(csv.out())
        .startsWith(
            "answer,sequence,offset,status,certain,rank,fact,lower,upper,shareLower,shareUpper,value\n'=a")
        .contains(",'@b,3.125E-2,3.125E-2,", ",'-1,", ",\"'+c,d\",", ",' =e,", ",\"g\nh\",");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          explain --k 0 f               | --k must be from 1 to 1000, not 0
          explain --epsilon NaN f       | --epsilon must be from 0 to below 1, not NaN
          explain --budget 1 f          | --budget must be at least 100
          explain --timeout 0 f         | --timeout must be above 0
          explain --goal best f         | [TOP, RANK, APPROX, EXACT]
          explain --measure owen f      | '--measure': expected one of [BANZHAF, SHAPLEY]
          explain --chance 1.5 f        | --chance must be from 0 to 1, not 1.5
          explain --chance NaN f        | --chance must be from 0 to 1, not NaN
          run --chance=-Infinity        | --chance must be from 0 to 1, not -Infinity
          explain --chance 90% f        | '--chance': '90%' is not a
          explain --json --csv f        | --json and --csv cannot be used together
          explain --gaol=secret f       | unknown option '--gaol' (see banzhaf explain --help)
          explain                       | FILE
          explain no-such.json          | no-such.json
          explian f                     | unknown command 'explian'; did you mean explain
          replay --answer a --time noon | 'noon' is not a time
          audit --to-offset -1          | --to-offset must be at least 0
          """)
  void wrongUsageGetsOneLineAndExitStatusTwo(String line, String words) {
    Cli run = Cli.run((Object[]) line.split(" "));

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).startsWith("banzhaf: ").contains(words).hasLineCount(1);
  }

  @Test
  void everyCommandHasHelpWithExamples() {
    assertThat(Main.COMMANDS)
        .extracting(command -> Cli.run(command.getAnnotation(Command.class).name(), "--help"))
        .allSatisfy(help -> assertThat(help.out()).contains("Example"))
        .allMatch(help -> help.exitCode() == 0);
  }
}
