package dev.banzhaf.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One answer's part of a {@link TopicCopy}, decoded. Closing it closes the scans that it gave. */
final class AnswerLog implements AutoCloseable {
  private final TopicCopy copy;
  private final Watermarks marks;
  private final String id;
  private final TopicPartition partition;
  private final List<SortedRecords.Scan> scans = new ArrayList<>();
  private boolean trustedReject;

  AnswerLog(TopicCopy copy, Watermarks marks, String id) {
    this.copy = copy;
    this.marks = marks;
    this.id = id;
    partition = copy.eventsOf(id);
  }

  String id() {
    return id;
  }

  SortedRecords.Scan events(long from) {
    return scan(copy.topics().events(), partition.partition(), from);
  }

  RoundScan rounds() {
    return new RoundScan(this, scan(copy.topics().updates(), 0, 0));
  }

  SortedRecords.Scan topK() {
    return scan(copy.topics().topK(), 0, 0);
  }

  private SortedRecords.Scan scan(String topic, int fromPartition, long fromOffset) {
    SortedRecords.Scan scan = copy.records().scan(id, topic, fromPartition, fromOffset);
    scans.add(scan);
    return scan;
  }

  /** What an event was to the processor. */
  Input input(TopicRecord event) {
    Input input = copy.decoding().input(event);
    if (input instanceof Input.Change && wasRejectedForItsSchema(event)) {
      trustedReject = true;
      return new Input.Unreadable("unknown schema, when the processor read it");
    }
    return input;
  }

  /** Every other reject follows from the events alone, and so is not believed. */
  private boolean wasRejectedForItsSchema(TopicRecord event) {
    byte[] reason =
        copy.records().value(id, copy.topics().rejects(), event.partition(), event.offset());
    return reason != null && copy.decoding().missedSchema(event, new String(reason, UTF_8));
  }

  /** Adds to a finding what may lie behind it, if the first release read its event otherwise. */
  Finding explained(Finding finding) {
    Long offset = finding.offset();
    TopicRecord event = offset == null ? null : events(offset).peek();
    if (event != null && copy.decoding().hasNewFields(event) && !wasUnderstood(event)) {
      return finding.withDetail(
          ("%s; the event at offset %s has an aggregate, terms, chances or a measure, which the first"
                  + " release did not know: if that processed it, it rejected or misread it")
              .formatted(finding.detail(), event.offset()));
    }
    if (event == null || !copy.decoding().isNewlyReadable(event)) {
      return finding;
    }
    return finding.withDetail(
        ("%s; the event at offset %s has its schema in a header, a GUID or a context, where the"
                + " first release did not look: if that processed it, it rejected or misread it")
            .formatted(finding.detail(), event.offset()));
  }

  /** Whether the first update from this event on is of this very event, and not plain. */
  private boolean wasUnderstood(TopicRecord event) {
    try {
      RoundScan rounds = rounds();
      for (Round round; (round = rounds.next()) != null; ) {
        if (round.head().offset() >= event.offset()) {
          return round.head().offset() == event.offset() && !round.head().isPlain();
        }
      }
    } catch (FindingException unreadable) {
      // The finding at hand comes first.
    }
    return false;
  }

  /** Whether an event that can be read now was left out on the word of the rejects topic. */
  boolean trustedReject() {
    return trustedReject;
  }

  /** Decodes a record of an output topic. */
  Update update(TopicRecord record) throws FindingException {
    byte[] value = record.value();
    String fault = "it has no value";
    if (value != null) {
      try {
        return copy.decoding().update(record.topic(), value);
      } catch (UnreadableException e) {
        fault = e.reason();
      }
    }
    // With a schema that is merely out of reach, nothing is known about the record.
    Finding.Kind kind = Wire.isUnknownSchema(fault) ? Finding.Kind.UNCHECKED : Finding.Kind.FORGED;
    throw new FindingException(
        Finding.ofRecord(kind, id, record, "not a readable update: " + fault));
  }

  Comparison comparison() {
    return new Comparison(copy.decoding().intake().wire());
  }

  /** Whether all that was written with this record of an update must be in the copy. */
  boolean isFirm(TopicRecord update) {
    TopicPartition place = new TopicPartition(update.topic(), update.partition());
    return update.offset() < marks.firm().getOrDefault(place, 0L);
  }

  /** The offset up to which the processor has taken this answer's partition, if that is known. */
  @Nullable Long processed() {
    return marks.processed().get(partition);
  }

  boolean eventsTrimmed() {
    return marks.start(partition) > 0;
  }

  boolean updatesTrimmed() {
    return marks.start(copy.updatesOf(id)) > 0;
  }

  /** Says what retention has removed. */
  String loss() {
    return marks.loss(eventsTrimmed() ? partition : copy.updatesOf(id));
  }

  @Override
  public void close() {
    scans.forEach(SortedRecords.Scan::close);
  }
}
