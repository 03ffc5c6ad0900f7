package dev.banzhaf.audit;

import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.stream.Cluster;
import dev.banzhaf.stream.Intake;
import dev.banzhaf.stream.KafkaSettings;
import dev.banzhaf.wire.UnreadableException;
import java.util.function.Consumer;

/** Reads values as the processor does, and waits out a short outage of the schema registry. */
record Decoding(Intake intake, KafkaSettings settings, Consumer<String> say) {
  static boolean isUnknownSchema(String reason) {
    return reason.startsWith("unknown schema");
  }

  Input input(Stored event) {
    return Cluster.awaitRegistry(
        settings, say, () -> intake.input(event.topic(), event.headers(), event.value()));
  }

  Update update(byte[] value) throws UnreadableException {
    return Cluster.awaitRegistry(settings, say, () -> intake.wire().decodeUpdate(value));
  }
}
