package dev.banzhaf.source.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In each sample, @ is an é of one character and # is one of two. */
class SpellingsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [['caf@'],['caf#']]                                          | two facts
          {'DNF':[['caf#']],'exogenous':['caf@']}                      | two facts
          [['K'],['\\u212A']]                                          | two facts
          {'answer':'q','clauses':[['caf@']]} {'answer':'q','op':'DELETE_FACTS','facts':['caf#']} | two facts
          {'answer':'caf#','clauses':[['a']]} {'answer':'caf@','tombstone':true} | two answers
          caf@ ⊕ caf#                                                  | read as one
          """)
  void twoSpellingsOfOneIdGetOneWarning(String file, String warning) throws Exception {
    assertThat(Reading.of(spelt(file)).warnings())
        .singleElement()
        .asString()
        .contains("Unicode normalisation", warning);
  }

  @Test
  void oneSpellingIsKeptAsItIsAndNeedsNoWarning() throws Exception {
    Reading reading = Reading.of(spelt("[['caf#'],['caf#','th@']]"));

    assertThat(reading.lineages()).containsExactly(spelt("q = caf# | caf# th@"));
    assertThat(reading.warnings()).isEmpty();
  }

  @Test
  void theWarningNamesBothFiles(@TempDir Path folder) throws Exception {
    Files.writeString(folder.resolve("a.csv"), spelt("id,sr_formula\n1,caf# ⊗ x\n"));
    Files.writeString(folder.resolve("b.jsonl"), spelt("\n\n{'answer':'q','clauses':[['caf#']]}"));

    assertThat(Reading.ofPath(folder, ReadOptions.DEFAULT).warnings())
        .singleElement()
        .asString()
        .contains("b.jsonl, line 3: the fact", "a.csv, line 2");
  }

  private static String spelt(String text) {
    return text.replace("@", "\u00E9").replace("#", "e\u0301").replace('\'', '"');
  }
}
