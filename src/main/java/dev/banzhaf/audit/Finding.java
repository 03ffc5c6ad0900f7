package dev.banzhaf.audit;

import org.jspecify.annotations.Nullable;

/**
 * The first thing about an answer that keeps an audit from passing.
 *
 * @param answer null when it concerns no one answer
 * @param sequence of the update in question, where that is known
 * @param offset of the event that this update reflects, where that is known
 * @param field the first that differs, such as {@code facts[2].lower}
 * @param record the record to look at
 */
public record Finding(
    Kind kind,
    @Nullable String answer,
    @Nullable Long sequence,
    @Nullable Long offset,
    @Nullable String field,
    @Nullable Place record,
    String detail) {

  /** What is wrong. */
  public enum Kind {
    /** A field is not what the events give. */
    DIFFERENT,
    /** An update, a page of one or a top-k record is not there. */
    MISSING,
    /** An update is there twice, or out of order. */
    REPEATED,
    /** No round can have written the record. */
    FORGED,
    /** Another engine version's update contradicts the true values. */
    UNSOUND,
    /** Nothing is known to be wrong, but what a check needs is gone or out of reach. */
    UNCHECKED
  }

  /** Where a record lies in Kafka. */
  public record Place(String topic, int partition, long offset) {}

  static Finding unchecked(@Nullable String answer, String detail) {
    return new Finding(Kind.UNCHECKED, answer, null, null, null, null, detail);
  }

  /** A finding about a record that holds no update to name. */
  static Finding ofRecord(Kind kind, @Nullable String answer, TopicRecord record, String detail) {
    return new Finding(kind, answer, null, null, null, record.place(), detail);
  }

  Finding withDetail(String other) {
    return new Finding(kind, answer, sequence, offset, field, record, other);
  }

  /** One line, not yet made safe for a terminal. */
  public String describe() {
    StringBuilder line = new StringBuilder(kind.name());
    line.append(answer == null ? "" : " answer " + answer);
    line.append(sequence == null ? "" : ", sequence " + sequence);
    line.append(offset == null ? "" : ", offset " + offset);
    line.append(field == null ? "" : ", field " + field);
    line.append(": ").append(detail);
    if (record != null) {
      line.append(
          " (%s, partition %s, record at offset %s)"
              .formatted(record.topic(), record.partition(), record.offset()));
    }
    return line.toString();
  }
}
