package dev.banzhaf.stream;

import java.util.concurrent.ExecutionException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.InterruptException;

/**
 * The names of one deployment.
 *
 * @param prefix goes in front of every name as it is
 * @param events the input topic, which deployments may share
 */
public record Topics(String prefix, String events) {
  /** Kafka allows 249 characters, and Streams adds to the application id for its changelogs. */
  private static final int MAX_PREFIX = 150;

  /** Refuses a name that Kafka would refuse, with an {@link IllegalArgumentException}. */
  public Topics {
    requireName("a topic prefix", prefix, 0, MAX_PREFIX);
    requireName("the input topic", events, 1, 249);
    if (events.matches(
        "\\.\\.?|\\Q" + prefix + "\\E(attribution-(updates|topk)|lineage-rejects)")) {
      throw new IllegalArgumentException("the input topic cannot be " + events);
    }
  }

  public static Topics of(String prefix) {
    return new Topics(prefix, prefix + "lineage-events");
  }

  public static Topics of(String prefix, String inputTopic) {
    return new Topics(prefix, inputTopic);
  }

  public String updates() {
    return prefix + "attribution-updates";
  }

  public String topK() {
    return prefix + "attribution-topk";
  }

  public String rejects() {
    return prefix + "lineage-rejects";
  }

  /** Also the name of the processor's consumer group. */
  public String applicationId() {
    return prefix + "banzhaf-streams";
  }

  /** Waits for an admin call, and throws its failure as the other clients would. */
  static <T> T get(KafkaFuture<T> call) {
    try {
      return call.get();
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e.getCause());
    }
  }

  private static void requireName(String what, String name, int min, int max) {
    if (!name.matches("[A-Za-z0-9._-]{" + min + "," + max + "}")) {
      throw new IllegalArgumentException(
          "%s must be %s to %s of the characters a-z A-Z 0-9 . _ -, not '%s'"
              .formatted(what, min, max, name));
    }
  }
}
