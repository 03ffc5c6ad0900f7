package dev.banzhaf.audit;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Update;
import org.jspecify.annotations.Nullable;

/**
 * Holds an answer's records of {@code attribution-topk} against those that its rounds call for.
 * Compaction may have removed any but the last, and the last too if it is a tombstone.
 */
final class TopKCheck {
  private final AnswerLog log;
  private final AuditScope scope;
  private final SortedRecords.Scan records;
  private @Nullable TopicRecord lastSeen;

  /** The last record called for, if it was not found and must be there. */
  private @Nullable Update owed;

  /** Passes over the records of events before this offset. */
  TopKCheck(AnswerLog log, long from, AuditScope scope) throws FindingException {
    this.log = log;
    this.scope = scope;
    records = log.topK();
    for (TopicRecord next; from > 0 && (next = records.peek()) != null; records.next()) {
      if (next.value() != null && log.update(next).offset() >= from) {
        break;
      }
    }
  }

  /**
   * Takes the record that a round called for.
   *
   * @param firm whether the round is old enough that its record must have been read
   * @return whether it was there
   */
  boolean expect(Update top, boolean firm) throws FindingException {
    owed = firm ? top : null;
    TopicRecord next = records.peek();
    boolean deleted = top.status() == Update.Status.DELETED;
    if (next == null || deleted != (next.value() == null)) {
      return false;
    }
    if (!deleted) {
      Update published = log.update(next);
      if (published.sequence() != top.sequence() || published.offset() != top.offset()) {
        return false;
      }
      if (scope.covers(top.offset())) {
        log.comparison().compare(next, published, asCut(top, published));
      }
    }
    lastSeen = records.next();
    owed = null;
    return true;
  }

  /** How many facts fit a record is each version's own affair. */
  private static Update asCut(Update top, Update published) {
    int size = published.facts().size();
    return top.engine() == Answer.ENGINE_VERSION || size == 0 || size >= top.facts().size()
        ? top
        : top.withFacts(top.facts().subList(0, size), 1, 1);
  }

  /**
   * Checks what is left.
   *
   * @param lastRound whether the answer's last round was reached, and not just the scope's
   */
  void finish(boolean lastRound) throws FindingException {
    for (TopicRecord extra; (extra = records.next()) != null; ) {
      Update update = extra.value() == null ? null : log.update(extra);
      if (update != null && scope.covers(update.offset())) {
        throw new FindingException(
            Finding.Kind.FORGED, update, extra, "no published update calls for this top-k record");
      }
      if (update == null && lastRound && records.peek() == null) {
        String detail = "no published update calls for this tombstone";
        throw new FindingException(Finding.ofRecord(Finding.Kind.FORGED, log.id(), extra, detail));
      }
    }
    Update top = owed;
    if (top != null && lastRound && scope.covers(top.offset())) {
      if (top.status() != Update.Status.DELETED) {
        throw new FindingException(
            Finding.Kind.MISSING, top, lastSeen, "its top-k record is not there");
      }
      if (lastSeen != null && lastSeen.value() != null) {
        throw new FindingException(
            Finding.Kind.MISSING,
            top,
            lastSeen,
            "the answer is deleted, yet its top-k record stands");
      }
    }
  }
}
