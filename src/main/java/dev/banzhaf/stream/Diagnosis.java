package dev.banzhaf.stream;

import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.continuity.Breaks;
import dev.banzhaf.wire.RegistryException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TransactionAbortableException;

/**
 * Finds what is behind the failure of a stream thread, which Kafka Streams wraps in several layers.
 *
 * @param folder where the local state is
 * @param checkTopics throws if a topic has changed
 */
record Diagnosis(KafkaSettings kafka, Topics topics, Path folder, Runnable checkTopics) {
  /** How work can end when the broker was away, or aborted a transaction for taking too long. */
  static boolean mayPass(Throwable thrown) {
    return causes(thrown).stream()
        .anyMatch(
            cause ->
                cause instanceof TimeoutException
                    || cause instanceof InvalidTxnStateException
                    || cause instanceof TransactionAbortableException
                    || (cause instanceof ClusterException known
                        && known.kind() == ClusterException.Kind.BROKER_AWAY));
  }

  /** What to tell the operator. */
  Throwable cause(Throwable thrown) {
    Throwable found = thrown;
    for (Throwable cause : causes(thrown)) {
      if (cause instanceof ClusterException
          || cause instanceof CorruptStateException
          || cause instanceof RegistryException) {
        return cause;
      } else if (cause instanceof FencedInstanceIdException) {
        return new ClusterException(
            ("another instance has taken this one's place in the group: it runs on a copy of the"
                    + " data folder that holds %s, or has the same group.instance.id; start each"
                    + " new instance on an empty --data-dir")
                .formatted(folder));
      } else if (cause instanceof AuthorizationException) {
        return ClusterException.of("go on", kafka, cause);
      } else if (cause instanceof OffsetOutOfRangeException range) {
        var at = range.offsetOutOfRangePartitions().entrySet().iterator().next();
        if (at.getKey().topic().equals(topics.events())) {
          found = new Breaks(topics).eventsLost(at.getKey().partition(), at.getValue());
        }
      }
    }
    // A topic that has changed shows itself in many ways, none of which names the change.
    try {
      checkTopics.run();
    } catch (ClusterException changed) {
      return changed;
    } catch (KafkaException unknown) {
      // What was thrown is all that there is to tell.
    }
    return found;
  }

  private static List<Throwable> causes(Throwable thrown) {
    return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).toList();
  }
}
