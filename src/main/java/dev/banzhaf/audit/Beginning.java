package dev.banzhaf.audit;

import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import org.jspecify.annotations.Nullable;

/**
 * A point from which an answer can be derived with nothing that came before: an update with
 * sequence 1, all of whose event is still there.
 *
 * @param rounds how many published rounds come before it
 * @param offset that of the first record of its event
 */
record Beginning(long rounds, long offset) {
  static final Beginning OF_TIME = new Beginning(0, 0);

  /** The first such point after this many rounds, or null if there is none. */
  static @Nullable Beginning first(AnswerLog log, long skip) throws FindingException {
    RoundScan rounds = log.rounds();
    SortedRecords.Scan events = log.events(0);
    // An event may come in parts: where the latest one began, and the latest record of any kind.
    long opened = -1;
    long seen = -1;
    long passed = 0;
    for (Round round; (round = rounds.next()) != null; passed++) {
      Update update = round.head();
      if (passed < skip || update.sequence() != 1 || update.page() != 1) {
        continue;
      }
      for (TopicRecord event;
          (event = events.peek()) != null && event.offset() <= update.offset();
          events.next()) {
        seen = event.offset();
        if (!(log.input(event) instanceof Input.Change change && change.event().part() > 1)) {
          opened = seen;
        }
      }
      if (opened >= 0 && seen == update.offset()) {
        return new Beginning(passed, opened);
      }
    }
    return null;
  }
}
