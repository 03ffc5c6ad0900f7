package dev.banzhaf.engine.work;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class AgendaTest {
  private static Agenda nested(List<String> log) {
    Agenda agenda = new Agenda();
    agenda.each(
        2,
        i -> {
          log.add("a" + i);
          agenda.then(() -> log.add("b" + i));
        });
    agenda.then(() -> agenda.eachIf(log.size() + 1, i -> i < 5, i -> log.add("c" + i)));
    agenda.eachBackward(2, i -> log.add("d" + i));
    log.add("first");
    return agenda;
  }

  @Test
  void stepsAddedByAStepRunRightAfterIt() {
    List<String> log = new ArrayList<>();
    assertThat(nested(log).runUntil(Long.MAX_VALUE)).isTrue();
    assertThat(String.join(" ", log)).isEqualTo("first a0 b0 a1 b1 c0 c1 c2 c3 c4 d1 d0");
  }

  @Test
  void aCountOfUnitsNamesOnePointHoweverItIsReached() {
    List<String> byPauses = new ArrayList<>();
    Agenda paused = nested(byPauses);
    while (!paused.runUntil(paused.spent() + 1)) {
      List<String> atOnce = new ArrayList<>();
      nested(atOnce).runUntil(paused.spent());
      assertThat(atOnce).isEqualTo(byPauses);
    }
    assertThat(byPauses).hasSize(12);
  }
}
