package dev.banzhaf.audit;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Update;
import org.jspecify.annotations.Nullable;

/** Audits one answer, up to its first difference. */
final class AnswerAudit {
  private final History history;
  private final Scope scope;
  private final int solvingRounds;
  private final Report report;
  private final Runnable tick;
  private @Nullable Update solvedAt;
  private @Nullable Soundness soundness;
  private boolean saidUnchecked;

  /**
   * Sets it up.
   *
   * @param solvingRounds how many rounds may go into the true values after one event
   * @param tick is run after each round
   */
  AnswerAudit(History history, Scope scope, int solvingRounds, Report report, Runnable tick) {
    this.history = history;
    this.scope = scope;
    this.solvingRounds = solvingRounds;
    this.report = report;
    this.tick = tick;
  }

  void run() {
    try {
      Beginning beginning = beginning();
      Rounds rounds = history.rounds();
      if (!Beginning.OF_TIME.equals(beginning)) {
        passOverWhatIsLost(rounds, beginning);
      }
      if (beginning != null) {
        derive(rounds, beginning.offset());
      }
    } catch (FindingException e) {
      report.add(history.explained(e.finding()));
    }
    report.count(Report.Count.ANSWERS);
    if (history.trustedReject()) {
      report.count(Report.Count.UNKNOWN_SCHEMA_ANSWERS);
    }
  }

  /** Where derivation can start; null if retention has left no such point. */
  private @Nullable Beginning beginning() throws FindingException {
    if (!history.updatesTrimmed() && (!history.eventsTrimmed() || history.rounds().atEnd())) {
      return Beginning.OF_TIME;
    }
    Beginning first = Beginning.first(history);
    return first != null && first.rounds() == 0 && !history.updatesTrimmed()
        ? Beginning.OF_TIME
        : first;
  }

  private void passOverWhatIsLost(Rounds rounds, @Nullable Beginning beginning)
      throws FindingException {
    long count = beginning == null ? Long.MAX_VALUE : beginning.rounds();
    long until = beginning == null ? Long.MAX_VALUE : beginning.offset();
    boolean needed = false;
    for (Round round; count-- > 0 && (round = rounds.next()) != null; ) {
      needed |= scope.covers(round.head().offset());
    }
    Stored event = history.events(scope.from()).peek();
    needed |= event != null && event.offset() < until && scope.covers(event.offset());
    Spool.Cursor topK = history.topK();
    for (Stored top; !needed && (top = topK.next()) != null; ) {
      long offset = top.value() == null ? -1 : history.update(top).offset();
      needed = offset < until && scope.covers(offset);
    }
    if (needed) {
      String which = beginning == null ? "its updates" : "its updates before offset " + until;
      unchecked(which + " cannot be derived, as " + history.loss());
    }
  }

  private void derive(Rounds rounds, long from) throws FindingException {
    Derivation derivation = new Derivation(history, from);
    TopKCheck topK = new TopKCheck(history, from, scope, report);
    Round round;
    while ((round = rounds.next()) != null && round.head().offset() <= scope.to()) {
      boolean firm = history.isFirm(round.record());
      boolean cut = !firm && rounds.atEnd() && round.pages().size() < round.head().pages();
      Update derived = derivation.follow(round);
      if (scope.covers(derived.offset()) || scope.covers(round.head().offset())) {
        check(round, derived, derivation.answer(), cut);
      }
      Update top = derivation.answer().changedTopK(derived);
      if (top != null) {
        topK.expect(top, firm);
      }
      tick.run();
    }
    checkUnanswered(derivation, round != null);
    topK.finish(round == null);
  }

  private void check(Round round, Update derived, Answer answer, boolean cut)
      throws FindingException {
    history.comparison().compare(round, derived, cut);
    if (derived.engine() == Answer.ENGINE_VERSION) {
      report.count(Report.Count.IDENTICAL_UPDATES);
    } else if (!cut) {
      if (soundness == null
          || solvedAt == null
          || solvedAt.offset() != derived.offset()
          || solvedAt.engine() != derived.engine()
          || derived.restarted()) {
        soundness = new Soundness(answer.solve(solvingRounds));
        solvedAt = derived;
      }
      soundness.check(round);
      if (soundness.conclusive()) {
        report.count(Report.Count.SOUND_UPDATES);
      } else {
        unchecked(
            "engine version "
                + derived.engine()
                + " wrote its updates at offset "
                + derived.offset()
                + ", and the true values to hold them against were not found within --max-rounds");
      }
    }
  }

  /** An event with no update is one that the processor has yet to reach, or a lost update. */
  private void checkUnanswered(Derivation derivation, boolean laterUpdates)
      throws FindingException {
    Stored event = derivation.nextEvent();
    if (event == null || event.offset() > scope.to()) {
      return;
    }
    Long processed = history.processed();
    if (laterUpdates || (processed != null && event.offset() < processed)) {
      throw derivation.missing(event.offset(), event, "the processor has passed its event");
    }
    if (processed == null) {
      unchecked(
          "its event at offset "
              + event.offset()
              + " has no update, and the processor has committed no offset that would tell whether it should");
    } else {
      report.count(Report.Count.PENDING_ANSWERS);
    }
  }

  private void unchecked(String why) {
    if (!saidUnchecked) {
      report.add(Finding.unchecked(history.id(), why));
    }
    saidUnchecked = true;
  }
}
