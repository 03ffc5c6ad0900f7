package dev.banzhaf.stream.continuity;

import static dev.banzhaf.stream.Fixture.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.SideBySide;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.crash.Load;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.Fixture;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random actions of an operator on a deployment under load. After a harmless one, every update is
 * held against brute force and the audit. The last does damage, and must stop every instance before
 * a wrong update. {@code -Dseeds=N} runs more deployments.
 */
class OperatorTest {
  private static final int ACTIONS = 4;
  private static final Settings SETTINGS = Events.settings(Goal.EXACT, 1_000, 10_000);

  private final Fixture deployment = new Fixture();
  private final List<AttributionService> instances = new ArrayList<>();
  @AutoClose private final Operator operator = new Operator(deployment);
  private int folders;

  @TempDir Path folder;

  private enum Action {
    RESTART,
    RESTART_ON_A_NEW_FOLDER,
    ADD_AN_INSTANCE,
    REPLACE_AN_INSTANCE,
    ABORT_A_TRANSACTION,
    COMPACT,
    REWIND_AND_MEND
  }

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("seeds", 2));
  }

  @AfterEach
  void stopAll() {
    instances.forEach(AttributionService::close);
    instances.clear();
  }

  @ParameterizedTest
  @SideBySide
  @MethodSource("seeds")
  void itStopsAndSaysWhyOrEveryUpdateIsRight(long seed) throws Exception {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    start();
    try (Load load = new Load(deployment.kafka, deployment.topics, seed)) {
      for (int i = 0; i < ACTIONS; i++) {
        Action action = Action.values()[random.nextInt(Action.values().length)];
        System.out.printf("seed %d: %s%n", seed, action);
        load.awaitMore();
        perform(action);
        load.awaitMore();
        load.pause();
        awaitSettled();
        load.checkAll();
        Cli audit = command("audit");
        assertThat(audit.exitCode()).as(audit.out() + audit.err()).isZero();
        load.resume();
      }

      Damage damage = Damage.values()[Math.floorMod(seed * 7, Damage.values().length)];
      System.out.printf("seed %d: %s%n", seed, damage);
      if (!damage.live) {
        stopAll();
      }
      load.awaitMore();
      damage.inflict(operator);
      for (AttributionService instance : instances) {
        assertThat(Fixture.failure(instance)).containsPattern(damage.message);
      }
      stopAll();
      assertThat(deployment.refusal(folder.resolve("0"))).containsPattern(damage.message);
      load.pause();
      if (damage != Damage.UPDATES_DELETED && damage != Damage.UPDATES_WIDENED) {
        load.checkSoFar(); // those two leave no history in order
      }
    }
  }

  private void perform(Action action) {
    switch (action) {
      case RESTART -> {
        stopAll();
        start();
      }
      case RESTART_ON_A_NEW_FOLDER -> {
        stopAll();
        startOnANewFolder();
      }
      case ADD_AN_INSTANCE -> startOnANewFolder();
      case REPLACE_AN_INSTANCE -> {
        startOnANewFolder();
        instances.remove(0).close();
      }
      case ABORT_A_TRANSACTION -> operator.abortRecords(20);
      case COMPACT -> operator.compactEagerly();
      case REWIND_AND_MEND -> {
        stopAll();
        Map<TopicPartition, Long> right = operator.offsets();
        Damage.OFFSETS_REWOUND.inflict(operator);
        assertThat(deployment.refusal(folder.resolve("0")))
            .containsPattern(Damage.OFFSETS_REWOUND.message);
        operator.setOffsets(right);
        start();
      }
    }
  }

  private void start() {
    start(folder.resolve("0"));
  }

  private void startOnANewFolder() {
    start(folder.resolve(String.valueOf(++folders)));
  }

  private void start(Path state) {
    KafkaSettings kafka = deployment.kafka.with("num.standby.replicas", "1");
    instances.add(deployment.start(kafka, SETTINGS, state));
  }

  private void awaitSettled() {
    patiently()
        .until(
            () ->
                failure().isPresent()
                    || operator.offsets().equals(operator.ends(Topics.Role.INPUT)));
    assertThat(failure()).as("a false alarm").isEmpty();
    Cli watch = command("watch", "--until-settled");
    assertThat(watch.exitCode()).as(watch.err()).isZero();
  }

  private Optional<Throwable> failure() {
    return instances.stream()
        .flatMap(instance -> Optional.ofNullable(instance.failure().getNow(null)).stream())
        .findAny();
  }

  private Cli command(String... words) {
    List<Object> args = new ArrayList<>(List.of(words));
    args.add("--bootstrap-servers=" + deployment.kafka.bootstrapServers());
    args.add("--topic-prefix=" + deployment.topics.prefix());
    return Cli.run(args.toArray());
  }
}
