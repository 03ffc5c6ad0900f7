package dev.banzhaf.crash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.History;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Policy;
import java.math.BigDecimal;
import java.util.ArrayList;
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
final class CountedAggregate implements History.Model {
  private static final Map<Aggregate, BinaryOperator<BigDecimal>> FOLDS =
      Map.of(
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
  private Aggregate aggregate;

  @Override
  public boolean take(Input input, long offset) {
    if (!(input instanceof Input.Change change)) {
      clear();
      return true;
    }
    if (!change.event().clauses().isEmpty()) {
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
    held.clear();
    terms.values().removeIf(Set::isEmpty);
    weights.keySet().retainAll(terms.keySet());
    return true;
  }

  private void clear() {
    terms.clear();
    weights.clear();
    exogenous.clear();
    aggregate = null;
  }

  private void apply(Event part) {
    for (Event.Term term : part.terms()) {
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
    Map<String, BigDecimal> powers = new HashMap<>();
    for (int fact = 0; fact < facts.size(); fact++) {
      BigDecimal change = BigDecimal.ZERO;
      for (int world = 0; world < results.length; world++) {
        change = change.add(results[world | 1 << fact]).subtract(results[world]);
      }
      powers.put(facts.get(fact), change.divide(BigDecimal.valueOf(results.length / 2)));
    }
    String result = results[results.length - 1].stripTrailingZeros().toPlainString();
    Update.Aggregated aggregated =
        aggregate == null ? null : new Update.Aggregated(aggregate, terms.size(), result);
    Map<String, Update.Entry> before = new HashMap<>();
    return update -> {
      assertThat(update)
          .returns(aggregated, Update::aggregated)
          .returns(facts.size(), Update::factCount)
          .returns(clauses.size(), Update::clauseCount);
      for (Update.Entry entry : update.facts()) {
        checkBounds(entry, powers.get(entry.fact()), before.put(entry.fact(), entry));
      }
      if (update.status() == Update.Status.SETTLED) {
        checkGoal(update, powers);
      }
    };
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

  private static void checkBounds(Update.Entry entry, BigDecimal power, Update.Entry last) {
    BigDecimal lower = new BigDecimal(entry.lower());
    BigDecimal upper = new BigDecimal(entry.upper());
    assertThat(power).as("the power of %s", entry).isBetween(lower, upper);
    assertThat(entry.value()).isNull();
    if (last != null) {
      assertThat(lower).isGreaterThanOrEqualTo(new BigDecimal(last.lower()));
      assertThat(upper).isLessThanOrEqualTo(new BigDecimal(last.upper()));
    }
  }

  private static void checkGoal(Update update, Map<String, BigDecimal> powers) {
    Policy policy = update.settings().policy();
    Map<String, Double> behind = new HashMap<>();
    powers.forEach((fact, power) -> behind.put(fact, power.abs().doubleValue()));
    double greatest = behind.values().stream().reduce(0.0, Math::max);
    double epsilon = policy.goal() == Goal.EXACT ? 1e-9 : policy.epsilon();
    assertThat(update.facts())
        .hasSize(policy.goal() == Goal.TOP ? Math.min(policy.k(), powers.size()) : powers.size());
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
