package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.MIN_UPDATE;
import static dev.banzhaf.wire.Samples.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.answer.Event;
import dev.banzhaf.engine.Aggregate;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AggregateJsonTest {
  private final Wire wire = new Wire(null);

  @Test
  void anyIsWrittenOnlyWhereItSaysSomething() {
    assertThat(EventJson.bytes(Event.of(Event.Op.REPLACE, Aggregate.ANY, List.of())))
        .asString(UTF_8)
        .isEqualTo(json("{'op':'REPLACE'}"));
    assertThat(EventJson.bytes(Event.of(Event.Op.ADD, Aggregate.ANY, List.of())))
        .asString(UTF_8)
        .isEqualTo(json("{'op':'ADD','aggregate':'ANY'}"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"0.1", "-12.50", "9007199254740993", "1e400", "-1.000000000000000001E-999"})
  void aWeightIsExactAsTextAndAsANumber(String digits) throws UnreadableException {
    for (String weight : List.of(digits, "'" + digits + "'")) {
      assertThat(read("{'terms':[{'id':'t','weight':" + weight + "}]}").terms())
          .containsExactly(new Event.Term("t", new BigDecimal(digits), List.of()));
    }
  }

  @Test
  void theLeastWeightMayBeWrittenOut() throws UnreadableException {
    aWeightIsExactAsTextAndAsANumber("0." + "0".repeat(999) + "7".repeat(200));
  }

  @Test
  void takesNullForAMissingMember() throws UnreadableException {
    assertThat(read("{'aggregate':null,'terms':null}").isPlain()).isTrue();
    assertThat(read("{'aggregate':'min','terms':[{'id':'t','weight':null,'clauses':null}]}"))
        .isEqualTo(
            Event.of(Event.Op.ADD, Aggregate.MIN, List.of(new Event.Term("t", null, List.of()))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'aggregate':'AVG'}                       | aggregate: expected one of [ANY, SUM, MIN, MAX], found 'AVG'
          {'terms':{}}                              | terms: expected a list of terms, found an object
          {'terms':[['a']]}                         | terms[0]: expected an object, found a list
          {'terms':[{'id':'a'},{'weight':1}]}       | terms[1]: expected the field id, found none
          {'terms':[{'id':null}]}                   | terms[0].id: expected the term
          {'terms':[{'id':'a','value':1}]}          | terms[0].value: unknown field; expected id, weight or clauses
          {'terms':[{'id':'a','clauses':['x']}]}    | terms[0].clauses[0]: expected a list of facts
          {'terms':[{'weight':'12,50'}]}            | terms[0].weight: expected a finite decimal number such as -12.50, found '12,50'
          {'terms':[{'weight':'Infinity'}]}         | terms[0].weight: expected a finite decimal number
          {'terms':[{'weight':'\\u001b[2J'}]}       | terms[0].weight: expected a finite decimal number such as -12.50, found '\\u001B[2J'
          {'terms':[{'id':'a','weight':NaN}]}       | terms[0].weight: not valid JSON at column 33: Non-standard token
          {'terms':[{'weight':-Infinity}]}          | terms[0].weight: not valid JSON
          {'terms':[{'weight':true}]}               | terms[0].weight: expected a decimal number, or one as text, found true
          {'terms':[{'weight':1e1001}]}             | terms[0].weight: the weight
          {'terms':[{'weight':'1e99999999999'}]}    | terms[0].weight: the weight
          """)
  void namesTheFieldAndWhatWasExpected(String record, String reason) {
    assertThatThrownBy(() -> read(record))
        .isInstanceOf(UnreadableException.class)
        .hasMessageStartingWith(json(reason));
  }

  @Test
  void anAggregatesUpdateNeedsItsResult() {
    byte[] without = UpdateJson.text(MIN_UPDATE).replace("result", "x").getBytes(UTF_8);
    assertThatThrownBy(() -> wire.decodeUpdate(without))
        .hasMessage("expected the field result, found none");
  }

  private Event read(String withApostrophes) throws UnreadableException {
    return wire.decodeEvent(json(withApostrophes).getBytes(UTF_8));
  }
}
