package dev.banzhaf.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One answer's part of a snapshot. */
final class History implements AutoCloseable {
  private final Snapshot snapshot;
  private final String id;
  private final Spool.Shelf shelf;
  private final TopicPartition partition;
  private boolean trustedReject;

  History(Snapshot snapshot, String id) {
    this.snapshot = snapshot;
    this.id = id;
    shelf = snapshot.spool.shelf(id);
    partition = snapshot.eventsOf(id);
  }

  String id() {
    return id;
  }

  Spool.Cursor events(long from) {
    return shelf.read(snapshot.topics.events(), partition.partition(), from);
  }

  Rounds rounds() {
    return new Rounds(this, shelf.read(snapshot.topics.updates(), 0, 0));
  }

  Spool.Cursor topK() {
    return shelf.read(snapshot.topics.topK(), 0, 0);
  }

  Input input(Stored event) {
    Input input = snapshot.decoding.input(event);
    if (input instanceof Input.Change && wasRejectedForItsSchema(event)) {
      trustedReject = true;
      return new Input.Unreadable("unknown schema, when the processor read it");
    }
    return input;
  }

  /** Every other reject follows from the events alone, and so is not believed. */
  private boolean wasRejectedForItsSchema(Stored event) {
    byte[] reason = shelf.value(snapshot.topics.rejects(), event.partition(), event.offset());
    return reason != null && snapshot.decoding.missedSchema(event, new String(reason, UTF_8));
  }

  /** Adds to a finding what may lie behind it, if the first release read its event otherwise. */
  Finding explained(Finding finding) {
    Long offset = finding.offset();
    Stored event = offset == null ? null : events(offset).peek();
    if (event == null || !snapshot.decoding.isNewlyReadable(event)) {
      return finding;
    }
    return finding.withDetail(
        ("%s; the event at offset %s has its schema in a header, a GUID or a context, where the"
                + " first release did not look: if that processed it, it rejected or misread it")
            .formatted(finding.detail(), event.offset()));
  }

  /** Whether an event that can be read now was left out on the word of the rejects topic. */
  boolean trustedReject() {
    return trustedReject;
  }

  /** Decodes a record of an output topic. */
  Update update(Stored record) throws FindingException {
    byte[] value = record.value();
    String fault = "it has no value";
    if (value != null) {
      try {
        return snapshot.decoding.update(record.topic(), value);
      } catch (UnreadableException e) {
        fault = e.reason();
      }
    }
    // With a schema that is merely out of reach, nothing is known about the record.
    Finding.Kind kind = Wire.isUnknownSchema(fault) ? Finding.Kind.UNCHECKED : Finding.Kind.FORGED;
    throw new FindingException(
        new Finding(kind, id, null, null, null, record.place(), "not a readable update: " + fault));
  }

  Comparison comparison() {
    return new Comparison(snapshot.decoding.intake().wire());
  }

  /** Whether all that was written with this record of an update must be in the snapshot. */
  boolean isFirm(Stored update) {
    TopicPartition place = new TopicPartition(update.topic(), update.partition());
    return update.offset() < snapshot.firm.getOrDefault(place, 0L);
  }

  /** The offset up to which the processor has taken this answer's partition, if that is known. */
  @Nullable Long processed() {
    return snapshot.processed.get(partition);
  }

  boolean eventsTrimmed() {
    return snapshot.start(partition) > 0;
  }

  boolean updatesTrimmed() {
    return snapshot.start(snapshot.updatesOf(id)) > 0;
  }

  /** Says what retention has removed. */
  String loss() {
    TopicPartition trimmed = eventsTrimmed() ? partition : snapshot.updatesOf(id);
    return loss(trimmed, snapshot.start(trimmed));
  }

  static String loss(TopicPartition trimmed, long start) {
    return "retention has removed the records before offset %s from partition %s of %s"
        .formatted(start, trimmed.partition(), trimmed.topic());
  }

  @Override
  public void close() {
    shelf.close();
  }
}
