package dev.banzhaf.audit;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Origin;
import dev.banzhaf.answer.Rejection;
import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.Wire;
import org.jspecify.annotations.Nullable;

/**
 * Leads an answer through its events as the processor did. The published updates supply what the
 * clock decided: how many rounds came between two events, and under which settings.
 */
final class Derivation {
  private final AnswerLog log;
  private final SortedRecords.Scan events;
  private final Answer answer;
  private @Nullable Update last;

  /** The offset of the event that a published update reflects, and why it cannot, if so. */
  private long claimed = -1;

  private @Nullable Rejection rejected;

  /** Starts from nothing, at the event with this offset. */
  Derivation(AnswerLog log, long from) {
    this.log = log;
    events = log.events(from);
    answer = new Answer(log.id());
  }

  /** The same answer that the derived updates come from. */
  Answer answer() {
    return answer;
  }

  /**
   * Runs the round that the next published one claims to be. Of another engine version's round only
   * the fields that depend on no engine are derived.
   */
  Update follow(Round round) throws FindingException {
    Update published = round.head();
    Update before = last;
    boolean sameEvent = before != null && published.offset() == before.offset();
    if (before != null
        && (published.offset() < before.offset()
            || (sameEvent && published.sequence() <= before.sequence()))) {
      throw round.finding(
          Finding.Kind.REPEATED,
          "it comes after sequence " + before.sequence() + ", offset " + before.offset());
    }
    boolean own = published.engine() == Answer.ENGINE_VERSION;
    if (own
        && before != null
        && (before.engine() != published.engine() || restartedUnseen(published))) {
      answer.restart();
    }
    long offset = published.offset();
    if (!sameEvent) {
      claimed = offset;
      TopicRecord event = nextEvent();
      if (rejected != null) {
        // The processor may have found a schema that is out of reach now.
        throw Wire.isUnknownSchema(rejected.reason())
            ? round.finding(
                Finding.Kind.UNCHECKED, "its event cannot be read now: " + rejected.reason())
            : round.finding(
                Finding.Kind.FORGED, "its event is one to reject: " + rejected.reason());
      }
      if (event == null) {
        throw round.finding(Finding.Kind.FORGED, "no event is left that could have caused it");
      }
      offset = event.offset();
    } else if (!answer.refining()) {
      throw round.finding(Finding.Kind.FORGED, "the answer was done, and had no new event");
    }
    if (published.sequence() > nextSequence()) {
      String detail =
          "the next record has sequence "
              + published.sequence()
              + " and offset "
              + published.offset();
      throw missing(offset, round.record(), detail);
    }
    Update derived = own ? answer.round(published.settings()) : answer.passRound(round.whole());
    last = derived;
    return derived;
  }

  /**
   * Another version can store an answer and publish nothing, if all it saw of it was a part or a
   * reject. Only then is a restart taken on trust.
   */
  private boolean restartedUnseen(Update published) {
    TopicRecord next = events.peek();
    return published.restarted() && next != null && next.offset() != published.offset();
  }

  /** Takes records until one takes effect, and returns it; null if none is left. */
  @Nullable TopicRecord nextEvent() {
    for (TopicRecord event; (event = events.next()) != null; ) {
      Origin origin = new Origin(event.partition(), event.offset(), event.value());
      if (answer.accept(log.input(event), origin, this::note)) {
        return event;
      }
    }
    return null;
  }

  private void note(Rejection rejection) {
    if (rejection.origin().offset() == claimed) {
      rejected = rejection;
    }
  }

  /** Says that the next update is not there. */
  FindingException missing(long offset, TopicRecord near, String detail) {
    return new FindingException(
        new Finding(
            Finding.Kind.MISSING,
            log.id(),
            nextSequence(),
            offset,
            null,
            near.place(),
            "this update is not there; " + detail));
  }

  private long nextSequence() {
    return last == null || last.status() == Update.Status.DELETED ? 1 : last.sequence() + 1;
  }
}
