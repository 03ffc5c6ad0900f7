package dev.banzhaf.engine.work;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HashIndexTest {
  @Test
  void keysKeepTheirNumbersAsTheTableGrows() {
    HashIndex index = new HashIndex(0);
    Map<Long, Integer> expected = new HashMap<>();
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      long key = (random.nextLong(3_000) - 1_500) << 20 * random.nextInt(3);
      assertThat(index.find(key)).isEqualTo(expected.getOrDefault(key, HashIndex.ABSENT));
      expected.putIfAbsent(key, expected.size());
      assertThat(index.add(key)).isEqualTo(expected.get(key));
    }
    assertThat(index.size()).isEqualTo(expected.size());
  }
}
