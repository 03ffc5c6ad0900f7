package dev.banzhaf.crash;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Events;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.RandomInputs;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * An endless seeded run of records for one answer that is a sum, a minimum or a maximum. A {@link
 * #measured} one also has chances and measures, and may be {@code ANY}.
 */
public final class RandomAggregates {
  private static final List<Aggregate> KINDS = List.of(Aggregate.SUM, Aggregate.MIN, Aggregate.MAX);
  private static final List<String> WEIGHTS =
      List.of("0", "1", "-1", "1.00", "0.1", "-0.3", "12.50", "-7", "-1E+6", "999999.999");
  private static final double[] CHANCES = {0, 1, 0.5, 0.5, 0.1, 0.25, 0.9, 0.97, 1e-12, 1 - 1e-12};
  private static final int TERMS = 6;

  private final Random random;
  private final int facts;
  private final boolean measured;
  private final List<Event.Term> sent = new ArrayList<>();
  private final Deque<Event> parts = new ArrayDeque<>();

  /** Null while there is no answer, so that the next event must name one. */
  private Aggregate current;

  public RandomAggregates(Random random, int facts) {
    this(random, facts, false);
  }

  private RandomAggregates(Random random, int facts, boolean measured) {
    this.random = random;
    this.facts = facts;
    this.measured = measured;
  }

  public static RandomAggregates measured(Random random, int facts) {
    return new RandomAggregates(random, facts, true);
  }

  public Input next() {
    if (parts.isEmpty()) {
      int choice = random.nextInt(30);
      if (choice == 0) {
        current = null;
        return new Input.Tombstone();
      }
      if (choice == 1 && measured) {
        return Input.of(Events.chance("f0", 1.5, Events.add(""))); // to be rejected
      }
      if (choice == 1 && current != null) {
        return Input.of(Event.of(Event.Op.ADD, List.of(names(2)))); // to be rejected
      }
      plan(choice < 6 ? 2 + random.nextInt(2) : 1);
    }
    return Input.of(parts.remove());
  }

  private void plan(int count) {
    Event.Op op = RandomInputs.op(random);
    boolean anew = current == null || op == Event.Op.REPLACE;
    current = anew ? KINDS.get(random.nextInt(KINDS.size())) : current;
    current = anew && measured && random.nextBoolean() ? Aggregate.ANY : current;
    boolean deletes = op == Event.Op.DELETE_FACTS;
    for (int part = 1; part <= count; part++) {
      Event event =
          new Event(
              op,
              List.of(),
              names(random.nextInt(12) == 0 ? 1 : 0),
              names(deletes ? 1 : 0),
              part,
              part < count,
              null,
              part == 1 && (anew || random.nextBoolean()) ? current : null,
              deletes ? List.of() : terms(op));
      parts.add(measured ? measured(event) : event);
    }
  }

  private Event measured(Event event) {
    Map<String, Double> chances = new HashMap<>();
    names(random.nextInt(3) == 0 ? 1 + random.nextInt(3) : 0)
        .forEach(f -> chances.put(f, chance()));
    Measure[] measures = {null, Measure.BANZHAF, Measure.SHAPLEY, Measure.SHAPLEY};
    Event.OwnPolicy policy =
        new Event.OwnPolicy(
            random.nextBoolean() ? null : Goal.values()[random.nextInt(4)],
            1 + random.nextInt(facts),
            null,
            measures[random.nextInt(measures.length)],
            random.nextInt(3) == 0 ? Double.valueOf(chance()) : null);
    boolean any = current == Aggregate.ANY;
    return new Event(
        event.op(),
        any ? event.allClauses().toList() : List.of(),
        event.exogenous(),
        event.facts(),
        event.part(),
        event.more(),
        random.nextInt(5) == 0 ? policy : null,
        event.aggregate(),
        any ? List.of() : event.terms(),
        new TreeMap<>(chances));
  }

  private double chance() {
    return CHANCES[random.nextInt(CHANCES.length)];
  }

  private List<Event.Term> terms(Event.Op op) {
    List<Event.Term> terms = new ArrayList<>();
    if (op == Event.Op.REMOVE && !sent.isEmpty()) {
      Event.Term old = sent.get(sent.size() - 1 - random.nextInt(Math.min(sent.size(), TERMS)));
      int some = random.nextInt(old.clauses().size() + 1);
      terms.add(new Event.Term(old.id(), null, old.clauses().subList(0, some)));
    }
    for (int left = op == Event.Op.REMOVE ? 0 : 1 + random.nextInt(4); left > 0; left--) {
      List<List<String>> clauses = new ArrayList<>();
      for (int i = random.nextInt(random.nextInt(4) == 0 ? facts : 3); i > 0; i--) {
        clauses.add(names(1 + random.nextInt(4)));
      }
      BigDecimal weight = new BigDecimal(WEIGHTS.get(random.nextInt(WEIGHTS.size())));
      String id = "t" + random.nextInt(TERMS);
      terms.add(new Event.Term(id, random.nextInt(4) == 0 ? null : weight, clauses));
      sent.add(terms.get(terms.size() - 1));
    }
    return terms;
  }

  private List<String> names(int count) {
    return random.ints(count, 0, facts).mapToObj(fact -> "f" + fact).toList();
  }
}
