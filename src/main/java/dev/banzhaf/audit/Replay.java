package dev.banzhaf.audit;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Origin;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import java.time.Instant;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One answer's past: its events up to some point, or one of its published updates. */
public final class Replay implements AutoCloseable {
  private final TopicCopy copy;
  private final AnswerLog log;
  private final Consumer<Supplier<String>> progress;

  Replay(TopicCopy copy, Watermarks marks, String answer, Consumer<Supplier<String>> progress) {
    this.copy = copy;
    this.progress = progress;
    log = new AnswerLog(copy, marks, answer);
  }

  /**
   * Reads the answer's events up to this offset, inclusive.
   *
   * @param toDerive whether {@link #derive} will be called, which needs the updates too
   */
  public static Replay read(
      KafkaSettings settings,
      Topics topics,
      String answer,
      long last,
      boolean toDerive,
      Consumer<Supplier<String>> progress) {
    try (Capture capture = new Capture(settings, topics, progress)) {
      TopicCopy copy = capture.begin(new AuditScope(Set.of(answer), 0, last), finding -> {});
      try {
        if (toDerive) {
          capture.answer(copy, topics.updates(), answer);
        }
        capture.events(copy, last);
        capture.answer(copy, topics.rejects(), answer);
        if (!toDerive && capture.watermarks().start(copy.eventsOf(answer)) > 0) {
          // They tell whether it began after what is lost.
          capture.answer(copy, topics.updates(), answer);
        }
        return new Replay(copy, capture.watermarks(), answer, progress);
      } catch (RuntimeException e) {
        copy.close();
        throw e;
      }
    }
  }

  /** The offset of the last record before the answer's first that is stamped later; -1 if none. */
  public long offsetAt(Instant time) {
    SortedRecords.Scan events = log.events(0);
    long offset = -1;
    for (TopicRecord event;
        (event = events.next()) != null
            && !Instant.ofEpochMilli(event.timestamp()).isAfter(time); ) {
      offset = event.offset();
    }
    return offset;
  }

  /**
   * Gives the answer's records up to this offset, inclusive, to a new answer.
   *
   * @param answer takes a record, and says whether it took effect
   * @return a warning if retention may have taken the answer's own policy, or null
   * @throws FindingException if retention may have taken part of the lineage
   */
  public @Nullable String feed(long last, BiPredicate<Input, Origin> answer)
      throws FindingException {
    boolean whole = !log.eventsTrimmed();
    if (!whole) {
      Beginning beginning = Beginning.first(log, 0);
      whole = beginning != null && beginning.offset() <= last;
    }
    boolean replaced = false;
    boolean replacing = false;
    SortedRecords.Scan events = log.events(0);
    for (TopicRecord event; (event = events.next()) != null && event.offset() <= last; ) {
      Input input = log.input(event);
      if (input instanceof Input.Change change && change.event().part() == 1) {
        replacing = change.event().op() == Event.Op.REPLACE;
      }
      if (answer.test(input, new Origin(event.partition(), event.offset(), event.value()))) {
        whole |= input instanceof Input.Tombstone;
        replaced |= replacing;
      }
      long offset = event.offset();
      progress.accept(() -> "replaying offset " + offset);
    }
    if (!whole && !replaced) {
      throw unchecked("its lineage is not known, as " + log.loss());
    }
    return whole
        ? null
        : log.loss()
            + "; the lineage is whole since a REPLACE, but an older policy of the answer's own would be lost";
  }

  /**
   * Derives the latest update with this sequence that reflects no event after this offset.
   *
   * @throws FindingException if there is none, it cannot be derived, or it was published otherwise
   */
  public Update derive(long last, long sequence) throws FindingException {
    // Places among the rounds: of the one asked for, and of the last with sequence 1 before it.
    long target = -1;
    long born = -1;
    long latestBirth = -1;
    RoundScan rounds = log.rounds();
    Round round;
    for (long place = 0;
        (round = rounds.next()) != null && round.head().offset() <= last;
        place++) {
      latestBirth = round.head().sequence() == 1 ? place : latestBirth;
      if (round.head().sequence() == sequence) {
        target = place;
        born = latestBirth;
      }
    }
    if (target < 0) {
      throw unchecked(
          "no update with sequence "
              + sequence
              + " was published by then"
              + (log.updatesTrimmed() ? ", or " + log.loss() : ""));
    }
    Beginning beginning = born < 0 ? null : Beginning.first(log, born);
    if (beginning == null || beginning.rounds() != born) {
      if (log.eventsTrimmed() || log.updatesTrimmed()) {
        throw unchecked("that update cannot be derived, as " + log.loss());
      }
      beginning = Beginning.OF_TIME; // following the rounds will name what is wrong
    }
    try {
      return follow(beginning, target);
    } catch (FindingException e) {
      throw new FindingException(log.explained(e.finding()));
    }
  }

  private Update follow(Beginning beginning, long target) throws FindingException {
    Derivation derivation = new Derivation(log, beginning.offset());
    RoundScan rounds = log.rounds();
    for (long place = 0; ; place++) {
      Round round = Objects.requireNonNull(rounds.next());
      if (place < beginning.rounds()) {
        continue;
      }
      Update derived = derivation.follow(round);
      progress.accept(() -> "replaying round " + derived.sequence());
      if (place == target) {
        if (derived.engine() != Answer.ENGINE_VERSION) {
          throw unchecked(
              "engine version %s wrote that update, and this is version %s; audit checks it for soundness"
                  .formatted(derived.engine(), Answer.ENGINE_VERSION));
        }
        log.comparison().compare(round, derived, false);
        return derived;
      }
    }
  }

  private FindingException unchecked(String why) {
    return new FindingException(Finding.unchecked(log.id(), why));
  }

  @Override
  public void close() {
    log.close();
    copy.close();
  }
}
