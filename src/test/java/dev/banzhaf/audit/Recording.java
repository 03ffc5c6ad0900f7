package dev.banzhaf.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Origin;
import dev.banzhaf.answer.Paging;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/** The three topics, of one partition each, as lists that a test may tamper with. */
final class Recording {
  private static final Topics TOPICS = Topics.of("");
  private static final Wire WIRE = new Wire(null);
  private static final AuditScope ALL = new AuditScope(Set.of(), 0, Long.MAX_VALUE);

  /** A record; its offset is its place in its list. */
  record Line(String key, byte[] value, Headers headers) {
    Line(String key, byte[] value) {
      this(key, value, new RecordHeaders());
    }

    String text() {
      return new String(value, UTF_8);
    }

    /** With the first match in its JSON replaced. */
    Line edit(String regex, String replacement) {
      String edited = text().replaceFirst(regex, replacement);
      if (edited.equals(text())) {
        throw new AssertionError(regex + " changes nothing in " + edited);
      }
      return new Line(key, edited.getBytes(UTF_8));
    }
  }

  final List<Line> events = new ArrayList<>();
  final List<Line> updates = new ArrayList<>();
  final List<Line> topK = new ArrayList<>();
  final List<Update> published = new ArrayList<>();
  final Map<Integer, String> rejects = new HashMap<>();
  Wire wire = WIRE;
  Settings settings = Settings.DEFAULT;
  Format format = Format.JSON;
  int eventsStart;
  int updatesStart;
  Long processed = Long.MAX_VALUE;
  long firm = Long.MAX_VALUE;
  int solvingRounds = 1_000;
  private final Map<String, Answer> answers = new HashMap<>();

  /** Sends an event, or null for a tombstone, and does what the processor would. */
  Recording send(String id, Event event) {
    return send(id, Input.of(event));
  }

  Recording send(String id, Input input) {
    Origin origin = Origin.at(events.size());
    append(id, input);
    if (answer(id).accept(input, origin, rejection -> {})) {
      round(id);
    }
    return this;
  }

  /** Sends a record that no processor has taken. */
  void append(String id, Input input) {
    byte[] value = input instanceof Input.Tombstone ? null : "{".getBytes(UTF_8);
    if (input instanceof Input.Change change) {
      value = WIRE.eventEncoder(format, "").encode(change.event());
    }
    events.add(new Line(id, value));
  }

  Recording refine(String id, int rounds) {
    for (int i = 0; i < rounds && answer(id).refining(); i++) {
      round(id);
    }
    return this;
  }

  /** Makes all so far the work of another engine version, which this one now takes over from. */
  void upgrade() {
    for (List<Line> topic : List.of(updates, topK)) {
      topic.replaceAll(
          line -> line.value() == null ? line : line.edit("\"engine\":\\d+", "\"engine\":99"));
    }
    answers.values().forEach(Answer::restart);
  }

  void edit(List<Line> topic, int offset, String regex, String replacement) {
    topic.set(offset, topic.get(offset).edit(regex, replacement));
  }

  /** The one finding that an audit must make. */
  String finding() {
    List<Finding> findings = audit().findings();
    assertThat(findings).hasSize(1);
    return findings.get(0).describe();
  }

  Report audit() {
    return audit(ALL);
  }

  Report audit(AuditScope scope) {
    Audit audit = new Audit(scope, 2, solvingRounds, line -> {});
    try (TopicCopy copy = copy(scope, audit::found)) {
      return audit.run(copy, watermarks());
    }
  }

  Replay replay(String id) {
    return new Replay(copy(ALL, finding -> {}), watermarks(), id, line -> {});
  }

  private TopicCopy copy(AuditScope scope, Consumer<Finding> findings) {
    KafkaSettings none = new KafkaSettings(Map.of(), Duration.ofSeconds(1));
    Decoding decoding = new Decoding(new Intake(wire, 1), none, line -> {});
    TopicCopy copy = new TopicCopy(TOPICS, decoding, 1, scope, findings, new SortedRecords(TOPICS));
    addAll(events, TOPICS.events(), eventsStart, copy);
    addAll(updates, TOPICS.updates(), updatesStart, copy);
    addAll(topK, TOPICS.topK(), 0, copy);
    rejects.forEach(
        (offset, reason) ->
            copy.add(
                events.get(offset).key().getBytes(UTF_8),
                TopicRecord.reject(TOPICS.rejects(), 0, offset, reason)));
    return copy;
  }

  private Watermarks watermarks() {
    TopicPartition in = new TopicPartition(TOPICS.events(), 0);
    TopicPartition out = new TopicPartition(TOPICS.updates(), 0);
    return new Watermarks(
        Map.of(in, (long) eventsStart, out, (long) updatesStart),
        processed == null ? Map.of() : Map.of(in, processed),
        Map.of(out, firm));
  }

  private static void addAll(List<Line> lines, String topic, int start, TopicCopy copy) {

    for (int offset = start; offset < lines.size(); offset++) {
      Line line = lines.get(offset);
      copy.add(
          line.key().getBytes(UTF_8),
          new TopicRecord(topic, 0, offset, 1000L * offset, line.value(), line.headers()));
    }
  }

  private Answer answer(String id) {
    return answers.computeIfAbsent(id, Answer::new);
  }

  private void round(String id) {
    Update update = answer(id).round(settings);
    published.add(update);
    Paging.pages(update).forEach(page -> updates.add(line(page)));
    Update top = answer(id).changedTopK(update);
    if (top != null) {
      topK.add(top.status() == Update.Status.DELETED ? new Line(id, null) : line(top));
    }
  }

  private Line line(Update update) {
    return new Line(update.answer(), WIRE.updateEncoder(format, "").encode(update));
  }
}
