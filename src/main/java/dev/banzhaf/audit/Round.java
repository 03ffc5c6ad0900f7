package dev.banzhaf.audit;

import dev.banzhaf.answer.Paging;
import dev.banzhaf.answer.Update;
import java.util.List;

/** One published update: its pages as they were decoded, and the records that they came in. */
record Round(List<Update> pages, List<TopicRecord> records) {
  Update head() {
    return pages.get(0);
  }

  TopicRecord record() {
    return records.get(0);
  }

  Update whole() {
    return Paging.join(pages);
  }

  FindingException finding(Finding.Kind kind, String detail) {
    return new FindingException(kind, head(), record(), detail);
  }
}
