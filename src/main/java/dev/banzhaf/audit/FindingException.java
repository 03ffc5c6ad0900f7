package dev.banzhaf.audit;

import dev.banzhaf.answer.Update;
import org.jspecify.annotations.Nullable;

/** Ends the work on one answer: what follows its first finding cannot be judged. */
public final class FindingException extends Exception {
  private static final long serialVersionUID = 1;

  private final transient Finding finding;

  FindingException(Finding finding) {
    super(finding.describe(), null, false, false);
    this.finding = finding;
  }

  /** A finding about this update, which points at this record. */
  FindingException(Finding.Kind kind, Update update, @Nullable TopicRecord record, String detail) {
    this(kind, update, null, record, detail);
  }

  /** The same about one of its fields. */
  FindingException(
      Finding.Kind kind,
      Update update,
      @Nullable String field,
      @Nullable TopicRecord record,
      String detail) {
    this(
        new Finding(
            kind,
            update.answer(),
            update.sequence(),
            update.offset(),
            field,
            record == null ? null : record.place(),
            detail));
  }

  public Finding finding() {
    return finding;
  }
}
