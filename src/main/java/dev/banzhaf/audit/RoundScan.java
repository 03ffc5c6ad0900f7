package dev.banzhaf.audit;

import dev.banzhaf.answer.Update;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An answer's records of {@code attribution-updates}, a round at a time. */
final class RoundScan {
  private final AnswerLog log;
  private final SortedRecords.Scan records;

  RoundScan(AnswerLog log, SortedRecords.Scan records) {
    this.log = log;
    this.records = records;
  }

  /** The next round with as many of its pages as follow, or null at the end. */
  @Nullable Round next() throws FindingException {
    TopicRecord first = records.next();
    if (first == null) {
      return null;
    }
    Update head = log.update(first);
    List<Update> pages = new ArrayList<>(List.of(head));
    List<TopicRecord> stored = new ArrayList<>(List.of(first));
    for (TopicRecord next; pages.size() < head.pages() && (next = records.peek()) != null; ) {
      Update page = log.update(next);
      if (page.page() == 1) {
        break;
      }
      pages.add(page);
      stored.add(next);
      records.next();
    }
    return new Round(pages, stored);
  }

  boolean atEnd() {
    return records.peek() == null;
  }
}
