package dev.banzhaf.audit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** What an audit checked and found. Many threads add to it. */
public final class Report {
  /** More findings than this are counted, and not kept. */
  private static final int MAX_KEPT = 100;

  /** Differences first, then the earliest event, whichever thread came upon them first. */
  private static final Comparator<Finding> ORDER =
      Comparator.comparing((Finding finding) -> finding.kind() == Finding.Kind.UNCHECKED)
          .thenComparing(Finding::offset, Comparator.nullsFirst(Comparator.naturalOrder()))
          .thenComparing(Finding::describe);

  /** What is counted. */
  public enum Count {
    ANSWERS,
    /** Updates derived again, and equal byte for byte. */
    IDENTICAL_UPDATES,
    /** Updates of another engine version that hold against the true values. */
    SOUND_UPDATES,
    TOP_K_RECORDS,
    /** Answers with an event that the processor has not come to. */
    PENDING_ANSWERS,
    /** Answers with an event that the processor rejected for a schema that is known now. */
    UNKNOWN_SCHEMA_ANSWERS,
    DIFFERENCES,
    UNCHECKED
  }

  private final Map<Count, Long> counts = new EnumMap<>(Count.class);
  private final List<Finding> findings = new ArrayList<>();

  Report() {}

  synchronized void count(Count what) {
    counts.merge(what, 1L, Long::sum);
  }

  public synchronized long get(Count what) {
    return counts.getOrDefault(what, 0L);
  }

  synchronized void add(Finding finding) {
    count(finding.kind() == Finding.Kind.UNCHECKED ? Count.UNCHECKED : Count.DIFFERENCES);
    findings.add(finding);
    findings.sort(ORDER);
    if (findings.size() > MAX_KEPT) {
      findings.remove(MAX_KEPT);
    }
  }

  /** The first hundred findings. */
  public synchronized List<Finding> findings() {
    return List.copyOf(findings);
  }

  /** Whether everything in scope was checked, and nothing differs. */
  public synchronized boolean passed() {
    return findings.isEmpty();
  }
}
