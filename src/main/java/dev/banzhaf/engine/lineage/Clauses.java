package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.storage.Slots;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The distinct clauses of a lineage, by content and by the facts that they hold. */
public final class Clauses {
  private final Facts facts;
  private final Slots<Clause> slots = new Slots<>();
  private final Map<Clause, Clause> distinct = new HashMap<>();

  /** By fact id, with removed clauses left in for a while. Most lineages never need it. */
  private @Nullable Map<Integer, List<Clause>> holding;

  private long lengths;
  private long squaredLengths;

  Clauses(Facts facts) {
    this.facts = facts;
  }

  public int size() {
    return distinct.size();
  }

  public long lengths() {
    return lengths;
  }

  /** Whether all have one length, so that none contains another. */
  boolean areEvenlyLong() {
    long length = size() == 0 ? 0 : lengths / size();
    return length * size() == lengths && length * lengths == squaredLengths;
  }

  Clause get(int id) {
    return slots.get(id);
  }

  /** A new list of the clauses that pass a test, by id. */
  List<Clause> where(Predicate<Clause> test) {
    return slots.where(test);
  }

  @Nullable Clause find(Clause clause) {
    return distinct.get(clause);
  }

  boolean add(Clause clause) {
    if (distinct.putIfAbsent(clause, clause) != null) {
      return false;
    }
    clause.id = slots.add(clause);
    count(clause, 1);
    if (holding != null) {
      index(holding, clause);
    }
    return true;
  }

  void remove(Clause clause) {
    distinct.remove(clause);
    slots.remove(clause.id);
    clause.id = -1;
    count(clause, -1);
    if (holding != null) {
      for (int fact : clause.facts) {
        holding.computeIfPresent(fact, this::pruned);
      }
    }
  }

  /** The clauses that hold all of these facts, by id. */
  List<Clause> holdingAll(int[] ids) {
    List<Clause> found = new ArrayList<>();
    if (ids.length == 0) {
      slots.forEach(found::add);
      return found;
    }
    int rarest = ids[0];
    for (int id : ids) {
      rarest = facts.get(id).uses() < facts.get(rarest).uses() ? id : rarest;
    }
    if (facts.get(rarest).uses() == 0) {
      return found;
    }
    if (holding == null) {
      Map<Integer, List<Clause>> index = new HashMap<>();
      slots.forEach(clause -> index(index, clause));
      holding = index;
    }
    for (Clause clause : holding.getOrDefault(rarest, List.of())) {
      if (clause.id >= 0 && clause.holdsAll(ids)) {
        found.add(clause);
      }
    }
    found.sort(Comparator.comparingInt(clause -> clause.id));
    return found;
  }

  public void save(PagedRecords records) {
    slots.save(records, Section.CLAUSES, (clause, out) -> out.numbers(clause.facts));
  }

  public void load(PagedRecords records) {
    slots.load(records, Section.CLAUSES, this::read);
  }

  private Clause read(int id, ByteReader in) {
    Clause clause = new Clause(in.numbers());
    clause.id = id;
    distinct.put(clause, clause);
    count(clause, 1);
    return clause;
  }

  private @Nullable List<Clause> pruned(int fact, List<Clause> clauses) {
    if (clauses.size() > 2 * facts.get(fact).uses()) {
      clauses.removeIf(clause -> clause.id < 0);
    }
    return clauses.isEmpty() ? null : clauses;
  }

  private static void index(Map<Integer, List<Clause>> index, Clause clause) {
    for (int fact : clause.facts) {
      index.computeIfAbsent(fact, id -> new ArrayList<>(2)).add(clause);
    }
  }

  private void count(Clause clause, int sign) {
    long length = clause.facts.length;
    lengths += sign * length;
    squaredLengths += sign * length * length;
    for (int id : clause.facts) {
      facts.use(facts.get(id), sign);
    }
  }
}
