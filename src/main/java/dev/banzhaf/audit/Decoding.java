package dev.banzhaf.audit;

import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Reads values as the processor does, and waits out a short outage of the schema registry. It also
 * knows how the first release read them, as that may have written the updates under audit.
 */
record Decoding(Intake intake, KafkaSettings settings, Consumer<String> say) {
  private static final List<String> NEW_FIELDS =
      List.of("aggregate", "terms", "chances", "policy.measure", "policy.chance");

  Input input(TopicRecord event) {
    return Cluster.awaitRegistry(
        settings, say, () -> intake.input(event.topic(), event.headers(), event.value()));
  }

  /**
   * What an event was to the first release, which saw no header and no context but the URL's. Only
   * for an event with a value.
   */
  Input byValueAlone(TopicRecord event) {
    byte[] value = Objects.requireNonNull(event.value());
    return Cluster.awaitRegistry(
        settings,
        say,
        () -> {
          try {
            return Input.of(intake.wire().decodeEvent(value));
          } catch (UnreadableException e) {
            return new Input.Unreadable(e.reason());
          }
        });
  }

  /**
   * Whether the processor can have given this reason for an event that is readable now, because it
   * did not find the schema, or was of a release that lacked one of its fields.
   */
  boolean missedSchema(TopicRecord event, String reason) {
    return Wire.isUnknownSchema(reason)
        || NEW_FIELDS.stream().anyMatch(field -> reason.startsWith(field + ": unknown field"))
        || (reason.endsWith(" and no clauses") && hasNewFields(event))
        || ((hasGuidInFront(event) || event.headers().lastHeader(Wire.SCHEMA_HEADER) != null)
            && reason.startsWith("expected a JSON object"))
        || byValueAlone(event).equals(new Input.Unreadable(reason));
  }

  /** Whether the first release would have made something else of an event that is readable now. */
  boolean isNewlyReadable(TopicRecord event) {
    return input(event) instanceof Input.Change change
        && (hasGuidInFront(event) || !byValueAlone(event).equals(change));
  }

  /** Whether an event has a field that the first release would have refused or skipped. */
  boolean hasNewFields(TopicRecord event) {
    return input(event) instanceof Input.Change change && !change.event().isPlain();
  }

  /** Confluent's format with a GUID starts with the byte 1. The first release did not know it. */
  private static boolean hasGuidInFront(TopicRecord event) {
    byte[] value = event.value();
    return value != null && value.length > 0 && value[0] == 1;
  }

  Update update(String topic, byte[] value) throws UnreadableException {
    return Cluster.awaitRegistry(settings, say, () -> intake.wire().decodeUpdate(topic, value));
  }
}
