package dev.banzhaf.crash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.History;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Measurement;
import dev.banzhaf.engine.Policy;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;

/**
 * What the records of {@link RandomAggregates} mean, by plain sets and the result of every world.
 */
public final class CountedAggregate implements History.Model {
  private static final Map<Aggregate, BinaryOperator<BigDecimal>> FOLDS =
      Map.of(
          Aggregate.ANY,
          BigDecimal::max,
          Aggregate.SUM,
          BigDecimal::add,
          Aggregate.MIN,
          BigDecimal::min,
          Aggregate.MAX,
          BigDecimal::max);

  private final Map<String, Set<Set<String>>> terms = new HashMap<>();
  private final Map<String, BigDecimal> weights = new HashMap<>();
  private final Set<String> exogenous = new HashSet<>();
  private final List<Event> held = new ArrayList<>();
  private final List<Long> rejected = new ArrayList<>();
  private final Map<String, Double> chances = new HashMap<>();
  private final Settings settings;
  private Aggregate aggregate = Aggregate.ANY;
  private Event.OwnPolicy policy;

  /** For a processor with these settings. */
  public CountedAggregate(Settings settings) {
    this.settings = settings;
  }

  @Override
  public boolean take(Input input, long offset) {
    if (!(input instanceof Input.Change change)) {
      clear();
      policy = null;
      return true;
    }
    Event event = change.event();
    boolean keepsTerms =
        aggregate != Aggregate.ANY
            && event.aggregate() == null
            && event.op() == Event.Op.ADD
            && held.isEmpty();
    if ((keepsTerms && !event.clauses().isEmpty()) || event.chances().containsValue(1.5)) {
      rejected.add(offset);
      return false;
    }
    held.add(change.event());
    if (change.event().more()) {
      return false;
    }
    if (held.get(0).op() == Event.Op.REPLACE) {
      clear();
    }
    aggregate = held.get(0).aggregate() == null ? aggregate : held.get(0).aggregate();
    held.forEach(this::apply);
    held.forEach(part -> exogenous.addAll(part.exogenous()));
    held.forEach(part -> chances.putAll(part.chances()));
    held.clear();
    terms.values().removeIf(Set::isEmpty);
    weights.keySet().retainAll(terms.keySet());
    return true;
  }

  private void clear() {
    terms.clear();
    weights.clear();
    exogenous.clear();
    chances.clear();
    aggregate = Aggregate.ANY;
  }

  private void apply(Event part) {
    policy = part.policy() == null ? policy : part.policy();
    // ANY is the maximum of one term that weighs 1.
    Event.Term only = new Event.Term("", null, part.clauses());
    for (Event.Term term : part.clauses().isEmpty() ? part.terms() : List.of(only)) {
      Set<Set<String>> own = terms.computeIfAbsent(term.id(), id -> new HashSet<>());
      List<Set<String>> listed = term.clauses().stream().map(Set::copyOf).toList();
      if (part.op() == Event.Op.REMOVE) {
        own.removeIf(clause -> listed.isEmpty() || listed.contains(clause));
      } else {
        own.addAll(listed);
        weights.compute(term.id(), (id, old) -> term.weight() == null ? old : term.weight());
      }
    }
    terms.values().forEach(own -> own.removeIf(c -> !Collections.disjoint(c, part.facts())));
    exogenous.removeAll(part.facts());
    part.facts().forEach(chances::remove);
  }

  @Override
  public List<Long> rejected() {
    return rejected;
  }

