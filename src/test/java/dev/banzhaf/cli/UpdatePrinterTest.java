package dev.banzhaf.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.cli.UpdatePrinter.Format;
import dev.banzhaf.engine.Goal;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a terminal is spared, and a pipe is not. */
class UpdatePrinterTest {
  /** Explains each batch with one explainer, as {@code query} does. */
  private static Cli explain(Format format, boolean terminal, List<List<KeyedEvent>> batches)
      throws InterruptedException {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Explainer explainer =
        new Explainer(
            new Explanation.Plan(Settings.DEFAULT, false, null),
            2,
            false,
            new UpdatePrinter(new PrintWriter(out), format, terminal),
            new PrintWriter(err),
            new Hints(false));
    int exitCode = 0;
    for (List<KeyedEvent> batch : batches) {
      exitCode = explainer.explain(batch);
    }
    return new Cli(exitCode, out.toString(), err.toString());
  }

  private static List<List<KeyedEvent>> facts(int count, int k) {
    List<List<String>> clauses = IntStream.range(0, count).mapToObj(i -> List.of("f" + i)).toList();
    Event.OwnPolicy all = new Event.OwnPolicy(Goal.EXACT, k, null);
    Event event = new Event(Event.Op.ADD, clauses, List.of(), List.of(), 1, false, all);
    return List.of(List.of(new KeyedEvent("q", event)));
  }

  private static List<KeyedEvent> answers(int from, int to) {
    Event pair = Event.of(Event.Op.ADD, List.of(List.of("x", "y")));
    return IntStream.range(from, to).mapToObj(i -> new KeyedEvent("q/" + i, pair)).toList();
  }

  @Test
  void aLongListIsCutOnATerminalButNeverBelowK() throws Exception {
    assertThat(explain(Format.TABLE, true, facts(50, 10)).out())
        .hasLineCount(25)
        .endsWith(
            "  … and 30 more facts; to see all, add | less or write to a file.\n"
                + Meaning.BANZHAF.sentence());
    assertThat(explain(Format.TABLE, true, facts(50, 49)).out()).contains("and 1 more fact;");
    assertThat(explain(Format.TABLE, true, facts(20, 10)).out()).hasLineCount(24);
    assertThat(explain(Format.TABLE, false, facts(50, 10)).out()).hasLineCount(54);
    assertThat(explain(Format.CSV, true, facts(50, 10)).out()).hasLineCount(51);
  }

  @Test
  void manyAnswersAreCutOnceAndTheirRejectsStillCount() throws Exception {
    List<KeyedEvent> last = new ArrayList<>(answers(40, 45));
    Event stray = new Event(Event.Op.ADD, List.of(), List.of(), List.of(), 2, false, null);
    last.add(new KeyedEvent("bad", stray));
    List<List<KeyedEvent>> batches = List.of(answers(0, 20), answers(20, 40), last);
    Cli terminal = explain(Format.TABLE, true, batches);
    Cli pipe = explain(Format.TABLE, false, batches);

    assertThat(terminal.out())
        .isEqualTo(
            pipe.out().substring(0, pipe.out().indexOf("q/30:"))
                + "… only the first 30 answers are shown; to see all, add | less or write to a file.\n");
    assertThat(pipe.out()).contains("q/44:");
    assertThat(terminal.exitCode()).isEqualTo(2);
    assertThat(terminal.err())
        .isEqualTo(pipe.err())
        .containsOnlyOnce("hint:")
        .contains("answer bad");
    assertThat(explain(Format.TABLE, true, List.of(answers(0, 30))).out()).doesNotContain("…");
    assertThat(explain(Format.JSON, true, batches).json()).hasSize(45);
  }
}
