package dev.banzhaf.stream.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.TestBroker;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class KafkaSettingsTest {
  @Test
  void variablesAreSpeltAsForKafkasImages() {
    Map<String, String> environment =
        Map.of(
            "KAFKA_SECURITY_PROTOCOL", "SSL",
            "KAFKA_MY__PLUG___IN_KEY", "v",
            "KAFKA_CLIENT_ID", "",
            "KAFKA_HEAP_OPTS", "-Xmx1g",
            "KAFKA_PORT_9092_TCP_ADDR", "kafka",
            "KAFKA_SERVICE_HOST", "kafka",
            "PATH", "/bin");

    assertThat(KafkaProperties.fromVariables(environment))
        .isEqualTo(Map.of("security.protocol", "SSL", "my_plug-in.key", "v"));
  }

  @Test
  void aPrefixGivesAPropertyToOneClientOnly() {
    KafkaSettings settings = of(Map.of("client.id", "all", "producer.client.id", "writer"));

    assertThat(settings.producer()).containsEntry("client.id", "writer");
    assertThat(settings.consumer())
        .containsEntry("client.id", "all")
        .doesNotContainKey("producer.client.id");
    assertThat(settings.streams()).containsEntry("producer.client.id", "writer");
  }

  @Test
  void noPropertyMakesAReaderJoinAGroupOrSeeAbortedRecords() {
    KafkaSettings settings =
        of(Map.of("group.id", "banzhaf-streams", "consumer.isolation.level", "read_uncommitted"));

    assertThat(settings.consumer())
        .containsEntry("isolation.level", "read_committed")
        .doesNotContainKey("group.id");
  }

  @Test
  void theRegistrysSecretsReachNoKafkaClient() {
    KafkaSettings settings =
        of(Map.of("schema.registry.url", "http://localhost", "basic.auth.user.info", "me:hunter2"));

    assertThat(settings.streams()).containsOnlyKeys("bootstrap.servers");
  }

  @Test
  void aSlipInALoginIsRefusedWithoutKafkasOwnMessageWhichQuotesIt() {
    assertThatThrownBy(() -> KafkaProperties.check("sasl.jaas.config", "m required a=b hunter2;"))
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }

  @Test
  void aReaderGivesUpOnABrokerThatStaysAway() {
    String nobody = "127.0.0.1:" + TestBroker.freePort();
    try (TopicReader reader = new TopicReader(of(Map.of("bootstrap.servers", nobody)))) {
      reader.range(new TopicPartition("t", 0), 0, 1);

      assertThatThrownBy(reader::next)
          .isInstanceOf(ClusterException.class)
          .hasMessageContaining(nobody + " did not answer within 1 s");
    }
  }

  @Test
  void aPrefixRenamesEverything() {
    Topics topics = Topics.of("blue.", "shared-events");

    assertThat(Topics.of("blue.").events()).isEqualTo("blue.lineage-events");
    assertThat(topics.events()).isEqualTo("shared-events");
    assertThat(topics.updates()).isEqualTo("blue.attribution-updates");
    assertThat(topics.topK()).isEqualTo("blue.attribution-topk");
    assertThat(topics.rejects()).isEqualTo("blue.lineage-rejects");
    assertThat(topics.applicationId()).isEqualTo("blue.banzhaf-streams");
  }

  @Test
  void theInputCannotBeAnOutputWhichWouldFeedItself() {
    assertThatThrownBy(() -> Topics.of("a-", "a-lineage-rejects"))
        .hasMessage("the input topic cannot be a-lineage-rejects");
  }

  private static KafkaSettings of(Map<String, String> properties) {
    return new KafkaSettings(properties, Duration.ofSeconds(1));
  }
}
