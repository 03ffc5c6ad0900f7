package dev.banzhaf.stream.continuity;

import static dev.banzhaf.stream.client.Topics.Role.CHANGELOG;
import static dev.banzhaf.stream.client.Topics.Role.INPUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.stream.Fixture;
import dev.banzhaf.stream.client.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When the local copy of the state is kept. Each test starts on a stop after two records. */
class StateFolderTest {
  private static final Duration DAY = Duration.ofDays(1);

  private final Fixture deployment = new Fixture();
  @AutoClose private final Operator operator = new Operator(deployment);
  @AutoClose private final Admin admin = deployment.admin();

  @TempDir Path parent;

  @BeforeEach
  void stop() throws Exception {
    operator.create(INPUT, 1, Map.of());
    operator.create(CHANGELOG, 1, Map.of("cleanup.policy", "compact"));
    log(2, -1_000);
    folder().leaveNote();
  }

  @Test
  void itIsKeptOnceThoughOthersHaveWrittenSince() throws Exception {
    log(3, 1_000);

    assertThat(folder().takeNote(DAY)).isTrue();
    assertThat(folder().takeNote(DAY)).as("after a kill").isFalse();
  }

  @Test
  void itIsDroppedIfTheChangelogWasSetBack() throws Exception {
    // One broker cannot go back to a backup, so the note is given the end that it would have had.
    Path note = folder().path().resolve(deployment.topics.applicationId() + ".stopped");
    String longer = Files.readString(note).replaceFirst(" 2$", " 4");

    Files.writeString(note, longer);
    assertThat(folder().takeNote(DAY)).isFalse();

    log(3, 1_000);
    Files.writeString(note, longer);
    assertThat(folder().takeNote(DAY)).as("and has grown past that end again").isFalse();
  }

  private void log(int records, long millisFromNow) throws Exception {
    long time = System.currentTimeMillis() + millisFromNow;
    try (Producer<byte[], byte[]> producer = deployment.producer(Map.of())) {
      for (int i = 0; i < records; i++) {
        producer
            .send(new ProducerRecord<>(deployment.changelog(), 0, time, new byte[1], new byte[1]))
            .get();
      }
    }
  }

  private StateFolder folder() throws IOException {
    Topics topics = deployment.topics;
    return new StateFolder(parent, new ClusterView(admin, topics), Layout.read(admin, topics));
  }
}
