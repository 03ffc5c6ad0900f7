package dev.banzhaf.answer;

import dev.banzhaf.engine.Goal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;

/** An endless seeded run of every kind of record for one answer, good and bad. */
public final class RandomInputs {
  private final Random random;
  private final int facts;
  private final List<List<String>> sent = new ArrayList<>();
  private final Deque<Event> parts = new ArrayDeque<>();

  public RandomInputs(Random random, int facts) {
    this.random = random;
    this.facts = facts;
  }

  public Input next() {
    if (!parts.isEmpty() && random.nextInt(8) > 0) {
      return Input.of(parts.remove());
    }
    return switch (random.nextInt(40)) {
      case 0 -> new Input.Tombstone();
      case 1 -> new Input.Unreadable("not an event");
      case 2 -> Input.of(Events.policy(null, 0, null, event(op(random))));
      case 3, 4, 5 -> Input.of(firstPart());
      default -> Input.of(event(op(random)));
    };
  }

  private Event firstPart() {
    parts.clear();
    Event.Op op = op(random);
    int count = 2 + random.nextInt(3);
    for (int part = 1; part <= count; part++) {
      Event piece = event(op);
      Event.Op said = part == 1 ? op : Event.Op.ADD;
      parts.add(
          new Event(
              said,
              piece.clauses(),
              piece.exogenous(),
              piece.facts(),
              part,
              part < count,
              piece.policy()));
    }
    return parts.remove();
  }

  public static Event.Op op(Random random) {
    return switch (random.nextInt(12)) {
      case 0 -> Event.Op.REPLACE;
      case 1 -> Event.Op.DELETE_FACTS;
      case 2, 3, 4 -> Event.Op.REMOVE;
      default -> Event.Op.ADD;
    };
  }

  private Event event(Event.Op op) {
    List<List<String>> clauses = new ArrayList<>();
    int count = random.nextInt(op == Event.Op.REPLACE || random.nextInt(4) == 0 ? 2 * facts : 4);
    for (int i = 0; i < count && op != Event.Op.DELETE_FACTS; i++) {
      clauses.add(clause(op));
    }
    return new Event(
        op,
        clauses,
        names(random.nextInt(12) == 0 ? 1 + random.nextInt(2) : 0),
        names(op == Event.Op.DELETE_FACTS ? random.nextInt(3) : 0),
        1,
        false,
        random.nextInt(6) == 0 ? policy() : null);
  }

  /** Often a known clause, or one close to it: that makes repeats, twins and absorption. */
  private List<String> clause(Event.Op op) {
    List<String> clause = names(random.nextInt(150) == 0 ? 0 : 2 + random.nextInt(3));
    if (!sent.isEmpty() && (op == Event.Op.REMOVE || random.nextInt(3) == 0)) {
      clause =
          new ArrayList<>(
              sent.get(sent.size() - 1 - random.nextInt(Math.min(sent.size(), 2 * facts))));
      if (op != Event.Op.REMOVE && !clause.isEmpty() && random.nextBoolean()) {
        clause.remove(0);
      }
      clause.addAll(names(op == Event.Op.REMOVE ? 0 : random.nextInt(2)));
    }
    sent.add(clause);
    return clause;
  }

  private List<String> names(int count) {
    return random.ints(count, 0, facts).mapToObj(fact -> "f" + fact).toList();
  }

  private Event.OwnPolicy policy() {
    Double[] epsilons = {null, 0.0, 0.01, 0.3};
    return new Event.OwnPolicy(
        random.nextInt(5) == 0 ? null : Goal.values()[random.nextInt(4)],
        random.nextInt(3) == 0 ? null : Integer.valueOf(1 + random.nextInt(facts)),
        epsilons[random.nextInt(4)]);
  }
}
