package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.storage.Slots;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The distinct clauses of a lineage, by content and by the facts that they hold. */
public final class Clauses {
  static final Comparator<Clause> BY_ID = Comparator.comparingInt(clause -> clause.id);

  private final Facts facts;
  private final boolean ofTerms;
  private final Slots<Clause> slots = new Slots<>();
  private final Map<Clause, Clause> distinct = new HashMap<>();

  /** By fact id, with removed clauses left in for a while. Most lineages never need it. */
  private @Nullable Map<Integer, List<Clause>> holding;

  private long lengths;
  private long squaredLengths;

  /** {@code ofTerms} if each clause belongs to a term of an aggregate. */
  Clauses(Facts facts, boolean ofTerms) {
    this.ofTerms = ofTerms;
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

  /** Eight for each clause and each fact of a clause, and the lengths of the facts' names. */
  long textSize() {
    return 8 * (size() + lengths) + facts.nameLength();
  }

  @Nullable Clause find(int term, Collection<String> names) {
    int[] ids = new int[names.size()];
    int size = 0;
    for (String name : names) {
      Fact fact = facts.find(name);
      if (fact == null) {
        return null;
      }
      ids[size++] = fact.id();
    }
    return distinct.get(Clause.of(term, ids));
  }

  /** Returns the clause if it is new. */
  @Nullable Clause add(int term, Collection<String> names) {
    int[] ids = new int[names.size()];
    int size = 0;
    for (String name : names) {
      ids[size++] = facts.intern(name).id();
    }
    Clause clause = Clause.of(term, ids);
    if (distinct.putIfAbsent(clause, clause) != null) {
      return null;
    }
    clause.id = slots.add(clause);
    count(clause, 1);
    if (holding != null) {
      index(holding, clause);
    }
    return clause;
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
    found.sort(BY_ID);
    return found;
  }

  /** The clauses that hold any of these facts, by id. */
  List<Clause> holdingAny(List<Fact> some) {
    List<Clause> found = new ArrayList<>();
    some.forEach(fact -> found.addAll(holdingAll(new int[] {fact.id()})));
    return found.stream().sorted(BY_ID).distinct().toList();
  }

  /** The clause as a d-tree sees it: without its exogenous facts. */
  int[] countedFacts(Clause clause) {
    IntPredicate counts = id -> !facts.get(id).isExogenous();
    return facts.marked() == 0 ? clause.facts : IntList.filter(clause.facts, counts);
  }

  String[] sortedNames(Clause clause) {
    return facts.names(clause.facts).stream().sorted().toArray(String[]::new);
  }

  public void save(PagedRecords records) {
    slots.save(
        records,
        Section.CLAUSES,
        (clause, out) -> (ofTerms ? out.number(clause.term) : out).numbers(clause.facts));
  }

  public void load(PagedRecords records) {
    slots.load(records, Section.CLAUSES, this::read);
  }

  private Clause read(int id, ByteReader in) {
    Clause clause = new Clause(ofTerms ? in.integer() : Clause.NO_TERM, in.numbers());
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
