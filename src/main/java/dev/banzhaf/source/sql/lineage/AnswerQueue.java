package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.engine.Aggregate;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Answers that wait to be handed out. Their clauses are only queued as they come, since sorting
 * those of a large answer takes longer than some servers let a transaction idle.
 *
 * <p>In the queue, an answer is its id as first spelled; its clauses; and its final id. An id comes
 * first in a list that is too short for a clause. A clause is its term and its weight, which are
 * empty in a plain one, a letter for each fact that tells whether it is exogenous or has a chance,
 * and then the facts, each followed by its chance if it has one.
 */
final class AnswerQueue implements AutoCloseable {
  private static final char EXOGENOUS = 'x';
  private static final char CHANCE = 'c';

  private final TextQueue queue = new TextQueue();
  private String answer = "";
  private long count;
  private boolean plain = true;

  /** Gathering what is past the limit ends a huge answer before the disk is full. */
  private ClauseSet excess = new ClauseSet();

  record Fact(String id, boolean exogenous, @Nullable Double chance) {}

  void begin(String id) {
    queue.add(List.of(id));
    answer = id;
    excess = count > Limits.MAX_CLAUSES ? new ClauseSet() : excess;
    count = 0;
  }

  void addPlain(List<Fact> facts) {
    add("", "", facts);
  }

  void add(String term, String weight, List<Fact> facts) {
    List<String> clause = new ArrayList<>(List.of(term, weight, ""));
    StringBuilder marks = new StringBuilder();
    for (Fact fact : facts) {
      clause.add(fact.id);
      if (fact.chance == null) {
        marks.append(fact.exogenous ? EXOGENOUS : '-');
      } else {
        plain = false;
        marks.append(CHANCE);
        clause.add(fact.chance.toString());
      }
    }
    clause.set(2, marks.toString());
    queue.add(clause);
    if (++count > Limits.MAX_CLAUSES) {
      gather(clause, excess, answer);
    }
  }

  /** Under {@code ANY} the answer is its plain clauses, and otherwise its terms. */
  void end(String id, Aggregate aggregate) {
    queue.add(List.of(id, aggregate.name()));
    plain &= aggregate == Aggregate.ANY;
  }

  boolean isPlain() {
    return plain;
  }

  boolean isEmpty() {
    return queue.isEmpty();
  }

  KeyedEvent take(Event.@Nullable OwnPolicy policy) {
    String id = queue.take().get(0);
    ClauseSet clauses = new ClauseSet();
    List<String> next = queue.take();
    for (; next.size() > 2; next = queue.take()) {
      gather(next, clauses, id);
    }
    return clauses.event(next.get(0), Aggregate.valueOf(next.get(1)), policy);
  }

  private static void gather(List<String> clause, ClauseSet clauses, String answer) {
    List<String> facts = new ArrayList<>();
    Iterator<String> cells = clause.listIterator(3);
    for (char mark : clause.get(2).toCharArray()) {
      String id = cells.next();
      Double chance = mark == CHANCE ? Double.valueOf(cells.next()) : null;
      facts.add(clauses.fact(id, mark == EXOGENOUS, chance));
    }
    if (clause.get(0).isEmpty()) {
      clauses.add(facts, answer);
    } else {
      clauses.add(clause.get(0), new BigDecimal(clause.get(1)), facts, answer);
    }
  }

  @Override
  public void close() {
    queue.close();
  }
}
