package dev.banzhaf.source.sql;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Origin;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Policy;

/** Runs the engine on what a query gave. */
public final class Settled {
  private static final Settings EXACT =
      new Settings(new Policy(Goal.EXACT, 10, 0), Effort.DEFAULT, 10_000);

  private Settled() {}

  /** The last update after these events of one answer, under the goal {@code EXACT}. */
  public static Update exactly(KeyedEvent... events) {
    Answer answer = new Answer(events[0].answer());
    Update update = null;
    for (int i = 0; i < events.length; i++) {
      answer.accept(
          Input.of(events[i].event()),
          Origin.at(i),
          reject -> {
            throw new AssertionError(reject.reason());
          });
      update = answer.round(EXACT);
    }
    while (answer.refining()) {
      update = answer.round(EXACT);
    }
    return update;
  }
}
