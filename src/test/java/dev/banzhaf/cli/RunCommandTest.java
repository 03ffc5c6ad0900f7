package dev.banzhaf.cli;

import static dev.banzhaf.answer.Events.add;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.SideBySide;
import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcess;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.stream.Records;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Publisher;
import dev.banzhaf.stream.client.Topics;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunCommandTest {
  private static final Topics TOPICS = Topics.of("");

  @TempDir Path folder;

  @Test
  @SideBySide
  void stopsCleanlyAndGoesOnWhereItWas() throws Exception {
    try (TestProcess first = run("--port", 0)) {
      publishAndAwait(first, add("x y"), 1);
      Cli second = Cli.run("broker", "--port", 0, "--data-dir", folder.resolve("data"));
      assertThat(second.err()).contains("another broker is using", "--data-dir");
      assertThat(first.terminate()).isZero();
      assertThat(first.log().lines()).as("starting, ready, stopping, and no more").hasSize(3);
    }
    try (TestProcess again = run("--port", 0)) {
      KafkaSettings kafka = publishAndAwait(again, add("x z"), 2);

      byte[] last = Records.read(kafka, TOPICS.updates()).get(1).value();
      assertThat(Records.update(last).sequence()).isEqualTo(2);
      assertThat(Records.update(last).factCount()).isEqualTo(3);
      assertThat(again.get("/health/ready").statusCode()).isEqualTo(200);
      await().atMost(TestProcessor.PATIENCE).until(() -> again.metric("banzhaf_lag") == 0);
      assertThat(again.get("/metrics").body())
          .contains(
              "\nbanzhaf_events_total 1.0\n",
              "\nbanzhaf_rejects_total 0.0\n",
              "\nbanzhaf_rounds_seconds_count{cause=\"event\"} 1\n",
              "\nbanzhaf_answers_refining 0.0\n",
              "\nkafka_stream_thread_commit_total{");
      assertThat(again.terminate()).isZero();
    }
  }

  @Test
  @SideBySide
  void waitsForABrokerUntilItIsStopped() throws Exception {
    // Takes connections, and never answers.
    try (ServerSocket silent = listen();
        TestProcess run = run("--bootstrap-servers", "127.0.0.1:" + silent.getLocalPort())) {
      run.awaitLog("waiting for a broker at 127.0.0.1:" + silent.getLocalPort());

      assertThat(run.get("/health/live").statusCode()).isEqualTo(200);
      assertThat(run.get("/health/ready").statusCode()).isEqualTo(503);
      assertThat(run.terminate()).isZero();
    }
  }

  @Test
  @SideBySide
  void aFatalErrorExitsOneAndSaysWhy() throws Exception {
    KafkaSettings kafka = KafkaSettings.of(TestBroker.bootstrapServers());
    Topics topics = Topics.of(TestBroker.newPrefix());
    try (TestProcess run =
            run(
                "--bootstrap-servers", kafka.bootstrapServers(),
                "--topic-prefix", topics.prefix(),
                "-X", "producer.max.request.size=100");
        Publisher publisher = new Publisher(kafka, topics)) {
      publisher.send(new KeyedEvent("a", add("x y")));
      publisher.flush();

      assertThat(run.awaitExit()).isOne();
      assertThat(run.log())
          .containsPattern("banzhaf: the processor stopped: .*max.request.size")
          .doesNotContain("\tat ");
    }
  }

  @Test
  @SideBySide
  void aDeletedInputEndsItWithOneLine() throws Exception {
    KafkaSettings kafka = KafkaSettings.of(TestBroker.bootstrapServers());
    Topics topics = Topics.of(TestBroker.newPrefix());
    try (TestProcess run = run(onTheSharedBroker(topics));
        Admin admin = Admin.create(kafka.admin())) {
      run.awaitLog("ready for events");

      admin.deleteTopics(List.of(topics.events())).all().get();

      assertThat(run.awaitExit()).isOne();
      assertThat(run.log().lines().skip(2))
          .singleElement(STRING)
          .contains("the topic " + topics.events() + " was deleted; to go on");
    }
  }

  @Test
  @SideBySide
  void anInstanceOnACopyOfTheFolderIsNamedAsTheCause() throws Exception {
    Topics topics = Topics.of(TestBroker.newPrefix());
    try (TestProcess first = run(onTheSharedBroker(topics))) {
      first.awaitLog("ready for events");
      Path copy = folder.resolve("copy");
      FileUtils.copyDirectory(folder.resolve("data").toFile(), copy.toFile());

      // A process of its own, so that it does not join while the first is still settling in.
      try (TestProcess second = runIn(copy, onTheSharedBroker(topics))) {
        assertThat(first.awaitExit()).as("beside %s", second.log()).isOne();
      }
      assertThat(first.log())
          .contains("a copy of the data folder", folder.resolve("data").toString())
          .doesNotContain("\tat ");
    }
  }

  private static Object[] onTheSharedBroker(Topics topics) {
    return new Object[] {
      "--bootstrap-servers", TestBroker.bootstrapServers(), "--topic-prefix", topics.prefix()
    };
  }

  @ParameterizedTest
  @CsvSource({"run, --port, --http-port", "run, --http-port, --port", "broker, --port, --port"})
  void aTakenPortNamesItsFlag(String command, String flag, String otherFlag) throws IOException {
    try (ServerSocket taken = listen()) {
      Cli cli = Cli.run(command, "--data-dir", folder, otherFlag, 0, flag, taken.getLocalPort());

      assertThat(cli.exitCode()).isOne();
      assertThat(cli.err()).contains(String.valueOf(taken.getLocalPort()), "another " + flag);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--threads 0, --threads must be from 1",
    "--partitions 0, --partitions must be from 1",
    "--port 70000, --port must be from 0 to 65535",
    "--store-mb 1, --store-mb must be at least 16",
    "--cache-mb -1, --cache-mb must be at least 0",
    "--budget 99000000000, lower --budget",
    "-X processing.guarantee=at_least_once, processing.guarantee must be exactly_once_v2",
    "--bootstrap-servers 127.0.0.1:1, --port is the embedded broker"
  })
  void wrongUsageNamesTheFlag(String flags, String message) {
    List<Object> args =
        new ArrayList<>(List.of("run", "--data-dir", folder, "--http-port", 0, "--port", 0));
    args.addAll(List.of(flags.split(" ")));

    Cli cli = Cli.run(args.toArray());

    assertThat(cli.exitCode()).isEqualTo(2);
    assertThat(cli.err()).contains(message);
    assertThat(folder).isEmptyDirectory();
  }

  private TestProcess run(Object... flags) throws IOException {
    return runIn(folder.resolve("data"), flags);
  }

  private TestProcess runIn(Path data, Object... flags) throws IOException {
    List<Object> args = new ArrayList<>(List.of("run", "--data-dir", data, "--http-port", 0));
    args.addAll(List.of(flags));
    return TestProcess.start(folder, args.toArray());
  }

  private static KafkaSettings publishAndAwait(TestProcess run, Event event, int updates) {
    KafkaSettings kafka = KafkaSettings.of(run.awaitLog("ready for events .* at (\\S+);"));
    try (Publisher publisher = new Publisher(kafka, TOPICS)) {
      publisher.send(new KeyedEvent("a", event));
    }
    await()
        .atMost(TestProcessor.PATIENCE)
        .until(() -> Records.read(kafka, TOPICS.updates()).size() == updates);
    return kafka;
  }

  private static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  }
}
