package dev.banzhaf.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.web.TopicMirror.Standing;
import dev.banzhaf.web.TopicMirror.State;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;

/** What the dashboard knows of the three output topics. {@link Api} serves it. */
public final class Dashboard {
  /** How long a request waits for its topic to load, before it is told to try again. */
  private static final Duration PATIENCE = Duration.ofSeconds(8);

  /**
   * How the dashboard stands, with its counts. In JSON it is one flat object.
   *
   * @param flags what a command needs to reach the same topics
   */
  record Status(
      @JsonUnwrapped Standing standing,
      @JsonUnwrapped AnswerTable.Counts counts,
      long rejects,
      long unreadable,
      List<String> flags) {}

  private final List<String> flags;
  private final Subscribers subscribers = new Subscribers();
  private final TopicMirror<AnswerTable> answers;
  private final TopicMirror<RejectLog> rejects;
  private final PastRounds history;

  Dashboard(KafkaSettings settings, Topics topics, List<String> flags) {
    this.flags = List.copyOf(flags);
    AnswerTable table = new AnswerTable(settings.wire(), topics.topK());
    answers = new TopicMirror<>(settings, topics.topK(), table, PATIENCE);
    rejects = new TopicMirror<>(settings, topics.rejects(), new RejectLog(), PATIENCE);
    history = new PastRounds(settings, topics.updates());
  }

  /** Begins to read the answers and rejects now, and not on the first request. */
  public void preload() {
    answers.start();
    rejects.start();
  }

  /** False once a thread that reads a topic has died. */
  public boolean alive() {
    return answers.alive() && rejects.alive();
  }

  /** Whether the answers are loaded and the broker is there. */
  public boolean ready() {
    return answers.standing().state() == State.LIVE;
  }

  public void measure(MeterRegistry registry) {
    Gauge.builder("banzhaf.dashboard.subscribers", subscribers::count)
        .description("Open streams of server-sent events")
        .register(registry);
  }

  Status status() {
    preload();
    AnswerTable table = answers.sink();
    return new Status(
        answers.standing(), table.counts(), rejects.sink().total(), table.unreadable(), flags);
  }

  TopicMirror<AnswerTable> answers() {
    return answers;
  }

  TopicMirror<RejectLog> rejects() {
    return rejects;
  }

  PastRounds history() {
    return history;
  }

  Subscribers subscribers() {
    return subscribers;
  }

  /** Call it once no request is served any more. */
  void close() {
    answers.close();
    rejects.close();
    history.close();
  }
}
