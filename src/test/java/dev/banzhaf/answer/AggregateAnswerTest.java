package dev.banzhaf.answer;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.part;
import static dev.banzhaf.answer.Events.term;
import static dev.banzhaf.answer.Events.terms;
import static dev.banzhaf.engine.Aggregate.ANY;
import static dev.banzhaf.engine.Aggregate.MAX;
import static dev.banzhaf.engine.Aggregate.SUM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.banzhaf.answer.Event.Op;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class AggregateAnswerTest {
  private final StoredAnswer answer = new StoredAnswer(Settings.DEFAULT);

  /** As in {@code "SUM of 1 = 4: x=2E0 y=2E0"}. */
  private String after(Event event) {
    Update update = answer.settle(event);
    Update.Aggregated own = update.aggregated();
    return (own == null ? "ANY" : own.aggregate() + " of " + own.termCount() + " = " + own.result())
        + update.facts().stream()
            .map(entry -> " " + entry.fact() + "=" + entry.lower())
            .collect(Collectors.joining("", ":", ""));
  }

  @Test
  void aMissingAggregateOrWeightKeepsWhatIsStored() {
    assertThat(after(terms(Op.ADD, SUM, term("a", "-4.0", "x y"))))
        .isEqualTo("SUM of 1 = -4: x=-2E0 y=-2E0");
    assertThat(after(terms(Op.ADD, null, term("a", null, "y"), term("b", null, "z"))))
        .isEqualTo("SUM of 2 = -3: y=-4E0 z=1E0 x=0");
    assertThat(after(terms(Op.REMOVE, null, term("a", null, "x y | y"), term("b", null, ""))))
        .isEqualTo("SUM of 0 = 0:");
    assertThat(after(terms(Op.ADD, null, term("a", null, "x")))).isEqualTo("SUM of 1 = 1: x=1E0");
  }

  @Test
  void anEmptyAnswerTakesAnotherAggregateAndKeepsItsMarks() {
    answer.send(Events.mark("x"));
    assertThat(after(terms(Op.ADD, MAX, term("a", "3", "x y")))).isEqualTo("MAX of 1 = 3: y=3E0");
    answer.send(Events.deleteFacts("y"));
    assertThat(after(terms(Op.ADD, ANY))).isEqualTo("ANY:");
    assertThat(after(add("x z"))).isEqualTo("ANY: z=1E0");
  }

  @Test
  void aReplaceStartsOverAndLeavesNoPageBehind() {
    Event.Term[] many =
        IntStream.range(0, 2_000)
            .mapToObj(i -> term("t" + i, "" + i, "hub f" + i + " | g" + i))
            .toArray(Event.Term[]::new);
    answer.send(terms(Op.ADD, SUM, many));
    assertThat(answer.pages).isNotEmpty();

    assertThat(after(Events.replace("x"))).isEqualTo("ANY: x=1E0");
    assertThat(answer.pages).isEmpty();
    assertThat(answer.header[0]).as("the first release's format").isEqualTo((byte) 1);
  }

  @Test
  void partsAreOneEventUnderTheFirstPartsAggregate() {
    assertThat(answer.send(part(1, true, terms(Op.REPLACE, SUM, term("a", "2", "x"))))).isNull();
    assertThat(answer.send(part(2, true, terms(Op.REPLACE, MAX, term("a", "8", ""))))).isNull();
    assertThat(after(part(3, false, terms(Op.REPLACE, null, term("a", null, "y")))))
        .isEqualTo("SUM of 1 = 8: x=4E0 y=4E0");
  }

  static Stream<Arguments> badEvents() {
    Event.Term good = term("b", "1", "z");
    return Stream.of(
        arguments("aggregate: the answer is SUM, not MAX", terms(Op.ADD, MAX, good)),
        arguments("aggregate: the answer is SUM, not ANY", terms(Op.REMOVE, ANY)),
        arguments("clauses: expected none with aggregate SUM", add("z")),
        arguments("terms: expected none with aggregate ANY", terms(Op.REPLACE, null, good)),
        arguments("terms: expected none with op DELETE_FACTS", terms(Op.DELETE_FACTS, null, good)),
        arguments(
            "terms[1].id: the term's id is empty", terms(Op.ADD, null, good, term("", "1", "z"))),
        arguments(
            "terms[1].weight: the weight's exponent is out of range",
            terms(Op.ADD, null, good, term("a", "1E-1001", ""))),
        arguments(
            "terms[0].weight: the weight has 201 digits",
            terms(Op.ADD, null, term("a", "7".repeat(201), ""))),
        arguments(
            "terms: the event has 1,000,001 terms",
            Event.of(Op.ADD, null, Collections.nCopies(Limits.MAX_CLAUSES + 1, good))),
        arguments(
            "terms[0].clauses[0][0]: the fact's id is empty",
            terms(Op.ADD, null, new Event.Term("b", null, List.of(List.of(""))))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("badEvents")
  void aBadEventIsNamedAndChangesNoStoredByte(String reason, Event event) {
    answer.send(terms(Op.ADD, SUM, term("a", "2", "x y")));
    byte[] before = answer.header;

    assertThat(answer.send(event)).isNull();
    assertThat(answer.reasons()).singleElement().asString().startsWith("1: " + reason);
    assertThat(answer.header).isEqualTo(before);
  }
}
