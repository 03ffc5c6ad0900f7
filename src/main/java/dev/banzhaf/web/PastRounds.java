package dev.banzhaf.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.web.RoundIndex.Place;
import dev.banzhaf.wire.UnreadableException;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Answers' past rounds. The updates themselves stay in Kafka: an index on disk says where they are,
 * and a chart reads only the rounds that it draws, however long the topic or the answer's life.
 */
final class PastRounds implements AutoCloseable {
  private static final int CHARTED_FACTS = 5;

  /** A charted fact leads now. An earlier round shows it if it was then among this many. */
  private static final int NOTED_FACTS = 50;

  /** Short, since a chart that has to wait shows how far the index has come. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  /**
   * The bounds of an answer's leading facts over its rounds.
   *
   * @param progress below 1 while the topic is being indexed, and then there are no rounds
   */
  record Chart(String answer, double progress, List<String> facts, List<Point> rounds) {}

  /**
   * One point of a chart.
   *
   * @param event whether it is the first round after a lineage event
   * @param bounds for each of the chart's facts; null where the round did not list it
   * @param result an aggregate's, in that round
   */
  record Point(
      long sequence,
      long offset,
      boolean event,
      Update.Status status,
      boolean certain,
      List<@Nullable Bounds> bounds,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String result) {}

  record Bounds(String lower, String upper, double shareLower, double shareUpper) {}

  /**
   * What a chart needs of an update, kept so that a live chart reads only its new rounds.
   *
   * @param facts not a map's keys, as a JSON parser limits and interns the names of members
   */
  record Note(
      Update.Status status,
      boolean certain,
      List<String> facts,
      List<Bounds> bounds,
      @Nullable String result) {}

  private final RoundIndex index;
  private final RoundReader reader;
  private final TopicMirror<RoundIndex> mirror;

  PastRounds(KafkaSettings settings, String topic) {
    index = new RoundIndex(settings.wire());
    reader = new RoundReader(settings, topic);
    mirror = new TopicMirror<>(settings, topic, index, PATIENCE);
  }

  Chart chart(String answer) throws IOException, InterruptedException, UnreadableException {
    TopicMirror.Standing standing = mirror.await();
    if (standing.state() == TopicMirror.State.LOADING) {
      return new Chart(answer, standing.progress(), List.of(), List.of());
    }
    standing.requireLive();
    forgetExpired(answer);
    List<Place> places = index.sample(answer);
    List<String> facts = List.of();
    for (int i = places.size() - 1; i >= 0 && facts.isEmpty(); i--) {
      facts = note(places.get(i)).facts().stream().limit(CHARTED_FACTS).toList();
    }
    List<Point> rounds = new ArrayList<>();
    for (Place place : places) {
      Note note = note(place);
      List<@Nullable Bounds> bounds = new ArrayList<>();
      for (String fact : facts) {
        int at = note.facts().indexOf(fact);
        bounds.add(at < 0 ? null : note.bounds().get(at));
      }
      boolean event = index.followsEvent(place);
      rounds.add(
          new Point(
              place.sequence(),
              place.event(),
              event,
              note.status(),
              note.certain(),
              bounds,
              note.result()));
    }
    return new Chart(answer, 1, facts, rounds);
  }

  /** One page of a round, as it was published. */
  Update round(String answer, long sequence, int page)
      throws InterruptedException, UnreadableException {
    mirror.await().requireLive();
    forgetExpired(answer);
    Optional<Place> place = index.find(answer, sequence, page);
    if (place.isEmpty()) {
      throw new NotFoundResponse(
          "this answer has no %sround %d on record"
              .formatted(page == 1 ? "" : "page " + page + " of ", sequence));
    }
    return reader.read(place.get());
  }

  private void forgetExpired(String answer) throws InterruptedException {
    Optional<Place> first = index.first(answer);
    if (first.isPresent()) {
      long beginning = reader.beginning(first.get());
      if (first.get().position() < beginning) {
        index.forget(answer, beginning);
      }
    }
  }

  private Note note(Place place) throws IOException, InterruptedException, UnreadableException {
    Optional<byte[]> kept = index.note(place);
    if (kept.isPresent()) {
      return Bodies.JSON.readValue(kept.get(), Note.class);
    }
    Update update = reader.read(place);
    String result = update.aggregated() == null ? null : update.aggregated().result();
    Note note =
        new Note(update.status(), update.certain(), new ArrayList<>(), new ArrayList<>(), result);
    for (Update.Entry e : update.facts().stream().limit(NOTED_FACTS).toList()) {
      note.facts().add(e.fact());
      note.bounds().add(new Bounds(e.lower(), e.upper(), e.shareLower(), e.shareUpper()));
    }
    index.keepNote(place, Bodies.JSON.writeValueAsBytes(note));
    return note;
  }

  @Override
  public void close() {
    mirror.close();
    reader.close();
  }
}
