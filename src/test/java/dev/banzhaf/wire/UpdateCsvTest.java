package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.MIN_UPDATE;
import static dev.banzhaf.wire.Samples.UPDATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Update;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class UpdateCsvTest {
  private static final String COLUMNS =
      "answer,sequence,offset,status,certain,rank,fact,lower,upper,shareLower,shareUpper,value";
  private static final String ANSWER = "q5/CÔTE D'IVOIRE,7,5000000041,LIMIT,true,";

  @Test
  void plainAnswersHaveNoColumnsOfAggregates() throws IOException {
    assertThat(lines(false, first(UPDATE)))
        .containsExactly(COLUMNS + ",own", ANSWER + "1,x,7.5E-1,7.6E-1,0.6,0.7,3,9");
  }

  @Test
  void negativeNumbersStayNumbersAndANameWithAMinusStaysText() throws IOException {
    assertThat(lines(true, first(MIN_UPDATE), first(UPDATE), MIN_UPDATE.withFacts(List.of(), 1, 1)))
        .containsExactly(
            COLUMNS + ",aggregate,result,measure,chance,chanceCount,own",
            ANSWER + "1,'-x,-3.8E1,-3.75E1,0.6,0.7,,MIN,-1234567890123456789.5,BANZHAF,0.5,0,9",
            ANSWER + "1,x,7.5E-1,7.6E-1,0.6,0.7,3,,,BANZHAF,0.5,0,9",
            ANSWER + ",,,,,,,MIN,-1234567890123456789.5,BANZHAF,0.5,0,9");
  }

  @Test
  void aFormulaInPlaceOfANumberIsText() throws IOException {
    Update.Entry forged = new Update.Entry("-1", 1, "-1+A1", "=A1", 0, 1, "@A1");

    assertThat(lines(false, UPDATE.withFacts(List.of(forged), 1, 1)).get(1))
        .isEqualTo(ANSWER + "1,'-1,'-1+A1,'=A1,0.0,1.0,'@A1,9");
  }

  private static Update first(Update update) {
    return update.withFacts(update.facts().subList(0, 1), 1, 1);
  }

  private static List<String> lines(boolean wide, Update... updates) throws IOException {
    StringBuilder text = new StringBuilder();
    UpdateCsv csv = new UpdateCsv(text, wide);
    csv.header("own");
    for (Update update : updates) {
      csv.write(update, "9");
    }
    return text.toString().lines().toList();
  }
}
