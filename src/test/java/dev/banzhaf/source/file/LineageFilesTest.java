package dev.banzhaf.source.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.engine.Measure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LineageFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[[\"x\", 1.10], [7]]",
        "{\"Query\": {\"DNF\": 1}, \"answer\": \"other\", \"DNF\": [[\"x\", \"1.10\"], [\"7\"]]}",
        "// by hand\n{\"dnf\": [[\"x\", 1.10,],\n[7],],}"
      })
  void aWholeLineageReplaces(String json) throws Exception {
    Event event = Event.of(Event.Op.REPLACE, List.of(List.of("x", "1.10"), List.of("7")));

    assertThat(Reading.of(json).events()).containsExactly(new KeyedEvent("q", event));
  }

  @Test
  void aWholeLineageMayBeEmptyOrMarkFacts() throws Exception {
    assertThat(Reading.of("[]").lineages()).containsExactly("q = ");
    assertThat(
            Reading.of("{\"DNF\": [[1, 2]], \"exogenous\": [2]}")
                .events()
                .get(0)
                .event()
                .exogenous())
        .containsExactly("2");
  }

  @Test
  void chancesAndTheMeasureOutlastTheMarkingOfFacts() throws Exception {
    write(
        "a.json",
        "{\"Chances\": {\"X\": 0.9, \"7\": 1}, \"policy\": {\"k\": [1]}, \"DNF\": [[\"X\", 7, \"y\"]]}");
    write(
        "b.jsonl",
        """
        {"answer": "b", "clauses": [["X", 7, "y"]], "chances": {"X": 0.9, "7": 1},
         "policy": {"measure": "shapley", "chance": 0.25}}""");

    List<KeyedEvent> events =
        Reading.ofPath(folder, new ReadOptions(null, null, null, null, List.of("y"))).events();

    assertThat(events)
        .hasSize(2)
        .allMatch(keyed -> keyed.event().exogenous().equals(List.of("y")))
        .allMatch(keyed -> keyed.event().chances().equals(Map.of("X", 0.9, "7", 1.0)));
    assertThat(events.get(1).event().policy())
        .isEqualTo(new Event.OwnPolicy(null, null, null, Measure.SHAPLEY, 0.25));
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s\n%s\n", "\r\n%s\r\n\r\n%s", "[%s,\n%s]", "%s\n\uFEFF%s"})
  void eventsKeepTheirOrder(String layout) throws Exception {
    String text =
        layout.formatted(
            "{\"clauses\": [[1]],\n\"answer\": \"a\"}", "{\"answer\": \"b\", \"tombstone\": true}");

    assertThat(Reading.of(text).events())
        .containsExactly(
            new KeyedEvent("a", Event.of(Event.Op.ADD, List.of(List.of("1")))),
            new KeyedEvent("b", null));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          {"answer":"a"}~{"answer":"a","clause":[]};        line 2; clause
          {"answer":"a"}~~{"clauses":[]};                   line 3; answer
          {"answer":"a"}~{"answer":"a","policy":{"k":0}};   line 2; k must be from 1
          {"answer":"a"}~{"answer":"a","clauses":[["x";     line 2; cut off
          {"answer":"a"}~oops;                              line 2; not valid JSON
          [["a"],~["b", null]];                             line 2; expected a fact's id
          [["a"],~"b"];                                     line 2; expected a clause
          [["a"],~["b"];                                    line 2; cut off
          [["a"]]~[["b"]];                                  line 2; more follows
          {"DNF":[],~"dnf":[]};                             line 2; given twice
          {"DNF":[],"exogenous":["a"],~"exogenous":["b"]};  line 2; given twice
          {"DNF":[],~"chances":{"a":1.5}};                  line 2; from 0 to 1, found "1.5"
          {"DNF":[],~"chances":{"a":"high"}};               line 2; the chance of "a"
          {"DNF":[],~"chances":[0.5]};                      line 2; a map from facts
          {"DNF":[],"chances":{"a":1,~"a":0}};              line 2; given twice
          {"DNF":[],~"policy":{"k":1,"Measure":"SHAPLEY"}}; line 2; give --measure
          {"DNF":[],~"measure":"SHAPLEY"};                  line 2; give --measure
          {"policy":{~"chance":0.9},"DNF":[]};              line 2; give --chance
          {"answer":"a"}~{"answer":"a","chances":{"x":2}};  line 2; from 0 to 1
          {"lineage":[["a"]]};                              input:; DNF member
          ~;                                                input:; is empty
          """)
  void namesTheLineAndTheCause(String lines, String place, String cause) {
    assertThat(Reading.refusal(lines.replace('~', '\n'))).contains(place, cause).hasLineCount(1);
  }

  @Test
  void readsAFolderInOrderAndSaysWhatItPassedOver() throws Exception {
    write("b.v2.JSON", "[[\"b\"]]");
    write("a/c.Csv.GZ", "city,sr_how\nLyon,c\n");
    write("b.values.tsv", "3\t@\n1\t@\t@\n".replace("@", "32b62a82-a519-5ed6-b244-5ec327ad1776"));
    write("package.json", "{\"name\": \"x\"}");
    write("notes.txt", "a,b\n\"no end");
    write("README.md", "[[");
    write(".hidden.json", "[[");

    Reading reading = Reading.ofPath(folder, ReadOptions.DEFAULT);

    assertThat(reading.lineages()).containsExactly("c/Lyon = c", "b.v2 = b");
    assertThat(reading.warnings()).singleElement().asString().contains("b.values.tsv and 2 more");
  }

  @Test
  void oneDamagedFileStopsItsFolder() throws Exception {
    write("a.json", "[[\"a\"]]");
    write("b.json", "{\"DNF\": [[\"b\"]");

    assertThatThrownBy(() -> Reading.ofPath(folder, ReadOptions.DEFAULT))
        .hasMessageEndingWith("b.json, line 1: the JSON is cut off");
  }

  @Test
  void refusesTwoFilesThatWouldReplaceEachOther() throws Exception {
    write("a/q.json", "[[\"a\"]]");
    write("b/q.json", "[[\"b\"]]");

    assertThatThrownBy(() -> Reading.ofPath(folder, ReadOptions.DEFAULT))
        .hasMessageContaining("has another lineage in " + folder.resolve("a/q.json"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"exogenous\": [\"y\"]", "\"chances\": {\"y\": 0.1}"})
  void refusesTwoFilesThatDifferOnlyInTheirMarksOrChances(String member) throws Exception {
    write("a/q.json", "{\"DNF\": [[\"x\", \"y\"]], " + member + "}");
    write("b/q.json", "[[\"x\", \"y\"]]");

    assertThatThrownBy(() -> Reading.ofPath(folder, ReadOptions.DEFAULT))
        .hasMessageContaining("has another lineage in " + folder.resolve("a/q.json"));
  }

  @Test
  void namesAMissingFileAndAFolderWithNoLineage() {
    assertThatThrownBy(() -> Reading.ofPath(folder.resolve("x.json"), ReadOptions.DEFAULT))
        .hasMessageEndingWith("x.json: no such file");
    assertThatThrownBy(() -> Reading.ofPath(folder, ReadOptions.DEFAULT))
        .hasMessageContaining("the folder has no");
  }

  @Test
  void damageGivesEventsOrARefusalAndNothingElse() throws Exception {
    List<byte[]> files = new ArrayList<>();
    for (Path file : LayoutTest.psqlOutput()) {
      files.add(Files.readAllBytes(file));
    }
    files.add("{\"DNF\": [[\"a\", 1], [\"b\"]], \"exogenous\": []}".getBytes(UTF_8));
    files.add("[{\"answer\": \"a\", \"clauses\": [[\"x\"]]}, {\"answer\": 2}]".getBytes(UTF_8));
    files.add("a,sr_why,how\n1,\"{{a,b},{c}}\",2⋅a^2 + b\n".getBytes(UTF_8));
    byte[] signs = "\n\t|,\"(){}[]+.- ".getBytes(UTF_8);
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 3_000; i++) {
      byte[] file = files.get(i % files.size());
      byte[] damaged =
          Arrays.copyOf(file, random.nextBoolean() ? file.length : 1 + random.nextInt(file.length));
      damaged[random.nextInt(damaged.length)] = signs[random.nextInt(signs.length)];
      try {
        Reading.of(damaged, Reading.NAMED_Q);
      } catch (UnreadableFileException e) {
        assertThat(e.getMessage()).startsWith("standard input").hasLineCount(1);
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 2_999);
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }
}
