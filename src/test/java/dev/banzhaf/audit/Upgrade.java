package dev.banzhaf.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Update;
import dev.banzhaf.audit.Report.Count;
import dev.banzhaf.wire.Format;

/** The audit of a recording that another engine version began. */
final class Upgrade {
  private Upgrade() {}

  /** Lives once under each version. All must pass, and the last update must replay. */
  static void assertPasses(Recording log, Runnable live) throws FindingException {
    live.run();
    int old = log.published.size();
    log.upgrade();
    log.format = Format.AVRO;
    live.run();

    Report report = log.audit();
    assertThat(report.findings()).isEmpty();
    assertThat(report.get(Count.SOUND_UPDATES)).isEqualTo(old);
    assertThat(report.get(Count.IDENTICAL_UPDATES)).isEqualTo(log.published.size() - old);
    assertThat(log.published).extracting(Update::status).contains(Update.Status.values());
    Update last = log.published.get(log.published.size() - 1);
    try (Replay replay = log.replay(last.answer())) {
      assertThat(replay.derive(last.offset(), last.sequence())).isEqualTo(last);
    }
  }
}
