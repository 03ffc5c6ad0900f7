package dev.banzhaf.source.sql.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.Settled;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the answers of a query with aggregates must be.
 *
 * @param core the rows of the query's core on each subset
 * @param awkward whether equal values can be spelled differently
 */
record AggregateTruth(
    RandomQueries.Aggregated query,
    Subsets subsets,
    List<List<List<String>>> core,
    boolean awkward) {

  void compare(List<KeyedEvent> events, String context) {
    List<List<String>> groups =
        subsets.rows(query.sql()).stream().map(row -> row.subList(0, query.keys())).toList();
    int labels = query.labels().size();
    assertThat(events).as(context).hasSize(groups.size() * labels);
    if (awkward && query.keys() > 0) {
      compareWhole(events, context);
      return;
    }
    List<String> ids = new ArrayList<>();
    for (List<String> group : groups) {
      for (int i = 0; i < labels; i++) {
        String id = Subsets.id(Lists.concat(group, List.of(query.labels().get(i))));
        ids.add(id);
        List<String> values = values(group, query.keys() + i);
        events.stream()
            .filter(keyed -> keyed.answer().equals(id))
            .forEach(keyed -> compare(keyed, values, id + ", " + context));
      }
    }
    List<String> found = events.stream().map(KeyedEvent::answer).toList();
    assertThat(found).as(context).containsExactlyInAnyOrderElementsOf(ids);
    if (query.sql().substring(query.sql().lastIndexOf(')')).contains("ORDER BY")) {
      assertThat(found).as(context).isEqualTo(ids);
    }
  }

  /** A group that has two spellings cannot be followed through the subsets. */
  private void compareWhole(List<KeyedEvent> events, String context) {
    int all = subsets.size() - 1;
    for (int i = 0; i < events.size(); i++) {
      int column = query.keys() + i % query.labels().size();
      if (events.get(i).event().aggregate() != null) {
        assertThat(core.get(all).stream().map(row -> number(row.get(column))))
            .as(context)
            .contains(subsets.results(events.get(i).event())[all]);
      }
    }
  }

  private List<String> values(List<String> group, int column) {
    return core.stream()
        .map(
            rows ->
                rows.stream()
                    .filter(row -> row.subList(0, query.keys()).equals(group))
                    .map(row -> row.get(column))
                    .findFirst()
                    .orElse("NULL"))
        .toList();
  }

  private void compare(KeyedEvent keyed, List<String> values, String context) {
    String whole = values.get(subsets.size() - 1);
    if (keyed.event().aggregate() == null) {
      assertThat(whole).as(context).doesNotMatch("[-0-9.]+");
      BitSet models = subsets.models(keyed.event().clauses());
      for (int subset = 0; subset < subsets.size(); subset++) {
        String value = values.get(subset);
        boolean same = value.equals(whole) && !value.equals("NULL");
        boolean mayBeEqual = awkward && !same && value.strip().equalsIgnoreCase(whole.strip());
        assertThat(mayBeEqual || models.get(subset) == same).as(context).isTrue();
      }
      return;
    }
    assertThat(whole).as(context).matches("NULL|[-0-9.]+");
    double[] results = values.stream().mapToDouble(AggregateTruth::number).toArray();
    assertThat(subsets.results(keyed.event())).as(context).containsExactly(results, within(1e-12));
    comparePowers(Settled.exactly(keyed), results, context);
  }

  private void comparePowers(Update update, double[] results, String context) {
    assertThat(update.status()).as(context).isEqualTo(Update.Status.SETTLED);
    assertThat(Double.parseDouble(update.aggregated().result()))
        .as(context)
        .isCloseTo(results[subsets.size() - 1], within(1e-12));
    Map<String, Update.Entry> listed = new HashMap<>();
    update.facts().forEach(entry -> listed.put(entry.fact(), entry));
    for (String fact : subsets.facts()) {
      Update.Entry entry = listed.get(fact);
      double power = subsets.power(results, fact);
      for (String bound : entry == null ? List.of("0") : List.of(entry.lower(), entry.upper())) {
        assertThat(Double.parseDouble(bound))
            .as("%s in %s", fact, context)
            .isCloseTo(power, within(1e-9 * Math.max(1, Math.abs(power))));
      }
    }
  }

  private static double number(String value) {
    return value.matches("[-0-9.]+") ? Double.parseDouble(value) : 0;
  }
}
