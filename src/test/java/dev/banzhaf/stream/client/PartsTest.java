package dev.banzhaf.stream.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.wire.Encoder;
import dev.banzhaf.wire.Format;
import dev.banzhaf.wire.Wire;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PartsTest {
  private static final String[] LETTERS = {"a", "\"", "\u0001", "é", "東", "\uD83D\uDE9A"};

  /** The members of an event that are not lists. */
  private static final int FIXED_BYTES = 150;

  @Test
  void partsFitInEveryFormatAndAddUpToTheEvent() {
    Random random = new Random(1);
    Event.OwnPolicy policy = new Event.OwnPolicy(Goal.RANK, 3, null);
    for (int trial = 0; trial < 100; trial++) {
      List<List<String>> clauses = Stream.generate(() -> ids(random, 6)).limit(500).toList();
      Event event =
          new Event(
              Event.Op.REPLACE, clauses, ids(random, 300), ids(random, 300), 1, false, policy);

      List<Event> parts = Parts.cut(event, 2_000);

      assertThat(joined(parts, Event::clauses)).isEqualTo(clauses);
      assertThat(joined(parts, Event::exogenous)).isEqualTo(event.exogenous());
      assertThat(joined(parts, Event::facts)).isEqualTo(event.facts());
      assertThat(parts.get(0).policy()).isEqualTo(policy);
      for (int i = 0; i < parts.size(); i++) {
        Event part = parts.get(i);
        assertThat(part.part()).isEqualTo(i + 1);
        assertThat(part.more()).isEqualTo(i + 1 < parts.size());
        assertThat(part.op()).isEqualTo(Event.Op.REPLACE);
        for (Format format : Format.values()) {
          assertThat(new Wire(null).eventEncoder(format, "t").encode(part))
              .hasSizeLessThan(2_000 + FIXED_BYTES);
        }
      }
    }
  }

  @Test
  void termsAreCutBetweenClausesAndNoPieceRemovesItsTermWhole() {
    Random random = new Random(2);
    List<Event.Term> terms = new ArrayList<>();
    for (int i = 0; i < 2_000; i++) {
      int count = i % 100 == 0 ? 200 : random.nextInt(3);
      terms.add(
          new Event.Term(
              i + String.join("", ids(random, 3)),
              i % 3 == 0 ? null : new BigDecimal(new BigInteger(i % 600, random), i % 7).negate(),
              Stream.generate(() -> ids(random, 4)).limit(count).toList()));
    }

    List<Event> parts = Parts.cut(Event.of(Event.Op.REMOVE, Aggregate.MAX, terms), 2_000);

    Map<String, List<Event.Term>> pieces =
        joined(parts, Event::terms).stream().collect(Collectors.groupingBy(Event.Term::id));
    assertThat(pieces).hasSameSizeAs(terms);
    assertThat(pieces.get(terms.get(0).id())).hasSizeGreaterThan(2);
    for (Event.Term term : terms) {
      List<Event.Term> own = pieces.get(term.id());
      assertThat(own.stream().flatMap(piece -> piece.clauses().stream())).isEqualTo(term.clauses());
      assertThat(own).extracting(Event.Term::weight).containsOnly(term.weight());
      assertThat(own).allMatch(piece -> piece.clauses().isEmpty() == term.clauses().isEmpty());
    }
    assertThat(parts.get(0).aggregate()).isEqualTo(Aggregate.MAX);
    for (Format format : Format.values()) {
      Encoder<Event> encoder = new Wire(null).eventEncoder(format, "t");
      assertThat(parts).allMatch(part -> encoder.encode(part).length < 2_000 + FIXED_BYTES);
    }
  }

  @Test
  void chancesAreSpreadOverPartsThatFit() {
    Random random = new Random(3);
    Map<String, Double> chances = new HashMap<>();
    for (int i = 0; i < 1_000; i++) {
      chances.put(i + String.join("", ids(random, 3)), random.nextDouble() * 1e-200);
    }

    List<Event> parts = Parts.cut(Event.of(Event.Op.ADD, List.of()).withChances(chances), 2_000);

    assertThat(parts.stream().flatMap(part -> part.chances().entrySet().stream()))
        .containsExactlyInAnyOrderElementsOf(chances.entrySet());
    for (Format format : Format.values()) {
      Encoder<Event> encoder = new Wire(null).eventEncoder(format, "t");
      assertThat(parts).allMatch(part -> encoder.encode(part).length < 2_000 + FIXED_BYTES);
    }
  }

  @Test
  void aSmallEventOrANumberedPartStaysAsItIs() {
    List<List<String>> clauses = List.of(List.of("a"), List.of("b"));
    Event whole = Event.of(Event.Op.ADD, clauses);
    Event sum = Event.of(Event.Op.ADD, Aggregate.SUM, List.of(new Event.Term("t", null, clauses)));
    Event part = new Event(Event.Op.ADD, clauses, List.of(), List.of(), 2, false, null);

    assertThat(Parts.cut(whole, 100)).containsExactly(whole);
    assertThat(Parts.cut(sum, 100)).containsExactly(sum);
    assertThat(Parts.cut(part, 1)).containsExactly(part);
  }

  private static <T> List<T> joined(List<Event> parts, Function<Event, List<T>> list) {
    return parts.stream().flatMap(part -> list.apply(part).stream()).toList();
  }

  private static List<String> ids(Random random, int most) {
    return Stream.generate(
            () -> LETTERS[random.nextInt(LETTERS.length)].repeat(random.nextInt(1, 20)))
        .limit(random.nextInt(most))
        .toList();
  }
}
