package dev.banzhaf.cli;

import static dev.banzhaf.cli.UpdateTable.count;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.follow.PublishedAnswers;
import dev.banzhaf.source.sql.lineage.LineageQuery;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Publisher;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code query --follow}: polls a database and publishes the differences, until it is stopped. */
final class QueryFollowing {
  private final LineageQuery query;
  private final KafkaOptions kafka;
  private final Consumer<String> say;
  private final Set<String> notesSaid = new HashSet<>();

  QueryFollowing(LineageQuery query, KafkaOptions kafka, Consumer<String> say) {
    this.query = query;
    this.kafka = kafka;
    this.say = say;
  }

  void run(Duration pause) throws Exception {
    try (StopSignal stop = StopSignal.install()) {
      KafkaSettings settings =
          stop.unlessRequested(
              () -> {
                open().close(); // a refusal should not wait for a broker
                return kafka.connect();
              });
      PublishedAnswers published =
          settings == null
              ? null
              : stop.unlessRequested(() -> new PublishedAnswers(query, settings, kafka.topics()));
      if (settings == null || published == null) {
        return;
      }
      try (Publisher publisher =
          Cluster.awaitRegistry(settings, say, () -> new Publisher(settings, kafka.topics()))) {
        say.accept("following the database; Ctrl-C stops");
        String outage = null;
        do {
          String before = outage;
          outage = stop.unlessRequested(() -> poll(published, publisher, before));
        } while (!stop.await(pause));
      }
    }
  }

  private QueryAnswers open() {
    QueryAnswers result = query.open();
    result.notes().stream().filter(notesSaid::add).forEach(say);
    return result;
  }

  /** Returns why the database is away, which is said once, or null if it answered. */
  private @Nullable String poll(
      PublishedAnswers published, Publisher publisher, @Nullable String outage) {
    List<KeyedEvent> changes;
    try (QueryAnswers result = open()) {
      changes = published.advance(result);
    } catch (QueryException e) {
      if (!e.mayPass()) {
        throw e;
      } else if (!Objects.equals(e.getMessage(), outage)) {
        say.accept(e.getMessage() + "; trying again");
      }
      return e.getMessage();
    }
    if (outage != null) {
      say.accept("the database is back");
    }
    if (!changes.isEmpty()) {
      publisher.sendAll(changes);
      publisher.flush();
      long deleted = changes.stream().filter(change -> change.event() == null).count();
      String events = count(changes.size() - deleted, "event");
      say.accept("published " + events + ", " + count(deleted, "tombstone"));
    }
    return null;
  }
}
