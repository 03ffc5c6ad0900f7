package dev.banzhaf.source.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cells that are no lineage and would pass for one fact, and names that only look like them. */
class LookalikesTest {
  private static final String TOKEN = "6f1c0a52-7b1e-5c3d-9a40-2d8e5b7c1f03";

  /** Each has room for the column's name and for one cell. */
  static final List<String> LAYOUTS =
      List.of(
          "job,%s\nCook,\"%s\"\n",
          "job;%s;provsql\nCook;%s;" + TOKEN + "\n",
          "job|%s\nCook|%s\n(1 row)\n",
          " job  | %-40s\n------+" + "-".repeat(42) + "\n Cook | %s\n(1 row)\n",
          "-[ RECORD 1 ]----\njob         | Cook\n%-11s | %s\n",
          "Cook\t%2$s\t" + TOKEN + "\n",
          "Cook|%2$s\n");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cy*1",
        "Heat (1995)*.5",
        "cy*NaN",
        "a ⊗ b*1+c ⊗ d*1",
        "294ed21e…*1",
        "min(a*New York)",
        "max(a*2020-01-01,b*2021-01-01)",
        "max(a*x,b*1)",
        "a*1+b*NaN",
        "a*2×b*3",
        "-a*1+b*1",
        "100 - a*1+b*1",
        "2 * a*1+b*1",
        "𝟘 + a*1+b*1",
        "(a*1 + 2) / b*1+c*1",
        "max(a*1) - b*1+c*1",
        "max(a*1) - max(b*2)",
        "max(a*1, b*2)",
        "max(5, a*1)",
        "normal(1, 1) + a*1+b*1",
        "sum{ (1 * a) , (1 * b) }",
        "choose(a*:-),b*x)",
        "[a*x,b*y]",
        "a*true∧b*false",
        "a*t∨b*f",
        "a*1 day+b*2 days",
        "a*1+b*1 / a*1",
        "a*1 + b*1",
        "a*7 - 2",
        "sum{ (a * 1) , (b * 1) }",
        "2 (*)",
        "0 / 0",
        "-∞ + 1",
        "normal(1, 1) + normal(2, 1)",
        "(poisson(2) + uniform(0, 1.5)) / 2",
        "max(normal(1, 1), normal(2, 1))",
        "<>"
      })
  void anAggregateThatCannotBeReadIsRefusedInEveryLayoutAndNotation(String aggregate) {
    for (String layout : LAYOUTS) {
      for (String column : List.of("sr_formula", "sr_boolexpr", "sr_how", "sr_why", "total")) {
        String export = layout.formatted(column, aggregate);
        assertThat(Reading.refusal(export))
            .as(export)
            .contains(", line ", "is the value of an aggregate", "sr_formula(provenance()");
      }
    }
    assertThat(refusal("Cook\t" + aggregate, "2")).contains("line 1", "value of an aggregate");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ann*1+bob*1",
        "(a ⊕ (b ⊗ c))*3+δ(d)*4",
        "𝟙*3",
        "max(a*3,b*5)",
        "avg((a ⊗ b)*1.5,c*2)",
        "+∞"
      })
  void anAggregateIsRefusedUnderAFunctionThatPrintsNone(String aggregate) {
    for (String column : List.of("sr_boolexpr", "sr_how", "sr_why")) {
      assertThat(Reading.refusal("job;" + column + "\nCook;" + aggregate))
          .contains("line 2", "is the value of an aggregate", "--aggregate");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"[a*1+b*1 > 1]", "δ(a) ⊗ [2 ≤ t[1]*1]", "[a*1 + b*1 ≠ max(c*2)]"})
  void aComparisonOfAggregatesIsRefused(String comparison) {
    assertThat(refusal("job\tx\nCook\t" + comparison, "x")).contains("line 2", "HAVING");
  }

  @ParameterizedTest
  @ValueSource(strings = {"percentile(0.5; [a] 10, [b] 20)", "case(a → 1; else 0)"})
  void anAggregateWithCasesIsRefused(String aggregate) {
    assertThat(refusal("job\tx\nCook\t" + aggregate, "x")).contains("value of an aggregate");
  }

  @Test
  void aWeightOfTextIsToldFromANameByTheOtherRows() throws Exception {
    assertThat(Reading.refusal("id,sr_formula\n1,cy*Paris\n2,di*Rome\n"))
        .contains("line 2", "value of an aggregate", "sr_why if this is a label");
    assertThat(Reading.of("id,sr_formula\n1,E*Trade\n2,Acme\n").lineages())
        .containsExactly("q/1 = E*Trade", "q/2 = Acme");
  }

  @Test
  void aNameWithAWeightsLooksNeedsARowThatUsesItAsOne() throws Exception {
    assertThat(Reading.refusal("id,sr_formula\n1,a ⊗ b\n2,plank 2*4\n")).contains("line 3");
    assertThat(Reading.of("id,sr_formula\n1,a ⊕ (b ⊗ plank 2*4)\n2,plank 2*4\n").lineages())
        .containsExactly("q/1 = a | b plank 2*4", "q/2 = plank 2*4");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          sr_formula;  M*A*S*H;               M*A*S*H
          sr_formula;  *NSYNC;                *NSYNC
          sr_formula;  plank (2*4);           plank (2*4)
          sr_formula;  max(3);                max(3)
          sr_formula;  C++;                   C++
          sr_formula;  a*1 ⊗ b*2;             a*1 b*2
          sr_formula;  (E*Trade ⊕ 2*4);       2*4 | E*Trade
          sr_formula;  δ(cy*1);               cy*1
          sr_boolexpr; a*1∨b*2;               a*1 | b*2
          sr_how;      a⋅2*4;                 2*4 a
          sr_how;      a + 2*4;               2*4 | a
          sr_formula;  D6*1+D6*4 ⊗ drug;      D6*1+D6*4 drug
          sr_formula;  normal(3) ⊗ a;         a normal(3)
          sr_why;      {{r[1],a*b,x = y,r[2]}}; a*b r[1] r[2] x = y
          sr_why;      {{ann*1+bob*1}};       ann*1+bob*1
          """)
  void aNameMayHaveAStar(String function, String lineage, String clauses) throws Exception {
    Reading reading = Reading.of("count\t" + function + "\n2 (*)\t" + lineage + "\n");

    assertThat(reading.lineages()).containsExactly("q/2 (*) = " + clauses);
    assertThat(reading.warnings()).isEmpty();
  }

  @Test
  void aLongSumIsRefusedLikeAShortOne() {
    String sum = "(a ⊗ b)*x+".repeat(100_000) + "c*x";

    assertThat(Reading.refusal("id,sr_formula\n1," + sum)).contains("value of an aggregate");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          sr_counting; 2;        holds no lineage
          sr_which;    {a,b};    holds no lineage
          rows;        {a,b};    a set of facts
          provsql;     6f1c0a52-7b1e-5c3d-9a40-2d8e5b7c1f03; holds no lineage
          provenance;  6f1c0a52-7b1e-5c3d-9a40-2d8e5b7c1f03; holds no lineage
          sr_formula;  NULL;     missing value
          sr_formula;  '#NAME?'; missing value
          """)
  void whatElseIsNoLineageIsRefused(String column, String cell, String cause) {
    assertThat(refusal("id\t" + column + "\n7\t" + cell, column)).contains(cause);
  }

  @Test
  void aSecondExportInOneFileIsNoRowOfTheFirst() {
    assertThat(Reading.refusal("town,sr_formula\nOslo,a ⊗ b\njob,sr_why\nCook,{{c}}\n"))
        .contains("line 3", "header of another export");
  }

  @Test
  void warnsOfWhatMayBeAnEmptySumOrCutShort() throws Exception {
    String cut = "part ⊕ offers ⊕ ".repeat(3_000).substring(0, 32_765 - 13) + "a".repeat(15);

    assertThat(Reading.of("id,sr_formula\n1,0\n").warnings().toString()).contains("aggregate");
    assertThat(Reading.of("id,sr_formula\n1," + cut).warnings().toString())
        .contains("line 2", "spreadsheet cuts a cell");
  }

  private static String refusal(String export, String column) {
    ReadOptions options = new ReadOptions("q", column, null);
    return assertThatThrownBy(() -> Reading.of(export.getBytes(UTF_8), options))
        .isInstanceOf(UnreadableFileException.class)
        .actual()
        .getMessage();
  }
}
