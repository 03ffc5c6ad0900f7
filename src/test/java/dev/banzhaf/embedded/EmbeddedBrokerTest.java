package dev.banzhaf.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcess;
import dev.banzhaf.embedded.BrokerStartException.Obstacle;
import dev.banzhaf.stream.Records;
import dev.banzhaf.stream.client.KafkaSettings;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedBrokerTest {
  @TempDir Path folder;

  @Test
  void newTopicsGetTheGivenPartitions() throws Exception {
    String topic = TestBroker.newPrefix() + "topic";
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", TestBroker.bootstrapServers()))) {
      NewTopic byDefault = new NewTopic(topic, Optional.empty(), Optional.empty());
      assertThat(admin.createTopics(List.of(byDefault)).numPartitions(topic).get())
          .isEqualTo(TestBroker.PARTITIONS);
    }
  }

  @Test
  void aTransactionThatWasOpenWhenTheBrokerWasKilledIsAborted() throws Exception {
    try (TestProcess killed =
        TestProcess.start(folder, "broker", "--port=0", "--data-dir", folder)) {
      Producer<byte[], byte[]> producer =
          transactional(killed.awaitLog("is at (\\S+);"), "a", 1_000);
      producer.send(new ProducerRecord<>("topic", 0, null, Records.utf8("aborted"))).get();
      killed.close();
      producer.close(Duration.ZERO);
    }
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1);
        Producer<byte[], byte[]> producer = transactional(broker.bootstrapServers(), "b", 60_000)) {
      producer.send(new ProducerRecord<>("topic", 0, null, Records.utf8("committed")));
      producer.commitTransaction();

      KafkaSettings kafka = KafkaSettings.of(broker.bootstrapServers());
      assertThat(
              await()
                  .atMost(Duration.ofSeconds(30))
                  .until(() -> Records.read(kafka, "topic"), all -> !all.isEmpty()))
          .extracting(ConsumerRecord::value)
          .containsExactly(Records.utf8("committed"));
    }
  }

  private static Producer<byte[], byte[]> transactional(String servers, String id, int timeout) {
    Map<String, Object> config =
        Map.of(
            "bootstrap.servers",
            servers,
            "transactional.id",
            id,
            "transaction.timeout.ms",
            timeout);
    Producer<byte[], byte[]> producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    producer.initTransactions();
    producer.beginTransaction();
    return producer;
  }

  @Test
  void aTakenPortIsNamed() throws Exception {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThatExceptionOfType(BrokerStartException.class)
          .isThrownBy(() -> EmbeddedBroker.start(folder, taken.getLocalPort(), 1))
          .withMessageContaining("port " + taken.getLocalPort())
          .matches(e -> e.obstacle() == Obstacle.PORT);
    }
  }

  @Test
  void aFileInPlaceOfTheFolderIsNamed() throws Exception {
    Path file = Files.createFile(folder.resolve("file"));
    assertThatExceptionOfType(BrokerStartException.class)
        .isThrownBy(() -> EmbeddedBroker.start(file, 0, 1))
        .withMessageContaining("cannot write to " + file)
        .matches(e -> e.obstacle() == Obstacle.FOLDER);
  }
}
