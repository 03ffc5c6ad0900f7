package dev.banzhaf.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcess;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills processors and their broker under load, then holds every published update against brute
 * force and the audit. {@code -Dcrash=full} makes 20 kills with the default timeouts, and freezes
 * an instance as well; {@code -Dcrash.seed=N} picks other records and moments.
 */
class CrashTest {
  private static final boolean FULL = "full".equals(System.getProperty("crash"));
  private static final int KILLS = FULL ? 20 : 2;
  private static final long SEED = Long.getLong("crash.seed", 1);
  private static final int PARTITIONS = 4;
  private static final Topics TOPICS = Topics.of("");

  private final Random random = new Random(SEED);
  private final int port = TestBroker.freePort();
  private final String servers = "127.0.0.1:" + port;
  private final KafkaSettings kafka =
      new KafkaSettings(Map.of(KafkaSettings.BOOTSTRAP_SERVERS, servers), TestProcessor.PATIENCE);
  private final List<TestProcess> processes = new ArrayList<>();

  @TempDir Path folder;

  @AfterEach
  void killWhatIsLeft() {
    processes.forEach(TestProcess::close);
  }

  @Test
  @Timeout(1_800)
  void noEventIsLostOrAppliedTwice() throws Exception {
    TestProcess broker = broker();
    try (Load load = new Load(kafka, TOPICS, SEED)) {
      killAgainAndAgain();
      TestProcess first = processor("first");
      awaitWork(first);

      broker.close();
      first.awaitLog("waiting for the broker at " + servers);
      assertThat(first.get("/health/ready").statusCode()).isEqualTo(503);
      assertThat(first.get("/health/live").statusCode()).isEqualTo(200);
      broker = broker();
      awaitWork(first);

      TestProcess survivor = processor("second");
      awaitWork(survivor);
      if (FULL) {
        freezeUntilReplaced(first, survivor);
      }
      first.close();
      awaitAllPartitions(survivor);
      load.pause();
      Cli watch = Cli.run("watch", "--until-settled", "--json", "--bootstrap-servers", servers);
      assertThat(watch.exitCode()).as(watch.err()).isZero();
      assertThat(survivor.terminate()).as(survivor.log()).isZero();
      System.out.println(KILLS + " kills: " + load.checkAll());
      load.checkAllKindsWereTried();
    }
    Cli audit = Cli.run("audit", "--bootstrap-servers", servers);
    assertThat(audit.exitCode()).as(audit.out() + audit.err()).isZero();
    System.out.print(audit.out());
    assertThat(broker.terminate()).as(broker.log()).isZero();
  }

  private void killAgainAndAgain() throws Exception {
    int wiped = KILLS / 2;
    for (int kill = 1; kill <= KILLS; kill++) {
      try (TestProcess victim = processor("first")) {
        // Some die while they start or restore, and the rest in the middle of their work.
        boolean early = kill % 4 == 3;
        if (early) {
          victim.awaitLog("starting");
        } else {
          awaitWork(victim);
        }
        Thread.sleep(random.nextInt(early ? 4_000 : 1_000));
      }
      if (kill == wiped) {
        FileUtils.forceDelete(folder.resolve("first").toFile());
      }
    }
  }

  /** As in a long pause of its machine, after which it wakes up believing it has partitions. */
  private void freezeUntilReplaced(TestProcess frozen, TestProcess other) throws Exception {
    frozen.signal("STOP");
    awaitAllPartitions(other);
    frozen.signal("CONT");
    awaitWork(frozen);
  }

  private TestProcess broker() throws IOException {
    Path data = folder.resolve("broker");
    TestProcess broker =
        start(List.of("broker", "--port", port, "--data-dir", data, "--partitions", PARTITIONS));
    broker.awaitLog("the broker is at");
    return broker;
  }

  private TestProcess processor(String name) throws IOException {
    List<Object> args = new ArrayList<>(List.of("run", "--bootstrap-servers", servers));
    args.addAll(List.of("--http-port", 0, "--data-dir", folder.resolve(name)));
    args.addAll(List.of("--goal", "exact", "--budget", 1_000, "--standby-replicas", 1));
    if (!FULL) {
      args.addAll(List.of("-X", "transaction.timeout.ms=5000", "-X", "session.timeout.ms=4000"));
    }
    return start(args);
  }

  private TestProcess start(List<Object> args) throws IOException {
    TestProcess process = TestProcess.start(folder, args.toArray());
    processes.add(process);
    return process;
  }

  /** Until it is ready, and has read further events. */
  private static void awaitWork(TestProcess processor) throws Exception {
    until(processor, () -> processor.get("/health/ready").statusCode() == 200);
    double before = processor.metric("banzhaf_events_total");
    until(processor, () -> processor.metric("banzhaf_events_total") > before + 20);
  }

  private static void awaitAllPartitions(TestProcess processor) throws Exception {
    until(processor, () -> processor.metric("banzhaf_partitions_active") == PARTITIONS);
    awaitWork(processor);
  }

  private static void until(TestProcess processor, Callable<Boolean> condition) {
    try {
      await().atMost(TestProcessor.PATIENCE).pollInterval(Duration.ofMillis(200)).until(condition);
    } catch (RuntimeException e) {
      throw new AssertionError(processor.log(), e);
    }
  }
}
