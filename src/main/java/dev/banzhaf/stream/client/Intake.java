package dev.banzhaf.stream.client;

import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.wire.RegistryException;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import java.util.Objects;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * What a record of the input topic means. The processor and the audit both read records through
 * this, so they agree on which ones count.
 *
 * @param partitions how many the input topic has
 */
public record Intake(Wire wire, int partitions) {
  /** Where the Java producer sends this key. */
  public static int partitionOf(byte[] key, int partitions) {
    return Utils.toPositive(Utils.murmur2(key)) % partitions;
  }

  /**
   * The answer that a record on this partition belongs to.
   *
   * @throws RejectedException if it belongs to none, and so touches none
   */
  public String answerId(byte @Nullable [] key, int partition) throws RejectedException {
    String id;
    try {
      id = Wire.decodeKey(key);
    } catch (UnreadableException e) {
      throw new RejectedException(e.reason());
    }
    Limits.checkAnswerId(id);
    int home = partitionOf(Objects.requireNonNull(key), partitions);
    if (partition != home) {
      throw new RejectedException(
          ("key: expected it on partition %s of %s, found it on partition %s; partition as the"
                  + " Java client does, which for librdkafka and kcat is"
                  + " partitioner=murmur2_random")
              .formatted(home, partitions, partition));
    }
    return id;
  }

  /**
   * What a record's value holds for its answer. Its topic and headers help to find its schema.
   *
   * @throws RegistryException if the registry cannot say now, which is no fault of the record
   */
  public Input input(String topic, Headers headers, byte @Nullable [] value) {
    try {
      return Input.of(value == null ? null : wire.decodeEvent(topic, headers, value));
    } catch (UnreadableException e) {
      return new Input.Unreadable(e.reason());
    }
  }
}
