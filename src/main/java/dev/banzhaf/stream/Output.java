package dev.banzhaf.stream;

import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.Encoder;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;

/**
 * Writes the values of one output topic. The second schema is first asked for when the settings or
 * an event call for it, so a deployment of plain answers needs no such schema in its registry.
 */
final class Output {
  private final Wire wire;
  private final Format format;
  private final String topic;
  private final RegistryWait registry;
  private final Encoder<Update> encoder;

  Output(Wire wire, Format format, String topic, Settings settings, RegistryWait registry) {
    this.wire = wire;
    this.format = format;
    this.topic = topic;
    this.registry = registry;
    encoder = registry.call(() -> wire.updateEncoder(format, topic, settings.isPlain()));
  }

  byte[] encode(Update update) {
    return registry.call(() -> encoder.encode(update));
  }

  /**
   * This input, or one to reject if it leads to updates that could not be written. Taking it would
   * let any producer stop the processor, and all plain answers with it.
   */
  Input admit(Input input) {
    if (!(input instanceof Input.Change change) || change.event().keepsPlain()) {
      return input;
    }
    return registry.call(
        () -> {
          try {
            wire.prepareSecondSchema(format, topic);
            return input;
          } catch (UnreadableException e) {
            return new Input.Unreadable(e.reason());
          }
        });
  }
}
