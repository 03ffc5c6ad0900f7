package dev.banzhaf.answer;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.chance;
import static dev.banzhaf.answer.Events.measure;
import static dev.banzhaf.answer.Events.part;
import static dev.banzhaf.answer.Events.term;
import static dev.banzhaf.answer.Events.terms;
import static dev.banzhaf.engine.Measure.BANZHAF;
import static dev.banzhaf.engine.Measure.SHAPLEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.banzhaf.crash.CountedAggregate;
import dev.banzhaf.crash.RandomAggregates;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Measurement;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MeasuredAnswerTest {
  /** Raise it with -Dseeds=N for a longer search. */
  private static final int SEEDS = Integer.getInteger("seeds", 24);

  private final StoredAnswer answer = new StoredAnswer(Events.settings(Goal.EXACT, 100_000, 100));

  /** The powers to six digits, as in {@code "x=0.75 y=0.25"}. */
  private String after(Event event) {
    return answer.settle(event).facts().stream()
        .map(
            e ->
                e.fact() + "=" + new BigDecimal(e.upper(), new MathContext(6)).stripTrailingZeros())
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "BANZHAF,    ,        ,    , BANZHAF, 0.5",
    "SHAPLEY,    ,        ,    , SHAPLEY, 1",
    "BANZHAF,    , SHAPLEY,    , SHAPLEY, 1",
    "SHAPLEY,    , BANZHAF,    , BANZHAF, 0.5",
    "BANZHAF, 0.5, SHAPLEY,    , SHAPLEY, 0.5",
    "SHAPLEY, 0.9,        , 0.2, SHAPLEY, 0.2",
    "BANZHAF, 0.9, BANZHAF, -0.0, BANZHAF, 0"
  })
  void anOwnPolicyOverridesMemberByMemberAndTheChanceFollowsTheMeasureInForce(
      Measure set,
      Double setChance,
      Measure own,
      Double ownChance,
      Measure measure,
      double chance) {
    answer.settings = Events.under(set, setChance, answer.settings);
    answer.send(measure(own, ownChance, add("x")));

    assertThat(answer.send(add("y")).settings().measurement())
        .isEqualTo(new Measurement(measure, chance));
  }

  @Test
  void aChanceLastsAsAMarkDoes() {
    assertThat(answer.send(chance("y", 0.25, Events.remove(""))).isPlain()).isTrue();
    assertThat(after(add("x y"))).isEqualTo("y=0.5 x=0.25");
    answer.send(Events.remove("x y"));
    assertThat(after(terms(Event.Op.ADD, Aggregate.SUM, term("a", "8", "x y"))))
        .isEqualTo("y=4 x=2");
    answer.send(chance("x", 1, Events.deleteFacts("x y")));
    assertThat(after(terms(Event.Op.ADD, null, term("a", "8", "x y")))).isEqualTo("y=8 x=4");
    assertThat(after(Events.replace("x y"))).isEqualTo("x=0.5 y=0.5");
    assertThat(answer.header[0]).as("the first release's format").isEqualTo((byte) 1);
  }

  @Test
  void ofSeveralPartsTheLaterChanceWins() {
    answer.send(part(1, true, add("x y")));
    assertThat(answer.header[0]).isEqualTo((byte) 1);
    answer.send(part(2, true, chance("x", 0.1, chance("y", 0.2, add("")))));
    assertThat(answer.header[0]).isEqualTo((byte) 2);
    answer.send(part(3, true, measure(SHAPLEY, null, chance("x", 0.3, add("")))));

    assertThat(after(part(4, false, chance("y", 1, add(""))))).isEqualTo("x=0.15 y=0.15");
  }

  @Test
  void aPolicyThatNamesTheDefaultKeepsItUnderOtherSettings() {
    assertThat(answer.send(measure(BANZHAF, null, add("x y | x z"))).isPlain()).isTrue();
    assertThat(answer.header[0]).isEqualTo((byte) 2);
    answer.settings = Events.under(SHAPLEY, null, answer.settings);

    assertThat(after(add(""))).isEqualTo("x=0.75 y=0.25 z=0.25");
    assertThat(after(measure(null, null, add("")))).isEqualTo("x=0.666667 y=0.166667 z=0.166667");
  }

  @Test
  void theTopKRecordFollowsAMeasureOrChanceThatMovesNoPower() {
    for (Event event :
        List.of(
            add(""),
            measure(null, 0.9, add("")),
            measure(SHAPLEY, 0.9, add("")),
            measure(null, 0.9, add("x")),
            chance("x", 0.1, add("")))) {
      answer.settle(event);
      assertThat(answer.topK).as("after %s", event).isNotNull();
    }
  }

  /** Each life is led twice, on the heap and through the store, to the same updates. */
  @ParameterizedTest(name = "budget {0} under {1} at {2}")
  @CsvSource({"100, BANZHAF,", "1000, SHAPLEY,", "20000, BANZHAF, 0.9", "10000000, SHAPLEY, 0.25"})
  void everyRoundHoldsTheTruth(long budget, Measure measure, Double chance) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(31 * budget + seed);
      Settings settings = Events.settings(Goal.values()[seed % 4], budget, 100_000);
      SortedMap<Long, Input> inputs = new TreeMap<>();
      try {
        live(random, Events.under(measure, chance, settings), inputs);
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("seed " + seed + " of " + inputs, e);
      }
    }
  }

  private static void live(Random random, Settings settings, SortedMap<Long, Input> inputs) {
    RandomAggregates source = RandomAggregates.measured(random, 3 + random.nextInt(6));
    StoredAnswer stored = new StoredAnswer(settings);
    Answer heap = new Answer("a");
    List<Update> published = new ArrayList<>();
    for (long offset = 0; offset < 30 || heap.heldParts() > 0; offset++) {
      Input input = source.next();
      inputs.put(offset, input);
      Update update = stored.send(input);
      assertEquals(update != null, heap.accept(input, new Origin(3, offset, null), reject -> {}));
      int rounds =
          offset >= 29 ? Integer.MAX_VALUE : random.nextInt(random.nextInt(8) == 0 ? 100 : 3);
      if (update != null) {
        assertEquals(heap.round(settings), update, "saving and loading changes nothing");
        published.add(update);
      }
      while (rounds-- > 0 && heap.refining()) {
        update = stored.refine();
        assertEquals(heap.round(settings), update, "saving and loading changes nothing");
        published.add(update);
      }
    }
    List<Long> rejected = stored.rejects.stream().map(reject -> reject.origin().offset()).toList();
    History.check(new CountedAggregate(settings), inputs, published, rejected);
    stored.send(new Input.Tombstone());
    assertThat(stored.pages).isEmpty();
  }
}
