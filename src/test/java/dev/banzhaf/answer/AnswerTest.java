package dev.banzhaf.answer;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.deleteFacts;
import static dev.banzhaf.answer.Events.mark;
import static dev.banzhaf.answer.Events.part;
import static dev.banzhaf.answer.Events.policy;
import static dev.banzhaf.answer.Events.remove;
import static dev.banzhaf.answer.Events.replace;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.banzhaf.answer.Update.Status;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.storage.Pages;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AnswerTest {
  private static final Settings EXACT = Events.settings(Goal.EXACT, Effort.DEFAULT.budget(), 1000);

  private final StoredAnswer answer = new StoredAnswer(EXACT);

  private String values(Event event) {
    return answer.settle(event).facts().stream()
        .map(entry -> entry.fact() + "=" + entry.value())
        .collect(Collectors.joining(" "));
  }

  @Test
  void aSmallAnswerSettlesInOneRoundAndOneStoreValue() {
    Update update = answer.send(add("x y | x z"));

    assertThat(update.status()).isEqualTo(Status.SETTLED);
    assertThat(List.of(update.sequence(), update.partition(), update.offset()))
        .containsExactly(1L, 3, 0L);
    assertThat(update.facts())
        .extracting(
            e -> e.rank() + " " + e.fact() + " " + e.lower() + " " + e.upper() + " " + e.value())
        .containsExactly("1 x 7.5E-1 7.5E-1 3", "2 y 2.5E-1 2.5E-1 1", "2 z 2.5E-1 2.5E-1 1");
    assertThat(answer.pages).isEmpty();
  }

  @Test
  void anAbsorbedClauseCountsAndComesBack() {
    assertThat(values(add("x | x y"))).isEqualTo("x=2 y=0");
    assertThat(values(remove("x x"))).isEqualTo("x=1 y=1");
  }

  @Test
  void aMarkOutlastsItsClausesButNotAReplaceOrItsFact() {
    assertThat(values(mark("x"))).isEmpty();
    assertThat(values(add("x y"))).isEqualTo("y=1");
    assertThat(values(replace("x y"))).isEqualTo("x=1 y=1");
    assertThat(values(mark("x"))).isEqualTo("y=1");
    assertThat(values(deleteFacts("x"))).isEmpty();
    assertThat(values(add("x y"))).isEqualTo("x=1 y=1");
  }

  @Test
  void anEmptyClauseMakesEveryValueZero() {
    assertThat(values(add("x y |"))).isEqualTo("x=0 y=0");
  }

  @Test
  void anOwnPolicyLastsUntilAnotherAndFillsItsGapsFromTheSettings() {
    answer.send(policy(Goal.TOP, 1, null, add("x y")));
    assertThat(answer.send(replace("x z")).settings().policy())
        .isEqualTo(new Policy(Goal.TOP, 1, 0.01));
    assertThat(answer.send(policy(null, null, 0.5, add(""))).settings().policy())
        .isEqualTo(new Policy(Goal.EXACT, 10, 0.5));
  }

  @Test
  void aTombstoneLeavesNothingAndTheSequenceStartsAgain() {
    answer.send(policy(Goal.TOP, 1, null, add("x y")));
    Update deleted = answer.send(new Input.Tombstone());

    assertThat(List.of(deleted.status(), deleted.sequence(), deleted.facts()))
        .containsExactly(Status.DELETED, 2L, List.of());
    assertThat(answer.header).isNull();
    Update reborn = answer.send(add("z"));
    assertThat(List.of(reborn.sequence(), reborn.settings(), reborn.factCount()))
        .containsExactly(1L, EXACT, 1);
  }

  @Test
  void maxRoundsEndsInLimitAndTheNextEventStartsTheCountAgain() {
    answer.settings = Events.settings(Goal.EXACT, 100, 3);
    Update stopped = answer.settle(Events.tangle(1, 40, 120));

    assertThat(List.of(stopped.status(), stopped.limit(), stopped.sequence()))
        .containsExactly(Status.LIMIT, "max-rounds", 3L);
    assertThatIllegalStateException().isThrownBy(answer::refine);
    assertThat(answer.settle(add("")).sequence()).isEqualTo(6);
  }

  @Test
  void theCapOnATreeEndsInLimit() {
    answer.settings = new Settings(EXACT.policy(), new Effort(10_000_000, 1_000, 10_000), 10_000);

    assertThat(answer.settle(Events.tangle(1, 80, 240)).limit()).isEqualTo("max-tree-bytes");
  }

  @Test
  void theTopKRecordIsWrittenOnlyWhenItSaysSomethingNew() {
    answer.send(policy(null, 2, null, add("x y | x z")));
    assertThat(answer.topK.facts()).extracting(Update.Entry::fact).containsExactly("x", "y");
    answer.send(add("y x"));
    assertThat(answer.topK).isNull();
    answer.send(add("y z"));
    assertThat(answer.topK.sequence()).isEqualTo(3);
  }

  @Test
  void partsTakeEffectTogetherWithTheFirstOp() {
    answer.send(add("old"));
    assertThat(answer.send(part(1, true, replace("x y")))).isNull();
    assertThat(answer.send(part(2, true, mark("w")))).isNull();

    assertThat(values(part(3, false, add("x z w")))).isEqualTo("x=3 y=1 z=1");
    assertThat(answer.rejects).isEmpty();
    assertThat(answer.pages).isEmpty();
  }

  @Test
  void partsThatAreBrokenOffAreRejectedWithTheirOwnBytes() {
    answer.send(part(1, true, add("x")));
    answer.send(part(2, true, add("y")));

    assertThat(values(add("z"))).isEqualTo("z=1");
    assertThat(answer.reasons())
        .containsExactly(
            "0: part 1 was discarded with its event, as the record at offset 2 began another event",
            "1: part 2 was discarded with its event, as the record at offset 2 began another event");
    assertThat(answer.rejects)
        .extracting(r -> new String(r.origin().value()))
        .containsExactly("0", "1");
  }

  @Test
  void aPartOutOfTurnLeavesNoState() {
    answer.send(part(1, true, add("x")));
    answer.send(part(3, false, add("y")));

    assertThat(answer.reasons()).hasSize(2).endsWith("1: part: expected 2, found 3 out of turn");
    assertThat(answer.header).isNull();
    assertThat(answer.pages).isEmpty();
  }

  @Test
  void heldPartsOfEveryLengthAroundAPageComeBackWhole() {
    for (int length : IntStream.rangeClosed(Pages.MAX_BYTES - 24, Pages.MAX_BYTES).toArray()) {
      Answer holder = answer.load();
      byte[] record = new byte[length];
      record[length - 1] = 7;
      holder.accept(
          Input.of(part(1, true, add("x"))), new Origin(0, 0, record), answer.rejects::add);
      answer.header = holder.save();
      answer.send(part(2, true, add("y")));
      answer.send(new Input.Unreadable("bad"));

      assertThat(answer.rejects).hasSize(3);
      assertThat(answer.rejects.get(0).origin().value()).isEqualTo(record);
      assertThat(answer.pages).isEmpty();
      answer.rejects.clear();
    }
  }
}
