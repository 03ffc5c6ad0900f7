package dev.banzhaf.source.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.answer.Event;
import dev.banzhaf.source.file.ReadOptions.SqlAggregate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Aggregates in ProvSQL's exports and in JSON. */
class AggregatesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          ann*1+bob*1;                  SUM 1: ann, 1: bob
          t:1,2*-2.50+t:2*1e+20+3*0;    SUM -2.50: t:1,2, 1E+20: t:2, 0: 3
          (a ⊕ (b ⊗ c))*3+δ(d)*4;       SUM 3: a | b c, 4: d
          (a ⊗ E*Trade)*1;              SUM 1: E*Trade a
          𝟙*3+C++*1+Heat (1995)*.5;     SUM 3: true, 1: C++, 0.5: Heat (1995)
          max(3)*1+Up - Down*2;         SUM 1: max(3), 2: Up - Down
          max(a*3,t:1,2*-5);            MAX 3: a, -5: t:1,2
          min((a ⊗ b)*7);               MIN 7: a b
          a*3 max b*5 max c*4;          MAX 3: a, 5: b, 4: c
          a*3 min b*5;                  MIN 3: a, 5: b
          """)
  void isReadInEveryLayout(String cell, String terms) throws Exception {
    SqlAggregate function = SqlAggregate.valueOf(terms.substring(0, 3));
    for (String layout : LookalikesTest.LAYOUTS) {
      String named = layout.formatted("sr_formula", cell);
      if (named.contains("sr_formula") || named.contains("6f1c")) {
        assertThat(Reading.of(named).aggregates()).as(named).containsExactly("q/Cook = " + terms);
      }
      String aliased = layout.formatted("total", cell);
      assertThat(as(function, aliased).aggregates())
          .as(aliased)
          .containsExactly("q/Cook = " + terms);
    }
  }

  @Test
  void aColumnByItselfIsNotCutAtItsCommas() throws Exception {
    assertThat(Reading.of("sr_formula\nmax(a*3,b*5)\n(1 row)\n").aggregates())
        .containsExactly("q = MAX 3: a, 5: b");
  }

  @Test
  void rowsOfOneTermOrNoneFollowTheirColumn() throws Exception {
    assertThat(Reading.of("g,sr_formula\n1,cy*1\n2,a*1+b*1\n3,0\n4,𝟘\n").aggregates())
        .containsExactly("q/1 = SUM 1: cy", "q/2 = SUM 1: a, 1: b", "q/3 = SUM", "q/4 = SUM");
    assertThat(Reading.of("g,sr_formula\n1,cy*4\n2,a*1 max b*2\n3,-∞\n").aggregates())
        .containsExactly("q/1 = MAX 4: cy", "q/2 = MAX 1: a, 2: b", "q/3 = MAX");
    assertThat(Reading.of("g,sr_formula\n1,+∞\n").aggregates()).containsExactly("q/1 = MIN");
  }

  @Test
  void aGroupOfNullsHasNoTermsAndIsWarnedOf() throws Exception {
    Reading reading = Reading.of("g|sr_formula\n1|a*3+b*4\n2|\n3|NULL\n(3 rows)\n");

    assertThat(reading.aggregates())
        .containsExactly("q/1 = SUM 3: a, 4: b", "q/2 = SUM", "q/3 = SUM");
    assertThat(reading.warnings()).singleElement().asString().contains("line 3 and 1 more", "NULL");
  }

  @Test
  void oneOfTwoAggregatesIsNotChosenForItsSigns() {
    assertThat(Reading.refusal("city|names|classes\nOslo|a*1+b*1|(a ⊕ b)*1\n"))
        .contains("names", "classes", "--lineage-column");
  }

  @Test
  void aFileTakesEveryWeightThatARecordDoes() throws Exception {
    String event = "{\"answer\":\"s\",\"aggregate\":\"SUM\",\"terms\":[{\"id\":1,\"weight\":%s}]}";
    String least = "0." + "0".repeat(999) + "7".repeat(200);

    assertThat(Reading.of(event.formatted(least)).events().get(0).event().terms().get(0).weight())
        .isEqualByComparingTo(least);
    assertThat(Reading.refusal(event.formatted("1".repeat(1_300))))
        .contains("line 1", "(1300)")
        .endsWith("(1210)");
  }

  @Test
  void equalTermsEachCount() throws Exception {
    assertThat(Reading.of("sr_formula\na*1+a*1\n").events().get(0).event().terms())
        .extracting(Event.Term::id)
        .containsExactly("1", "2");
  }

  @Test
  void whatMayBeLabelsOrAnotherTableNeedsTheFlag() throws Exception {
    String genes = "id,sr_formula\n1,HLA-B*27\n2,HLA-B*57\n";
    String sheet = "id,working\n1,2*3+4*5\n";

    assertThat(Reading.refusal(genes)).contains("line 2", "--aggregate", "sr_why");
    assertThat(Reading.refusal(sheet)).contains("line 2", "--aggregate");
    assertThat(as(SqlAggregate.COUNT, genes).aggregates())
        .containsExactly("q/1 = SUM 27: HLA-B", "q/2 = SUM 57: HLA-B");
    assertThat(as(SqlAggregate.SUM, "id,sr_formula\n1,0\n").aggregates())
        .containsExactly("q/1 = SUM");
  }

  @Test
  void aLabelThatLooksLikeASumStaysOneAmongLineage() throws Exception {
    assertThat(Reading.of("id,sr_formula\n1,D6*1+D6*4\n2,D6*1+D6*4 ⊗ drug\n").lineages())
        .containsExactly("q/1 = D6*1+D6*4", "q/2 = D6*1+D6*4 drug");
  }

  @Test
  void anAverageIsItsSumAndItsCount() throws Exception {
    Reading reading = Reading.of("g|sr_formula\nx|avg((a ⊗ b)*1.5,c*2)\ny|<>\n");

    assertThat(reading.aggregates())
        .containsExactly(
            "q/x/sum = SUM 1.5: a b, 2: c",
            "q/x/count = SUM 1: a b, 1: c",
            "q/y/sum = SUM",
            "q/y/count = SUM");
    assertThat(reading.warnings()).singleElement().asString().contains("its sum and its count");
  }

  @Test
  void theFlagChoosesTheColumnAndOtherResultsAreNoPartOfTheId() throws Exception {
    String export = "job|count|sr_formula|sr_formula\nCook|2 (*)|δ(a ⊕ b)|a*1+b*1\n";

    assertThat(Reading.refusal(export)).contains("--lineage-column");
    assertThat(as(SqlAggregate.COUNT, export).aggregates())
        .containsExactly("q/Cook = SUM 1: a, 1: b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          max(a*1,b*2);          a value of max, and the column is read as sum
          a*1+b*Infinity;        cannot be read as an aggregate
          a*1+E*Trade*2;         no star in a label
          a*1+b*;                cannot be read as an aggregate
          a*1+b*1e1001;          term 2: the weight's exponent is out of range
          a*1+(b ⊖ c)*1;         term 2: the lineage has negation
          a*1+(b ? c)*1;         term 2: the operators
          ([a*1 > 0] ⊗ b)*1;     HAVING
          '#NAME?';              missing value
          """)
  void aRowThatCannotBeReadIsNamed(String cell, String cause) {
    assertThat(Reading.refusal("g;sr_formula\n1;a*1+b*1\n2;" + cell)).contains("line 3", cause);
  }

  @Test
  void theFlagDoesNotOverruleTheText() {
    assertThatThrownBy(() -> as(SqlAggregate.MAX, "sr_formula\na*1+b*2\n"))
        .hasMessageContainingAll("line 2", "a value of sum");
    assertThatThrownBy(() -> as(SqlAggregate.SUM, "sr_formula\na ⊗ b\n"))
        .hasMessageContainingAll("line 2", "cannot be read as an aggregate");
  }

  @Test
  void aSumThatASpreadsheetMayHaveCutIsRefused() throws Exception {
    String export = "sr_formula\n" + "a*12345+".repeat(5_000).substring(0, 32_767);

    assertThat(Reading.refusal(export)).contains("spreadsheet cuts a cell");
    assertThat(as(SqlAggregate.SUM, export).warnings()).hasSize(1);
  }

  @Test
  void twoRowsWithOneIdMustHaveTheSameTerms() throws Exception {
    assertThat(Reading.of("g,sr_formula\n1,a*1+b*2\n1,b*2+a*1\n").events()).hasSize(2);
    assertThat(Reading.refusal("g,sr_formula\n1,a*1+b*2\n1,a*1+b*3\n")).contains("another lineage");
    assertThat(Reading.refusal("g,sr_formula\n1,a*1+a*1\n1,a*1\n")).contains("another lineage");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          {'DNF': [['a']], 'aggregate': 'SUM'};   aggregate cannot stand beside DNF
          {'Terms': [{'id': 1}], 'DNF': [['a']]}; terms cannot stand beside DNF
          {'aggregate': 'SUM', 'terms': []};      expected the answer's id
          """)
  void jsonNeverLosesItsAggregate(String json, String cause) {
    assertThat(Reading.refusal(json.replace('\'', '"'))).contains("line 1", cause);
  }

  @Test
  void aLineageMaySayThatItIsPlain() throws Exception {
    String json = "{\"DNF\": [[\"a\"]], \"aggregate\": \"ANY\", \"terms\": null}";

    assertThat(as(SqlAggregate.SUM, json).lineages()).containsExactly("q = a");
    assertThat(as(SqlAggregate.SUM, json).warnings().toString()).contains("for ProvSQL exports");
  }

  @Test
  void theFactsOfTermsAreMarkedAndWarnedOfLikeThoseOfClauses() throws Exception {
    String json =
        """
        {"answer": "s", "aggregate": "max", "exogenous": ["k"], "terms": [
          {"id": 1, "weight": 2.50, "clauses": [["town:1", "towns:2", "caf\u00e9", "x"]]}]}
        {"answer": "p", "clauses": [["town:3", "cafe\u0301"]]}
        """;
    ReadOptions options = new ReadOptions(null, null, null, null, List.of("town", "x", "twon"));
    Reading reading = Reading.of(json.getBytes(UTF_8), options);

    assertThat(reading.aggregates().get(0)).isEqualTo("s = MAX 2.50: café town:1 towns:2 x");
    assertThat(reading.events())
        .extracting(keyed -> keyed.event().exogenous())
        .containsExactly(List.of("k", "town:1", "x"), List.of("town:3"));
    assertThat(reading.warnings())
        .satisfiesExactly(
            warning -> assertThat(warning).contains("--exogenous \"twon\""),
            warning -> assertThat(warning).contains("Unicode normalisation"));
  }

  private static Reading as(SqlAggregate function, String text) throws UnreadableFileException {
    return Reading.of(text.getBytes(UTF_8), new ReadOptions("q", null, null, function, List.of()));
  }
}
