package dev.banzhaf.web;

import dev.banzhaf.stream.KafkaSettings;
import dev.banzhaf.stream.Topics;
import dev.banzhaf.web.Follower.Standing;
import dev.banzhaf.web.Follower.State;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the dashboard knows of the three output topics. {@link Api} serves it. */
public final class Dashboard {
  /** How long a request waits for a topic that is still being loaded. */
  private static final Duration PATIENCE = Duration.ofSeconds(8);

  /**
   * How the dashboard stands, with its counts.
   *
   * @param flags what a command needs to reach the same topics
   */
  record Status(
      State state,
      double progress,
      @Nullable String problem,
      long answers,
      long refining,
      long settled,
      long limit,
      long rejects,
      long unreadable,
      List<String> flags) {}

  private final List<String> flags;
  private final AnswerTable answers;
  private final RejectLog rejects = new RejectLog();
  private final Subscribers subscribers = new Subscribers();
  private final Follower answerFollower;
  private final Follower rejectFollower;
  private final History history;

  Dashboard(KafkaSettings settings, Topics topics, List<String> flags) {
    this.flags = List.copyOf(flags);
    answers = new AnswerTable(settings.wire(), topics.topK());
    answerFollower = new Follower(settings, topics.topK(), answers);
    rejectFollower = new Follower(settings, topics.rejects(), rejects);
    history = new History(settings, topics.updates());
  }

  /** Begins to read the answers and rejects now, and not on the first request. */
  public void preload() {
    answerFollower.start();
    rejectFollower.start();
  }

  /** False once a thread that reads a topic has died. */
  public boolean alive() {
    return answerFollower.alive() && rejectFollower.alive();
  }

  /** Whether the answers are loaded and the broker is there. */
  public boolean ready() {
    return answerFollower.standing().state() == State.LIVE;
  }

  public void measure(MeterRegistry registry) {
    Gauge.builder("banzhaf.dashboard.subscribers", subscribers::count)
        .description("Open streams of server-sent events")
        .register(registry);
  }

  Status status() {
    preload();
    Standing standing = answerFollower.standing();
    AnswerTable.Counts counts = answers.counts();
    return new Status(
        standing.state(),
        standing.progress(),
        standing.problem(),
        counts.answers(),
        counts.refining(),
        counts.settled(),
        counts.limit(),
        rejects.total(),
        answers.unreadable(),
        flags);
  }

  /** The table, which holds stale answers unless the dashboard is {@link #ready}. */
  AnswerTable answers() {
    return answers;
  }

  AnswerTable currentAnswers() throws InterruptedException {
    answerFollower.await(PATIENCE).requireLive();
    return answers;
  }

  /** The log, which lacks the latest unless {@link #rejectsReady}. */
  RejectLog rejects() {
    return rejects;
  }

  boolean rejectsReady() {
    return rejectFollower.standing().state() == State.LIVE;
  }

  RejectLog currentRejects() throws InterruptedException {
    rejectFollower.await(PATIENCE).requireLive();
    return rejects;
  }

  History history() {
    return history;
  }

  Subscribers subscribers() {
    return subscribers;
  }

  /** Call it once no request is served any more. */
  void close() {
    answerFollower.close();
    rejectFollower.close();
    answers.close();
    history.close();
  }
}
