package dev.banzhaf.answer;

import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Events and settings for tests. Clauses are written as {@code "x y | x z"}. */
public final class Events {
  private Events() {}

  public static Event add(String clauses) {
    return Event.of(Event.Op.ADD, clauses(clauses));
  }

  public static Event remove(String clauses) {
    return Event.of(Event.Op.REMOVE, clauses(clauses));
  }

  public static Event replace(String clauses) {
    return Event.of(Event.Op.REPLACE, clauses(clauses));
  }

  public static Event deleteFacts(String facts) {
    return new Event(Event.Op.DELETE_FACTS, List.of(), List.of(), names(facts), 1, false, null);
  }

  public static Event mark(String facts) {
    return new Event(Event.Op.ADD, List.of(), names(facts), List.of(), 1, false, null);
  }

  public static Event terms(Event.Op op, Aggregate aggregate, Event.Term... terms) {
    return Event.of(op, aggregate, List.of(terms));
  }

  public static Event.Term term(String id, String weight, String clauses) {
    return new Event.Term(id, weight == null ? null : new BigDecimal(weight), clauses(clauses));
  }

  public static Event part(int part, boolean more, Event of) {
    return new Event(
        of.op(),
        of.clauses(),
        of.exogenous(),
        of.facts(),
        part,
        more,
        of.policy(),
        of.aggregate(),
        of.terms(),
        of.chances());
  }

  public static Event policy(Goal goal, Integer k, Double epsilon, Event of) {
    return policy(new Event.OwnPolicy(goal, k, epsilon), of);
  }

  public static Event measure(Measure measure, Double chance, Event of) {
    return policy(new Event.OwnPolicy(null, null, null, measure, chance), of);
  }

  public static Event chance(String fact, double chance, Event of) {
    Map<String, Double> chances = new HashMap<>(of.chances());
    chances.put(fact, chance);
    return of.withChances(chances);
  }

  private static Event policy(Event.OwnPolicy policy, Event of) {
    return new Event(
        of.op(),
        of.clauses(),
        of.exogenous(),
        of.facts(),
        of.part(),
        of.more(),
        policy,
        of.aggregate(),
        of.terms(),
        of.chances());
  }

  /** Random clauses of three facts, which have no structure to exploit. */
  public static Event tangle(long seed, int facts, int clauses) {
    Random random = new Random(seed);
    List<List<String>> list = new ArrayList<>();
    for (int i = 0; i < clauses; i++) {
      list.add(random.ints(0, facts).distinct().limit(3).mapToObj(f -> "f" + f).toList());
    }
    return Event.of(Event.Op.ADD, list);
  }

  public static Settings settings(Goal goal, long budget, int maxRounds) {
    Effort effort =
        new Effort(budget, Effort.DEFAULT.maxTreeBytes(), Effort.DEFAULT.maxExactFacts());
    return new Settings(new Policy(goal, 10, 0.01), effort, maxRounds);
  }

  public static Settings under(Measure measure, Double chance, Settings of) {
    return new Settings(of.policy(), of.effort(), of.maxRounds(), measure, chance);
  }

  private static List<List<String>> clauses(String text) {
    return text.isEmpty()
        ? List.of()
        : Arrays.stream(text.split("\\|", -1)).map(Events::names).toList();
  }

  private static List<String> names(String text) {
    return text.isBlank() ? List.of() : List.of(text.strip().split(" +"));
  }
}
