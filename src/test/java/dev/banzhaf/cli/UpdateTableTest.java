package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import java.util.List;
import org.junit.jupiter.api.Test;

class UpdateTableTest {
  private static Update refining(Update.Entry... facts) {
    return new Update(
        "q",
        2,
        0,
        5,
        Update.Status.REFINING,
        null,
        false,
        Settings.DEFAULT,
        1,
        false,
        13_300,
        1,
        0,
        1,
        1,
        List.of(facts),
        null);
  }

  @Test
  void intervalsAreRoundedOutwardAndTheirOpenPartIsShaded() {
    Update update =
        refining(
            new Update.Entry("x", 1, "1.23459E-4000", "9.99901E-4000", 0.249999, 0.500001, null));

    assertThat(UpdateTable.heading(update))
        .isEqualTo("q: refining, order not proven (13,300 facts, 1 clause, round 2, offset 5)");
    assertThat(UpdateTable.lines(update).get(1))
        .isEqualTo(
            "     1  x     24.99 to 50.01%  ██████████░░░░░░░░░░  1.234E-4000 to 1.000E-3999");
  }

  @Test
  void aLongValueIsCutAndSaysHowLongItIs() {
    Update update = refining(new Update.Entry("x", 1, "1E0", "1E0", 1, 1, "7".repeat(4_000)));

    assertThat(UpdateTable.lines(update).get(1)).endsWith("1.000  77777777… (4,000 digits)");
  }
}
