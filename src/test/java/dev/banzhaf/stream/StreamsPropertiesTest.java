package dev.banzhaf.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.continuity.ClusterView;
import dev.banzhaf.stream.continuity.StateFolder;
import dev.banzhaf.stream.store.StoreMemory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each check reads what Kafka Streams would hand to its clients. No broker is contacted. */
class StreamsPropertiesTest {
  private static final KafkaSettings KAFKA = KafkaSettings.of("127.0.0.1:1");
  private static final long BUDGET = 10_000_000;

  @TempDir Path folder;

  @ParameterizedTest(name = "budget {0}")
  @CsvSource({
    "100, 30000, 1000, 300000",
    "10000000, 30000, 150, 300000",
    "1000000000, 200000, 10, 400000",
    "40000000000, 900000, 1, 1800000"
  })
  void batchAndTimeoutsFollowTheBudget(long budget, String timeout, String batch, String interval)
      throws IOException {
    StreamsConfig config = config(KAFKA, budget, Uuid.ONE_UUID);

    assertThat(config.getProducerConfigs("p")).containsEntry("transaction.timeout.ms", timeout);
    assertThat(consumer(config))
        .containsEntry("max.poll.records", batch)
        .containsEntry("max.poll.interval.ms", interval)
        .containsEntry("isolation.level", "read_committed");
  }

  @ParameterizedTest
  @CsvSource({"transaction.timeout.ms", "producer.transaction.timeout.ms"})
  void theBatchFollowsAnOperatorsTimeout(String name) throws IOException {
    StreamsConfig config = config(KAFKA.with(name, "10000"), BUDGET, Uuid.ONE_UUID);

    assertThat(config.getProducerConfigs("p")).containsEntry("transaction.timeout.ms", "10000");
    assertThat(consumer(config)).containsEntry("max.poll.records", "50");
  }

  @ParameterizedTest
  @CsvSource({"max.poll.records", "consumer.max.poll.records", "main.consumer.max.poll.records"})
  void anOperatorsPropertyWinsInEverySpelling(String name) throws IOException {
    assertThat(consumer(config(KAFKA.with(name, "7"), BUDGET, Uuid.ONE_UUID)))
        .containsEntry("max.poll.records", "7");
  }

  @ParameterizedTest
  @CsvSource({"46000000000", "9223372036854775807"})
  void aBudgetThatFitsNoTransactionIsRefused(long budget) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config(KAFKA, budget, Uuid.ONE_UUID))
        .withMessageContaining("lower --budget, or raise transaction.timeout.ms");
  }

  @ParameterizedTest
  @CsvSource({
    "processing.guarantee, at_least_once",
    "application.id, other",
    "group.protocol, streams",
    "processing.exception.handler, org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler"
  })
  void aPropertyThatBreaksAPromiseIsRefused(String name, String value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config(KAFKA.with(name, value), BUDGET, Uuid.ONE_UUID))
        .withMessageStartingWith(name + " must be ");
  }

  @Test
  void theFolderAndTheMembersIdLastAsLongAsTheInputTopic() throws IOException {
    StreamsConfig first = config(KAFKA, BUDGET, Uuid.ONE_UUID);
    StreamsConfig again = config(KAFKA, BUDGET, Uuid.ONE_UUID);
    StreamsConfig otherTopic = config(KAFKA, BUDGET, Uuid.randomUuid());

    assertThat(first.getString("state.dir"))
        .isEqualTo(again.getString("state.dir"))
        .isNotEqualTo(otherTopic.getString("state.dir"));
    assertThat(consumer(first).get("group.instance.id"))
        .isEqualTo(consumer(again).get("group.instance.id"))
        .isNotEqualTo(consumer(otherTopic).get("group.instance.id"));
  }

  private StreamsConfig config(KafkaSettings kafka, long budget, Uuid input) throws IOException {
    try (StoreMemory memory = new StoreMemory(1 << 20)) {
      StreamsProperties properties = new StreamsProperties(kafka, Topics.of(""), budget);
      return new StreamsConfig(
          properties.complete(
              new StateFolder(
                  folder, new ClusterView(null, Topics.of("")), Driver.layout(input, 1)),
              memory));
    }
  }

  private static Map<String, Object> consumer(StreamsConfig config) {
    return config.getMainConsumerConfigs("group", "client", 1);
  }
}