  @Override
  public Consumer<Update> promises() {
    List<Set<String>> clauses = terms.values().stream().flatMap(Set::stream).toList();
    List<String> facts =
        clauses.stream()
            .flatMap(Set::stream)
            .filter(f -> !exogenous.contains(f))
            .distinct()
            .toList();
    BigDecimal[] results = new BigDecimal[1 << facts.size()];
    for (int world = 0; world < results.length; world++) {
      results[world] = result(facts, world);
    }
    Measurement measurement = measurement();
    double[] inForce =
        facts.stream()
            .mapToDouble(fact -> chances.getOrDefault(fact, measurement.chance()))
            .toArray();
    CountedPowers counted = new CountedPowers(results, inForce);
    boolean banzhaf = measurement.measure() == Measure.BANZHAF;
    BigDecimal[] powers = banzhaf ? counted.banzhaf() : counted.shapley();
    boolean valued =
        aggregate == Aggregate.ANY && banzhaf && Arrays.stream(inForce).allMatch(p -> p == 0.5);
    Map<String, Double> sizes = new HashMap<>();
    facts.forEach(
        fact ->
            sizes.put(
                fact,
                powers[facts.indexOf(fact)]
                    .abs()
                    .divide(counted.scale(), MathContext.DECIMAL64)
                    .doubleValue()));
    String result = results[results.length - 1].stripTrailingZeros().toPlainString();
    Update.Aggregated aggregated =
        aggregate == Aggregate.ANY ? null : new Update.Aggregated(aggregate, terms.size(), result);
    long chanceCount = Arrays.stream(inForce).filter(p -> p != measurement.chance()).count();
    Map<String, Update.Entry> before = new HashMap<>();
    return update -> {
      assertThat(update)
          .returns(aggregated, Update::aggregated)
          .returns(measurement, u -> u.settings().measurement())
          .returns((int) chanceCount, Update::chanceCount)
          .returns(facts.size(), Update::factCount)
          .returns(clauses.size(), Update::clauseCount);
      for (Update.Entry entry : update.facts()) {
        BigDecimal power = powers[facts.indexOf(entry.fact())];
        checkBounds(entry, power, counted.scale(), before.put(entry.fact(), entry));
        if (entry.value() != null) {
          assertThat(valued).as("whether %s may have a value", entry).isTrue();
          assertThat(new BigDecimal(entry.value()).multiply(counted.scale()))
              .isEqualByComparingTo(power.multiply(BigDecimal.valueOf(results.length / 2)));
        }
      }
      if (update.status() == Update.Status.SETTLED) {
        checkGoal(update, sizes);
      }
    };
  }

  private Measurement measurement() {
    Measure measure =
        policy == null || policy.measure() == null ? settings.measure() : policy.measure();
    Double chance = policy == null || policy.chance() == null ? settings.chance() : policy.chance();
    double otherwise = measure == Measure.SHAPLEY ? 1 : 0.5;
    return new Measurement(measure, chance == null ? otherwise : chance);
  }

  private BigDecimal result(List<String> facts, int world) {
    Set<String> present = new HashSet<>(exogenous);
    facts.stream().filter(fact -> (world >> facts.indexOf(fact) & 1) == 1).forEach(present::add);
    return terms.keySet().stream()
        .filter(id -> terms.get(id).stream().anyMatch(present::containsAll))
        .map(id -> weights.getOrDefault(id, BigDecimal.ONE))
        .reduce((a, b) -> FOLDS.get(aggregate).apply(a, b))
        .orElse(BigDecimal.ZERO);
  }

  private static void checkBounds(
      Update.Entry entry, BigDecimal power, BigDecimal scale, Update.Entry last) {
    BigDecimal lower = new BigDecimal(entry.lower());
    BigDecimal upper = new BigDecimal(entry.upper());
    assertThat(power)
        .as("%s times the power of %s", scale, entry)
        .isBetween(lower.multiply(scale), upper.multiply(scale));
    if (last != null) {
      assertThat(lower).isGreaterThanOrEqualTo(new BigDecimal(last.lower()));
      assertThat(upper).isLessThanOrEqualTo(new BigDecimal(last.upper()));
    }
  }

  private static void checkGoal(Update update, Map<String, Double> sizes) {
    Policy policy = update.settings().policy();
    Map<String, Double> behind = new HashMap<>(sizes);
    double greatest = behind.values().stream().reduce(0.0, Math::max);
    double epsilon = policy.goal() == Goal.EXACT ? 1e-9 : policy.epsilon();
    assertThat(update.facts())
        .hasSize(policy.goal() == Goal.TOP ? Math.min(policy.k(), sizes.size()) : sizes.size());
    for (Update.Entry entry : update.facts()) {
      double size = behind.remove(entry.fact());
      double slack = 2.1 * epsilon * size + 2e-9 * greatest;
      assertThat(behind.values()).as("those behind %s", entry).allMatch(s -> s <= size + slack);
      if (policy.goal() == Goal.EXACT && greatest > 0) {
        assertThat(Double.parseDouble(entry.upper()) - Double.parseDouble(entry.lower()))
            .as("the width of %s", entry)
            .isLessThanOrEqualTo(slack);
      }
    }
  }
}
