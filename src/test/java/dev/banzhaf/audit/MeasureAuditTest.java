package dev.banzhaf.audit;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.chance;
import static dev.banzhaf.answer.Events.measure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.crash.RandomAggregates;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MeasureAuditTest {
  /** The powers are 0.5 for y, 0.25 for x and 0 for z. */
  private static final Event CHANCY = chance("y", 0.25, add("x y | x y z"));

  private final Recording log = new Recording();

  @BeforeEach
  void askForExactPowers() {
    log.settings = Events.settings(Goal.EXACT, 10_000_000, 10);
  }

  @Test
  void randomLivesUnderChangingSettingsPassUnderThisEngineVersionAndAnother()
      throws FindingException {
    Random random = new Random(5);
    List<RandomAggregates> sources =
        IntStream.range(0, 20).mapToObj(i -> RandomAggregates.measured(random, 3 + i % 8)).toList();

    Upgrade.assertPasses(log, () -> live(random, sources));

    assertThat(log.published)
        .filteredOn(update -> update.chanceCount() > 0)
        .extracting(update -> update.settings().measure())
        .contains(Measure.values());
  }

  /** The settings also change between two rounds of one event, as at a restart. */
  private void live(Random random, List<RandomAggregates> sources) {
    Double[] chances = {null, null, 0.5, 0.9};
    for (int i = 0; i < 500; i++) {
      int answer = random.nextInt(sources.size());
      log.send("q/" + answer, sources.get(answer).next());
      if (i % 10 == 0) {
        log.settings =
            Events.under(
                Measure.values()[random.nextInt(2)],
                chances[random.nextInt(chances.length)],
                Events.settings(
                    Goal.values()[i / 10 % 4], 100L << random.nextInt(12), 1 + random.nextInt(20)));
      }
      log.refine("q/" + answer, random.nextInt(6));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "chanceCount":1 | "chanceCount":2 | chanceCount
          BANZHAF         | SHAPLEY         | policy.measure
          "chance":0.5    | "chance":0.6    | facts[0]
          2.5E-1(.*?)2.5E-1 | 3E-1$13E-1    | facts[1]
          """)
  void aTamperedMeasureOrChanceIsFoundWhicheverVersionWroteIt(
      String regex, String with, String field) {
    log.send("a", measure(Measure.BANZHAF, null, CHANCY));
    log.edit(log.updates, 0, regex, with);
    assertThat(log.finding()).startsWith("DIFFERENT").contains("field " + field);

    log.upgrade();
    assertThat(log.finding()).contains("field " + field, "(attribution-updates");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "lower":"5E-1" | "lower":"4.999999995E-1" |
          "upper":"0"    | "upper":"4E-10"          |
          "lower":"5E-1" | "lower":"4.9999999E-1"   | the goal EXACT is not reached
          "upper":"0"    | "upper":"6E-10"          | the goal EXACT is not reached
          "value":null   | "value":"2"              | there is none but of ANY under BANZHAF
          """)
  void anotherVersionHasNineDigitsToReachAndNoValuesToGive(
      String regex, String with, String words) {
    log.send("a", CHANCY).upgrade();
    log.edit(log.updates, 0, regex, with);
    log.edit(log.topK, 0, regex, with);

    if (words == null) {
      assertThat(log.audit().findings()).isEmpty();
    } else {
      assertThat(log.finding()).startsWith("UNSOUND").contains(words);
    }
  }

  @Test
  void factsThatAllHaveAHalfOfTheirOwnKeepTheirValues() {
    log.send("a", measure(null, 0.9, chance("x", 0.5, chance("y", 0.5, add("x y"))))).upgrade();

    assertThat(log.published.get(0).facts())
        .extracting(Update.Entry::value)
        .containsExactly("1", "1");
    assertThat(log.audit().findings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"chances", "policy.measure", "policy.chance"})
  void theFirstReleasesRejectIsBelievedAndItsLossIsExplained(String field) {
    log.append("a", Input.of(measure(Measure.SHAPLEY, 0.9, CHANCY)));
    log.send("a", add("x"));
    assertThat(log.finding()).contains("which the first release did not know");

    log.rejects.put(0, field + ": unknown field; expected another");
    assertThat(log.audit().findings()).isEmpty();
  }
}
