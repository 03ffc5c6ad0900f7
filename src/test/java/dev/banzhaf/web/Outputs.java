package dev.banzhaf.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.Paging;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Encoder;
import dev.banzhaf.wire.Format;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Writes a site's output topics in transactions as a processor does, but with chosen updates. */
final class Outputs implements AutoCloseable {
  final Admin admin;
  private final Topics topics;
  private final Encoder<Update> encoder;
  private final Producer<byte[], byte[]> producer;

  Outputs(Site site) {
    topics = site.topics;
    admin = Admin.create(site.settings.admin());
    createTopics();
    encoder = site.settings.wire().updateEncoder(Format.AVRO, topics.updates());
    Map<String, Object> config = site.settings.producer();
    config.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, topics.applicationId());
    producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    producer.initTransactions();
    producer.beginTransaction();
  }

  static Update update(
      String answer, long sequence, long offset, Update.Status status, List<Update.Entry> facts) {
    return update(answer, sequence, offset, status, facts, null, Settings.DEFAULT, 0);
  }

  /** A round of a sum of three terms, which follows an event of its own. */
  static Update sum(
      String answer, long sequence, Update.Status status, String result, Update.Entry... facts) {
    return update(
        answer,
        sequence,
        sequence,
        status,
        List.of(facts),
        new Update.Aggregated(Aggregate.SUM, 3, result),
        Settings.DEFAULT,
        0);
  }

  /** A settled answer, of whose facts this many have a chance of their own. */
  static Update measured(String answer, Measure measure, int chanceCount, Update.Entry... facts) {
    Settings settings = Events.under(measure, null, Settings.DEFAULT);
    return update(answer, 1, 0, Update.Status.SETTLED, List.of(facts), null, settings, chanceCount);
  }

  private static Update update(
      String answer,
      long sequence,
      long offset,
      Update.Status status,
      List<Update.Entry> facts,
      Update.Aggregated aggregated,
      Settings settings,
      int chanceCount) {
    boolean certain = status == Update.Status.SETTLED;
    int n = facts.size();
    return new Update(
        answer,
        sequence,
        0,
        offset,
        status,
        null,
        certain,
        settings,
        1,
        false,
        n,
        2 * n,
        0,
        1,
        1,
        facts,
        aggregated,
        chanceCount);
  }

  static Update settled(String answer, Update.Entry... facts) {
    return update(answer, 1, 0, Update.Status.SETTLED, List.of(facts));
  }

  /** A fact whose power and share have the same bounds. */
  static Update.Entry fact(String fact, int rank, double lower, double upper) {
    return new Update.Entry(
        fact, rank, String.valueOf(lower), String.valueOf(upper), lower, upper, null);
  }

  /** A fact of an aggregate, whose share is known. */
  static Update.Entry part(String fact, int rank, String lower, String upper, double share) {
    return new Update.Entry(fact, rank, lower, upper, share, share, null);
  }

  void createTopics() {
    Set<String> existing =
        admin.listTopics().names().toCompletionStage().toCompletableFuture().join();
    List<NewTopic> missing =
        Stream.of(topics.topK(), topics.updates(), topics.rejects())
            .filter(name -> !existing.contains(name))
            .map(name -> new NewTopic(name, 2, (short) 1))
            .toList();
    admin.createTopics(missing).all().toCompletionStage().toCompletableFuture().join();
  }

  /** To both topics. */
  Outputs add(Update update) {
    for (Update page : Paging.pages(update)) {
      add(topics.updates(), update.answer(), encoder.encode(page));
    }
    boolean deleted = update.status() == Update.Status.DELETED;
    return add(
        topics.topK(), update.answer(), deleted ? null : encoder.encode(Paging.topK(update)));
  }

  Outputs add(String topic, String key, byte[] value) {
    producer.send(new ProducerRecord<>(topic, key.getBytes(UTF_8), value));
    return this;
  }

  void commit() {
    producer.commitTransaction();
    producer.beginTransaction();
  }

  void abort() {
    producer.flush();
    producer.abortTransaction();
    producer.beginTransaction();
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO); // or it waits on the empty transaction
    admin.close();
  }
}
