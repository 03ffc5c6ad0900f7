package dev.banzhaf.audit;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Update;
import org.jspecify.annotations.Nullable;

/**
 * Audits one answer, up to its first difference. For each published round, {@link Derivation} runs
 * the same round again, and {@link Comparison} holds the two against each other. A round of another
 * engine version cannot be run again, so it goes to {@link Soundness}. {@link TopKCheck} follows
 * the top-k topic alongside.
 */
final class AnswerAudit {
  private final AnswerLog log;
  private final AuditScope scope;
  private final int solvingRounds;
  private final Report report;
  private final Runnable tick;
  private @Nullable Soundness soundness;
  private boolean saidUnchecked;

  /**
   * Sets it up.
   *
   * @param solvingRounds how many rounds may go into the true values after one event
   * @param tick is run after each round
   */
  AnswerAudit(AnswerLog log, AuditScope scope, int solvingRounds, Report report, Runnable tick) {
    this.log = log;
    this.scope = scope;
    this.solvingRounds = solvingRounds;
    this.report = report;
    this.tick = tick;
  }

  void run() {
    try {
      Beginning beginning = beginning();
      RoundScan rounds = log.rounds();
      if (!Beginning.OF_TIME.equals(beginning)) {
        passOverWhatIsLost(rounds, beginning);
      }
      if (beginning != null) {
        derive(rounds, beginning.offset());
      }
    } catch (FindingException e) {
      report.add(log.explained(e.finding()));
    }
    report.count(Report.Count.ANSWERS);
    if (log.trustedReject()) {
      report.count(Report.Count.UNKNOWN_SCHEMA_ANSWERS);
    }
  }

  /** Where derivation can start; null if retention has left no such point. */
  private @Nullable Beginning beginning() throws FindingException {
    if (!log.updatesTrimmed() && (!log.eventsTrimmed() || log.rounds().atEnd())) {
      return Beginning.OF_TIME;
    }
    Beginning first = Beginning.first(log, 0);
    return first != null && first.rounds() == 0 && !log.updatesTrimmed()
        ? Beginning.OF_TIME
        : first;
  }

  private void passOverWhatIsLost(RoundScan rounds, @Nullable Beginning beginning)
      throws FindingException {
    long count = beginning == null ? Long.MAX_VALUE : beginning.rounds();
    long until = beginning == null ? Long.MAX_VALUE : beginning.offset();
    boolean needed = false;
    for (Round round; count-- > 0 && (round = rounds.next()) != null; ) {
      needed |= scope.covers(round.head().offset());
    }
    TopicRecord event = log.events(scope.from()).peek();
    needed |= event != null && event.offset() < until && scope.covers(event.offset());
    SortedRecords.Scan topK = log.topK();
    for (TopicRecord top; !needed && (top = topK.next()) != null; ) {
      long offset = top.value() == null ? -1 : log.update(top).offset();
      needed = offset < until && scope.covers(offset);
    }
    if (needed) {
      String which = beginning == null ? "its updates" : "its updates before offset " + until;
      unchecked(which + " cannot be derived, as " + log.loss());
    }
  }

  private void derive(RoundScan rounds, long from) throws FindingException {
    Derivation derivation = new Derivation(log, from);
    TopKCheck topK = new TopKCheck(log, from, scope);
    Round round;
    while ((round = rounds.next()) != null && round.head().offset() <= scope.to()) {
      boolean firm = log.isFirm(round.record());
      // The last round may have been copied while its pages were still being written.
      boolean cut = !firm && rounds.atEnd() && round.pages().size() < round.head().pages();
      Update derived = derivation.follow(round);
      if (scope.covers(derived.offset()) || scope.covers(round.head().offset())) {
        check(round, derived, derivation.answer(), cut);
      }
      Update top = derivation.answer().changedTopK(derived);
      if (top != null && topK.expect(top, firm) && scope.covers(top.offset())) {
        report.count(Report.Count.TOP_K_RECORDS);
      }
      tick.run();
    }
    checkUnanswered(derivation, round != null);
    topK.finish(round == null);
  }

  private void check(Round round, Update derived, Answer answer, boolean cut)
      throws FindingException {
    log.comparison().compare(round, derived, cut);
    if (derived.engine() == Answer.ENGINE_VERSION) {
      report.count(Report.Count.IDENTICAL_UPDATES);
    } else if (!cut) {
      if (soundness == null || !soundness.serves(derived)) {
        soundness = new Soundness(derived, answer.solve(solvingRounds), answer.hasValues());
      }
      soundness.check(round);
      if (soundness.conclusive()) {
        report.count(Report.Count.SOUND_UPDATES);
      } else {
        unchecked(
            ("engine version %s wrote its updates at offset %s, and the true values to hold them"
                    + " against were not found within --max-rounds")
                .formatted(derived.engine(), derived.offset()));
      }
    }
  }

  /** An event with no update is one that the processor has yet to reach, or a lost update. */
  private void checkUnanswered(Derivation derivation, boolean laterUpdates)
      throws FindingException {
    TopicRecord event = derivation.nextEvent();
    if (event == null || event.offset() > scope.to()) {
      return;
    }
    Long processed = log.processed();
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
      report.add(Finding.unchecked(log.id(), why));
    }
    saidUnchecked = true;
  }
}
