package dev.banzhaf.stream.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.stream.Records;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

class RoundQueueTest {
  /** The answers a, bé and c, in that order, as version 1 stored them. Never change these. */
  private static final Map<String, String> VERSION_1 =
      Map.of(
          "q", "010000000361",
          "la", "01000000016362c3a9",
          "lbé", "01000000016163",
          "lc", "010000000262c3a961");

  private final PointStore store = new PointStore();

  @Test
  void behavesAsAQueueOnTheHeapDoesHoweverOftenItIsReopened() {
    Random random = new Random(1);
    Deque<String> plain = new ArrayDeque<>();
    RoundQueue queue = new RoundQueue(store);
    for (int step = 0; step < 20_000; step++) {
      String id = "q/😀".repeat(1 + random.nextInt(6));
      if (random.nextBoolean() && !plain.isEmpty()) {
        plain.add(plain.remove());
        queue.rotate();
      } else if (plain.remove(id)) {
        queue.remove(id);
      } else {
        plain.add(id);
        queue.add(id);
      }
      queue = random.nextBoolean() ? new RoundQueue(store) : queue;
      assertThat(queue.size()).isEqualTo(plain.size());
      assertThat(plain.isEmpty() ? null : queue.front()).isEqualTo(plain.peek());
      assertThat(store.approximateNumEntries()).isEqualTo(plain.isEmpty() ? 0 : plain.size() + 1);
    }
  }

  @Test
  void passingTheTurnOnIsOneWrite() {
    RoundQueue queue = new RoundQueue(store);
    List.of("a", "b", "c").forEach(queue::add);
    store.writes = 0;

    queue.rotate();

    assertThat(store.writes).isOne();
  }

  @Test
  void readsVersion1() {
    storeVersion1();
    RoundQueue queue = new RoundQueue(store);

    for (String id : List.of("a", "bé", "c")) {
      assertThat(queue.front()).isEqualTo(id);
      queue.remove(id);
    }
    assertThat(store.approximateNumEntries()).isZero();
  }

  @Test
  void refusesANewerVersionByName() {
    store.put(key("q"), HexFormat.of().parseHex("020000000161"));

    assertThatExceptionOfType(CorruptStateException.class)
        .isThrownBy(() -> new RoundQueue(store))
        .withMessageContaining("format version 2, from a newer release");
  }

  @Test
  void damageIsReadOrRefusedAndNothingElse() {
    Random random = new Random(2);
    List<String> keys = VERSION_1.keySet().stream().sorted().toList();
    int refused = 0;
    for (int trial = 0; trial < 2_000; trial++) {
      storeVersion1();
      Bytes key = key(keys.get(random.nextInt(keys.size())));
      byte[] damaged = Arrays.copyOf(store.get(key), 1 + random.nextInt(10));
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      store.put(key, damaged);
      try {
        RoundQueue queue = new RoundQueue(store);
        for (int i = 0; i < 3 && queue.size() > 0; i++) {
          queue.remove(queue.front());
        }
      } catch (CorruptStateException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(1_000);
  }

  private void storeVersion1() {
    VERSION_1.forEach((key, value) -> store.put(key(key), HexFormat.of().parseHex(value)));
  }

  private static Bytes key(String text) {
    return Bytes.wrap(Records.utf8(text));
  }
}
