package dev.banzhaf.stream;

import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.wire.Encoder;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;

/**
 * Writes the values of one output topic. The schema of aggregates is first asked for when an event
 * names one, so a deployment that has none needs no such schema in its registry.
 */
final class Output {
  private final Wire wire;
  private final Format format;
  private final String topic;
  private final RegistryWait registry;
  private final Encoder<Update> encoder;

  Output(Wire wire, Format format, String topic, RegistryWait registry) {
    this.wire = wire;
    this.format = format;
    this.topic = topic;
    this.registry = registry;
    encoder = registry.call(() -> wire.updateEncoder(format, topic));
  }

  byte[] encode(Update update) {
    return registry.call(() -> encoder.encode(update));
  }

  /**
   * This input, or one to reject if it begins an aggregate whose updates could not be written.
   * Taking it would let any producer stop the processor, and all plain answers with it.
   */
  Input admit(Input input) {
    Aggregate named = input instanceof Input.Change change ? change.event().aggregate() : null;
    if (named == null || named == Aggregate.ANY) {
      return input;
    }
    return registry.call(
        () -> {
          try {
            wire.prepareForAggregates(format, topic);
            return input;
          } catch (UnreadableException e) {
            return new Input.Unreadable(e.reason());
          }
        });
  }
}
