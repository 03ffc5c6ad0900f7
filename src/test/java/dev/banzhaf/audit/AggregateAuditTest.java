package dev.banzhaf.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.crash.RandomAggregates;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AggregateAuditTest {
  /** The result is -3, and the powers are -8 for x, 3 for y and 2 for z. */
  private static final Event SUM = sum("x -8", "y 3", "z 2");

  private final Recording log = new Recording();

  @Test
  void randomLivesPassUnderThisEngineVersionAndAnother() throws FindingException {
    Random random = new Random(4);
    List<RandomAggregates> sources =
        IntStream.range(0, 20).mapToObj(i -> new RandomAggregates(random, 3 + i % 8)).toList();

    Upgrade.assertPasses(log, () -> live(random, sources));

    assertThat(log.published.stream().map(Update::aggregated).filter(Objects::nonNull))
        .extracting(Update.Aggregated::aggregate)
        .contains(Aggregate.SUM, Aggregate.MIN, Aggregate.MAX);
  }

  private void live(Random random, List<RandomAggregates> sources) {
    for (int i = 0; i < 600; i++) {
      if (i % 30 == 0) {
        Goal goal = Goal.values()[i / 30 % 4];
        log.settings = Events.settings(goal, 100L << random.nextInt(12), 1 + random.nextInt(20));
      }
      int answer = random.nextInt(sources.size());
      log.send("q/" + answer, sources.get(answer).next()).refine("q/" + answer, random.nextInt(6));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "result":"-3"            | "result":"3"          | result
          "result":"-3"            | "result":"-3.0"       | result
          SUM                      | MIN                   | aggregate
          "termCount":3            | "termCount":4         | termCount
          "aggregate":.*"-3",      | ''                    | policy.measure
          -8E0","upper":"-8E0      | 8E0","upper":"8E0     | facts[0]
          "lower":"3E0","upper":"3 | "lower":"-3E0","upper":"-3 | facts[1]
          """)
  void aTamperedResultOrSignIsFoundWhicheverVersionWroteIt(
      String regex, String with, String field) {
    Recording.Line honest = log.send("a", SUM).updates.get(0);
    log.edit(log.updates, 0, regex, with);
    assertThat(log.finding()).startsWith("DIFFERENT").contains("field " + field);

    log.updates.set(0, honest);
    log.edit(log.topK, 0, regex, with);
    assertThat(log.finding()).contains("field " + field, "(attribution-topk");

    log.edit(log.updates, 0, regex, with);
    log.upgrade();
    assertThat(log.finding()).contains("field " + field, "(attribution-updates");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "lower":"-8E0"  | "lower":"-8.0000001E0" | the goal EXACT is not reached
          "lower":"-8E0"  | "lower":"-1E999999999" | the goal EXACT is not reached
          "value":null    | "value":"-32"          | there is none but of ANY under BANZHAF
          "rank":2        | "rank":1               | facts[1].rank
          "x","rank":1(.*?),."fact":"y","rank":2(.*?),."fact":"z" | "y","rank":1$2,{"fact":"x","rank":2$1,{"fact":"z" | the order is wrong
          """)
  void aFalseClaimOfAnotherVersionIsFound(String regex, String with, String words) {
    log.settings = Events.settings(Goal.EXACT, 10_000_000, 10);
    log.send("a", SUM).upgrade();
    log.edit(log.updates, 0, regex, with);

    assertThat(log.finding()).startsWith("UNSOUND").contains(words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "lower":"-8E0"           | "lower":"-8.00000001E0"
          "lower":"0","upper":"0"  | "lower":"-3E-9","upper":"3E-9"
          """)
  void anotherVersionMayUseAllThatAnAggregateAllows(String regex, String with) {
    log.settings = Events.settings(Goal.EXACT, 10_000_000, 10);
    log.send("a", sum("x -8", "y 8", "z 2", "z -2")).upgrade();
    log.edit(log.updates, 0, regex, with);
    log.edit(log.topK, 0, regex, with);

    assertThat(log.audit().findings()).isEmpty();
  }

  @Test
  void anAggregateThatTheFirstReleaseReadWithoutItsTermsIsExplained() {
    log.send("a", Events.add("")).events.clear();
    log.append("a", Input.of(SUM));

    assertThat(log.finding())
        .startsWith("DIFFERENT")
        .contains("which the first release did not know");
  }

  /** A term for each fact and weight. */
  private static Event sum(String... terms) {
    return Event.of(
        Event.Op.ADD,
        Aggregate.SUM,
        Stream.of(terms)
            .map(
                term ->
                    new Event.Term(
                        term,
                        new BigDecimal(term.substring(2)),
                        List.of(List.of(term.substring(0, 1)))))
            .toList());
  }
}
