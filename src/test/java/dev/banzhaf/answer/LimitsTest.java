package dev.banzhaf.answer;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.chance;
import static dev.banzhaf.answer.Events.part;
import static dev.banzhaf.answer.Events.policy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.banzhaf.engine.Goal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LimitsTest {
  private static final String LONGEST = "n".repeat(Limits.MAX_NAME_LENGTH);

  private final Answer answer = new Answer("a");
  private final List<String> reasons = new ArrayList<>();

  static Stream<Arguments> badEvents() {
    List<String> x = List.of("x");
    return Stream.of(
        arguments("clauses[1][0]: the fact's id is empty", clauses(List.of(x, List.of("")))),
        arguments(
            "exogenous[0]: the fact's id has 4,097 characters; the limit is 4,096",
            Events.mark(LONGEST + "n")),
        arguments(
            "facts[1]: the fact's id has half a surrogate pair (U+D83D)",
            Events.deleteFacts("x \uD83D")),
        arguments(
            "clauses[0][0]: the fact's id has half a surrogate pair (U+DE00)", add("\uDE00\uD83D")),
        arguments("policy: k must be from 1 to 1000, not 1001", policy(null, 1001, null, add("z"))),
        arguments(
            "policy: epsilon must be from 0 to below 1, not NaN",
            policy(null, null, Double.NaN, add("z"))),
        arguments(
            "policy.chance: a chance must be from 0 to 1, not NaN",
            Events.measure(null, Double.NaN, add("z"))),
        arguments(
            "chances[\"x\"]: a chance must be from 0 to 1, not -0.1", chance("x", -0.1, add("z"))),
        arguments(
            "chances[\"x\"]: a chance must be from 0 to 1, not Infinity",
            chance("x", Double.POSITIVE_INFINITY, part(1, true, add("z")))),
        arguments("chances[\"\"]: the fact's id is empty", chance("", 1, add("z"))),
        arguments(
            "chances[\"" + "n".repeat(60) + "...\"]: the fact's id has 4,097 characters",
            chance(LONGEST + "n", 1, add("z"))),
        arguments("part: expected a number from 1 to 100,000, found 0", part(0, false, add("z"))),
        arguments("part: expected 1, found 2", part(2, false, add("z"))),
        arguments(
            "facts: expected none with op ADD",
            new Event(Event.Op.ADD, List.of(), List.of(), x, 1, false, null)),
        arguments(
            "clauses: expected none with op DELETE_FACTS",
            Event.of(Event.Op.DELETE_FACTS, List.of(x))),
        arguments(
            "clauses: the event has 1,000,001 clauses",
            clauses(Collections.nCopies(Limits.MAX_CLAUSES + 1, x))),
        arguments(
            "clauses[0]: the clause has 200,001 facts",
            clauses(List.of(Collections.nCopies(Limits.MAX_CLAUSE_LENGTH + 1, "x")))),
        arguments(
            "the event has a size of 69,904,000",
            clauses(Collections.nCopies(17_000, List.of(LONGEST)))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("badEvents")
  void aBadEventIsNamedAndChangesNoStoredByte(String reason, Event event) {
    StoredAnswer stored = new StoredAnswer(Settings.DEFAULT);
    stored.send(add("x y"));
    byte[] before = stored.header;

    assertThat(stored.send(event)).isNull();
    assertThat(stored.reasons()).singleElement().asString().startsWith("1: " + reason);
    assertThat(stored.header).isEqualTo(before);
  }

  @Test
  void namesAtTheLimitAndBeyondTheBasicPlaneAreKept() {
    StoredAnswer stored = new StoredAnswer(Settings.DEFAULT);
    stored.send(add(LONGEST + " 😀 \0"));

    assertThat(stored.send(add("")).facts())
        .extracting(Update.Entry::fact)
        .containsExactlyInAnyOrder(LONGEST, "😀", "\0");
  }

  @Test
  void anAnswersIdIsHeldToTheSameRules() {
    assertThatThrownBy(() -> Limits.checkAnswerId(""))
        .hasMessageStartingWith("the answer's id is empty");
  }

  @Test
  void partsAreRefusedAsSoonAsTheirTotalIsTooLarge() {
    Event half = clauses(Collections.nCopies(8_500, List.of(LONGEST)));
    accept(part(1, true, half));
    accept(part(2, true, half));

    assertThat(reasons)
        .hasSize(2)
        .last()
        .asString()
        .startsWith("the event has a size of 69,904,000");
    assertThat(answer.save()).isNull();
  }

  @Test
  void onlyNewFactsCountTowardsTheLimitOfALineage() {
    List<String> marks = IntStream.range(2, Limits.MAX_FACTS).mapToObj(Integer::toString).toList();
    assertThat(
            accept(
                new Event(
                    Event.Op.ADD, List.of(List.of("x", "y")), marks, List.of(), 1, false, null)))
        .isTrue();

    assertThat(accept(add("x 2 | y 3"))).isTrue();
    assertThat(accept(chance("2", 1, add("")))).isTrue();
    assertThat(accept(add("x z"))).isFalse();
    assertThat(accept(chance("z", 1, add("")))).isFalse();
    assertThat(reasons)
        .hasSize(2)
        .containsOnly("the lineage would have 1,000,001 facts; the limit is 1,000,000");
    assertThat(accept(Events.replace("x z"))).isTrue();
  }

  @Test
  void aLineageCannotGrowPastTheSizeOfAnEvent() {
    List<List<String>> clauses =
        IntStream.range(10_000, 27_000).mapToObj(i -> List.of(i + LONGEST.substring(5))).toList();

    assertThat(accept(clauses(clauses.subList(0, 16_000)))).isTrue();
    assertThat(accept(clauses(clauses.subList(15_000, 16_100)))).isTrue();
    assertThat(accept(clauses(clauses.subList(16_000, 17_000)))).isFalse();
    assertThat(reasons)
        .singleElement()
        .asString()
        .startsWith("the lineage would have a size of 69,904,000");
  }

  private boolean accept(Event event) {
    boolean due = answer.accept(Input.of(event), Origin.at(0), r -> reasons.add(r.reason()));
    if (due) {
      answer.round(Events.settings(Goal.TOP, 1_000, 1));
    }
    return due;
  }

  private static Event clauses(List<List<String>> clauses) {
    return Event.of(Event.Op.ADD, clauses);
  }
}
