package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

class UpdateTableTest {
  private static Update refining(Update.Entry... facts) {
    return refining(null, List.of(facts));
  }

  private static Update refining(Update.Aggregated aggregated, List<Update.Entry> facts) {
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
        facts,
        aggregated,
        0);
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
  void anAggregateShowsItsResultAndSignedPartsAndSaysOnceWhatTheyMean() {
    Update update =
        refining(
            new Update.Aggregated(Aggregate.MAX, 1_200, "-12345.67"),
            List.of(
                new Update.Entry("x", 1, "-1.2345E3", "-1.2345E3", 0.5, 0.5, null),
                new Update.Entry("y", 2, "-2.5E0", "6E2", 0, 0.25, null),
                new Update.Entry("z", 3, "3.75E-1", "3.75E-1", 0.0002, 0.0002, null)));
    StringWriter out = new StringWriter();
    UpdatePrinter printer = new UpdatePrinter(new PrintWriter(out), UpdatePrinter.Format.TABLE);
    printer.print(update);
    printer.print(update);

    assertThat(out.toString())
        .startsWith(
            """
            q: max -12,345.67; refining, order not proven (13,300 facts, 1,200 terms, 1 clause, round 2, offset 5)
              rank  fact        share                                   power
                 1  x          50.00%  ████████████████████        -1,234.5
                 2  y     0 to 25.00%  ░░░░░░░░░░            -2.5 to +600
                 3  z        0.02000%                                  +0.375
              Banzhaf power is the expected change in the result\
            """)
        .containsOnlyOnce("need not add up to the result");
  }

  @Test
  void aLongValueIsCutAndSaysHowLongItIs() {
    Update update = refining(new Update.Entry("x", 1, "1E0", "1E0", 1, 1, "7".repeat(4_000)));

    assertThat(UpdateTable.lines(update).get(1)).endsWith("1.000  77777777… (4,000 digits)");
  }
}
