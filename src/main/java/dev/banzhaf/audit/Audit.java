package dev.banzhaf.audit;

import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Derives the published updates again from the events, and compares them. {@link Capture} copies
 * the topics, sorted by answer. Then each worker takes the next answer, and runs an {@link
 * AnswerAudit} on it.
 */
public final class Audit {
  private final AuditScope scope;
  private final int threads;
  private final int solvingRounds;
  private final Consumer<Supplier<String>> progress;
  private final Report report = new Report();
  private @Nullable String lastTaken;
  private final AtomicBoolean failed = new AtomicBoolean();

  /**
   * An audit to be run once.
   *
   * @param threads how many answers are derived, and so in memory, at once
   * @param solvingRounds rounds for the true values after one event of another engine version
   * @param progress is offered a line often, from any thread
   */
  public Audit(
      AuditScope scope, int threads, int solvingRounds, Consumer<Supplier<String>> progress) {
    this.scope = scope;
    this.threads = threads;
    this.solvingRounds = solvingRounds;
    this.progress = progress;
  }

  /** Audits what the topics hold now. */
  public Report run(KafkaSettings settings, Topics topics) {
    try (Capture capture = new Capture(settings, topics, progress);
        TopicCopy copy = capture.begin(scope, this::found)) {
      capture.outputs(copy);
      capture.events(copy, scope.to());
      return run(copy, capture.watermarks());
    }
  }

  /** Takes a finding that is made while the topics are copied. */
  void found(Finding finding) {
    report.add(finding);
  }

  Report run(TopicCopy copy, Watermarks marks) {
    checkNothingVanished(copy, marks);
    List<CompletableFuture<Void>> workers = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      workers.add(
          CompletableFuture.runAsync(
              () -> work(copy, marks), task -> new Thread(task, "audit").start()));
    }
    // Waits for all even if one fails, as the copy must not be closed under the others.
    CompletableFuture.allOf(workers.toArray(CompletableFuture<?>[]::new)).join();
    return report;
  }

  /** An answer that has left no record at all would otherwise pass unseen. */
  private void checkNothingVanished(TopicCopy copy, Watermarks marks) {
    for (TopicPartition events : copy.eventPartitions()) {
      long start = marks.start(events);
      if (marks.isTrimmed(copy.topics().updates()) && start > scope.from()) {
        String advice = "--from-offset " + start + " leaves them out";
        report.add(Finding.unchecked(null, marks.loss(events) + ", and updates too; " + advice));
      }
    }
    for (String answer : scope.answers()) {
      try (AnswerLog log = new AnswerLog(copy, marks, answer)) {
        if (log.events(0).peek() == null && log.rounds().atEnd()) {
          report.add(Finding.unchecked(answer, "there is no event or update of this answer"));
        }
      }
    }
  }

  private void work(TopicCopy copy, Watermarks marks) {
    try {
      for (String answer; (answer = take(copy)) != null; ) {
        try (AnswerLog log = new AnswerLog(copy, marks, answer)) {
          new AnswerAudit(log, scope, solvingRounds, report, this::tick).run();
        }
      }
    } catch (RuntimeException | Error e) {
      // The first failure is the one to report; it cancels the other workers.
      if (!failed.getAndSet(true)) {
        throw e;
      }
    }
  }

  private synchronized @Nullable String take(TopicCopy copy) {
    String next = failed.get() ? null : copy.records().answerAfter(lastTaken);
    lastTaken = next == null ? lastTaken : next;
    return next;
  }

  private void tick() {
    if (failed.get()) {
      throw new CancellationException();
    }
    progress.accept(
        () ->
            "deriving: %s answers and %s updates so far"
                .formatted(
                    report.get(Report.Count.ANSWERS),
                    report.get(Report.Count.IDENTICAL_UPDATES)
                        + report.get(Report.Count.SOUND_UPDATES)));
  }
}
