package dev.banzhaf.source.sql.lineage;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class ClauseSetTest {
  @Test
  void stopsReadingAnAnswerWithTooManyClauses() {
    ClauseSet lineage = new ClauseSet();

    assertThatThrownBy(
            () -> {
              for (int i = 0; i <= 1_000_000; i++) {
                lineage.add(List.of(Integer.toString(i)), "q/1");
              }
            })
        .hasMessageContaining("q/1 is past a limit: it has more than 1,000,000 clauses");
  }
}
