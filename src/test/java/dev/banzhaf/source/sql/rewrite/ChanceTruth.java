package dev.banzhaf.source.sql.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.source.sql.Settled;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What reading the rows' chances must make of a query's events.
 *
 * @param chances of the rows that have one
 */
record ChanceTruth(Subsets subsets, Map<String, Double> chances) {
  private static final double POLICY_CHANCE = 0.7;

  void compare(List<KeyedEvent> without, List<KeyedEvent> with, String context) {
    assertThat(with.stream().map(k -> new KeyedEvent(k.answer(), k.event().withChances(Map.of()))))
        .as(context)
        .isEqualTo(without);
    for (KeyedEvent keyed : with) {
      Map<String, Double> own = new HashMap<>(chances);
      own.keySet().retainAll(keyed.event().allClauses().flatMap(List::stream).toList());
      assertThat(keyed.event().chances()).as(context).containsAllEntriesOf(own);
      assertThat(chances).as(context).containsAllEntriesOf(keyed.event().chances());
      for (Measure measure : Measure.values()) {
        comparePowers(keyed, measure, measure + ", " + keyed + ", " + context);
      }
    }
  }

  private void comparePowers(KeyedEvent keyed, Measure measure, String context) {
    Event.OwnPolicy policy = new Event.OwnPolicy(null, null, null, measure, POLICY_CHANCE);
    Event setting = new Event(Event.Op.ADD, List.of(), List.of(), List.of(), 1, false, policy);
    Update update = Settled.exactly(keyed, new KeyedEvent(keyed.answer(), setting));
    assertThat(update.status()).as(context).isEqualTo(Update.Status.SETTLED);
    Map<String, Update.Entry> listed = new HashMap<>();
    update.facts().forEach(entry -> listed.put(entry.fact(), entry));
    double[] results = results(keyed.event());
    for (String fact : subsets.facts()) {
      int row = subsets.mask(List.of(fact));
      double power =
          IntStream.range(0, subsets.size())
              .mapToDouble(
                  present ->
                      chance(present)
                          * (measure == Measure.SHAPLEY
                              ? shapley(results, present, row)
                              : results[present | row] - results[present & ~row]))
              .sum();
      Update.Entry entry = listed.get(fact);
      for (String bound : entry == null ? List.of("0") : List.of(entry.lower(), entry.upper())) {
        assertThat(Double.parseDouble(bound))
            .as("%s in %s", fact, context)
            .isCloseTo(power, within(1e-8 * Math.max(1, Math.abs(results[results.length - 1]))));
      }
    }
  }

  private double[] results(Event event) {
    if (event.aggregate() != null) {
      return subsets.results(event);
    }
    BitSet models = subsets.models(event.clauses());
    return IntStream.range(0, subsets.size()).mapToDouble(s -> models.get(s) ? 1 : 0).toArray();
  }

  /** That just these rows are present. */
  private double chance(int present) {
    double product = 1;
    List<String> facts = subsets.facts();
    for (int row = 0; row < facts.size(); row++) {
      double chance = chances.getOrDefault(facts.get(row), POLICY_CHANCE);
      product *= (present >> row & 1) == 1 ? chance : 1 - chance;
    }
    return product;
  }

  /** A row's Shapley value among the rows that are present, or 0 if it is absent. */
  private static double shapley(double[] results, int present, int row) {
    double value = 0;
    int players = Integer.bitCount(present);
    for (int before = 0; before <= present && (present & row) != 0; before++) {
      if ((before & ~present) == 0 && (before & row) == 0) {
        double weight = 1.0 / players;
        for (int i = 1; i <= Integer.bitCount(before); i++) {
          weight *= i / (double) (players - i);
        }
        value += weight * (results[before | row] - results[before]);
      }
    }
    return value;
  }
}
