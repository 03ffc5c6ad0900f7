package dev.banzhaf.answer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.Program;
import dev.banzhaf.answer.StateFixtures.Fixture;
import dev.banzhaf.engine.storage.CorruptStateException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StoredStateTest {
  @ParameterizedTest
  @EnumSource
  void stateOfEachVersionGoesOnToTheSameValues(Fixture fixture) throws IOException {
    StoredAnswer saved = fixture.read();
    StoredAnswer fresh = fixture.build();
    assertThat(saved.header[0]).isEqualTo((byte) fixture.version());
    assertThat(saved.load().refining())
        .isEqualTo(
            Set.of(Fixture.REFINING, Fixture.LEVELS, Fixture.CHANCES, Fixture.SHAPLEY)
                .contains(fixture));
    assertThat(saved.pages.isEmpty())
        .isNotEqualTo(
            Set.of(
                    Fixture.HELD,
                    Fixture.PAGED,
                    Fixture.HELD_TERMS,
                    Fixture.SWEPT,
                    Fixture.HELD_CHANCES)
                .contains(fixture));

    Event next = fixture.next("x v u");
    Update first = saved.send(next);
    assertThat(first.sequence()).isEqualTo(fresh.send(next).sequence());
    Update last = saved.settle(Events.add(""));
    Update expected = fresh.settle(Events.add(""));
    assertThat(last.settings()).isEqualTo(expected.settings());
    assertThat(values(last)).isNotEmpty().isEqualTo(values(expected));
    assertThat(last.aggregated()).isEqualTo(expected.aggregated());

    saved.send(new Input.Tombstone());
    assertThat(saved.pages).isEmpty();
  }

  private static List<String> values(Update update) {
    return update.facts().stream()
        .map(entry -> entry.fact() + "=" + (entry.value() == null ? entry.lower() : entry.value()))
        .toList();
  }

  /** An audit never sees the old state, so a restart must depend on the lineage alone. */
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.MATCH_NONE, names = "HELD.*")
  void anotherEngineVersionsStateRestartsOnceAndAsAnAuditWould(Fixture fixture) {
    StoredAnswer stored = fixture.build();
    int root = Checksums.rootStart(stored.header);
    stored.header[root + 1] = Answer.ENGINE_VERSION + 1;
    Checksums.mend(stored.header, root);
    Answer audited = new Answer("a");
    for (Event event : fixture.events) {
      audited.accept(Input.of(event), Origin.at(0), reject -> {});
      audited.round(StateFixtures.SETTINGS);
    }
    audited.solve(10);
    audited.restart();

    stored.send(new Input.Unreadable("a save between the load and the first round"));
    for (boolean first : new boolean[] {true, false}) {
      Event event = fixture.next(first ? "f1 x" : "f2 y");
      audited.accept(Input.of(event), new Origin(3, stored.offset, null), reject -> {});
      Update update = stored.send(event);
      assertThat(update.restarted()).isEqualTo(first);
      assertThat(update).isEqualTo(audited.round(StateFixtures.SETTINGS));
    }
  }

  @Test
  void aNewerFormatIsRefusedByName() {
    StoredAnswer answer = Fixture.SMALL.build();
    answer.header[0] = 3;

    assertThatThrownBy(answer::load)
        .isInstanceOf(CorruptStateException.class)
        .hasMessage(
            "cannot load answer a: its state has format version 3, from a newer release; this one reads up to version 2");
  }

  @Test
  void mutatedStateGivesAValueOrARefusalUnderASmallHeap() {
    Program run = Program.run("", Program.java("-Xmx64m", StateMutations.class.getName()));

    assertThat(run.output()).matches("[1-9]\\d* read, [1-9]\\d* refused\\R");
  }
}
