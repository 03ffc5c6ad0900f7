package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.storage.Slots;
import dev.banzhaf.engine.work.IntList;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate's terms, exogenous marks and chances, as they were sent. Every edit comes down to
 * clauses that enter or leave a term, and weights that change. An {@link Observer} is told of each.
 */
public final class Terms {
  /** It sees clauses without their exogenous facts, so two of one term may look the same. */
  public interface Observer {
    /** The term now has this clause too. */
    void entered(Term term, int[] clause);

    /** The term has just lost this clause. */
    void left(Term term, int[] clause);

    /** A term that has clauses has a new weight. */
    void reweighed(Term term, BigDecimal old);

    /** An edit that changed something is complete. */
    void edited();
  }

  private final Facts facts = new Facts();
  private final Clauses clauses = new Clauses(facts, true);
  private final Slots<Term> slots = new Slots<>();
  private final Map<String, Term> byName = new HashMap<>();

  /** During an edit, the terms that have been without a clause. */
  private List<Term> emptied = new ArrayList<>();

  private boolean changed;
  private long nameLength;
  private @Nullable Observer observer;

  /** Shows every clause to this observer as if it were new, and from now on each edit. */
  public void observe(Observer only) {
    observer = only;
    List<Clause> all = clauses.where(clause -> true);
    all.forEach(clause -> get(clause.term).remove(clause));
    all.forEach(this::enter);
    finish();
  }

  public Facts facts() {
    return facts;
  }

  public Clauses clauses() {
    return clauses;
  }

  public int count() {
    return byName.size();
  }

  public Term get(int id) {
    return slots.get(id);
  }

  /** A new list, by number. */
  public List<Term> all() {
    return slots.where(term -> true);
  }

  /** What the limits on input count: as for a lineage, with eight and its name for each term. */
  public long size() {
    return clauses.textSize() + 8L * count() + nameLength;
  }

  public long heapBytes() {
    long names = facts.nameLength() + nameLength;
    return names
        + 120L * facts.named()
        + 190L * count()
        + 130L * clauses.size()
        + 8 * clauses.lengths();
  }

  public boolean hasTerm(String name) {
    return byName.containsKey(name);
  }

  public boolean hasClause(String term, Collection<String> names) {
    return find(term, names) != null;
  }

  /** A term's clauses as an observer sees them, in an order that a load does not change. */
  public List<int[]> clausesOf(Term term) {
    List<Clause> own = term.clauses();
    List<int[]> counted = new ArrayList<>(own.size());
    own.forEach(clause -> counted.add(clauses.countedFacts(clause)));
    return counted;
  }

  /** The facts that are in every clause of the aggregate, found from any one of its terms. */
  public int[] commonFacts(Term any) {
    int[] one = clauses.countedFacts(any.anyClause());
    return IntList.filter(one, id -> facts.get(id).uses() == clauses.size());
  }

  /** Up to this many counted facts that are in the most clauses, and in several. Rising. */
  public List<Integer> hubs(int count) {
    Comparator<Fact> leastUsed = Comparator.comparingInt(Fact::uses).thenComparingInt(Fact::id);
    PriorityQueue<Fact> most = new PriorityQueue<>(leastUsed);
    for (int id = 0; id < facts.idLimit(); id++) {
      if (facts.isCounted(id)
          && facts.get(id).uses() > 1
          && most.add(facts.get(id))
          && most.size() > count) {
        most.remove();
      }
    }
    return most.stream().map(Fact::id).sorted().toList();
  }

  public void add(List<? extends Term.Entry> entries) {
    entries.forEach(this::put);
    finish();
  }

  /** An entry with no clauses removes its term whole. Weights are not looked at. */
  public void remove(List<? extends Term.Entry> entries) {
    for (Term.Entry entry : entries) {
      Term term = byName.get(entry.id());
      if (term != null && entry.clauses().isEmpty()) {
        term.clauses().forEach(this::drop);
      }
      found(entry).forEach(this::drop);
    }
    finish();
  }

  /** Changes only what differs, so that the work on the rest is kept. */
  public void replace(
      List<? extends Term.Entry> entries,
      Collection<String> exogenous,
      Map<String, Double> chances) {
    BitSet kept = new BitSet();
    BitSet weighed = new BitSet();
    for (Term.Entry entry : entries) {
      found(entry).forEach(clause -> kept.set(clause.id));
      Term term = byName.get(entry.id());
      if (term != null && entry.weight() != null) {
        weighed.set(term.id());
      }
    }
    clauses.where(clause -> !kept.get(clause.id)).forEach(this::drop);
    slots.where(term -> !weighed.get(term.id())).forEach(term -> weigh(term, BigDecimal.ONE));
    remark(facts.exogenousBut(exogenous), false);
    mark(exogenous);
    giveChances(facts.toSet(chances, true));
    add(entries);
  }

  public void setChances(Map<String, Double> chances) {
    giveChances(facts.toSet(chances, false));
    finish();
  }

  public void deleteFacts(Collection<String> names) {
    List<Fact> known = facts.known(names);
    clauses.holdingAny(known).forEach(this::drop);
    known.forEach(fact -> facts.mark(fact, false));
    giveChances(facts.toClear(known));
    finish();
  }

  public void markExogenous(Collection<String> names) {
    mark(names);
    finish();
  }

  /** Fills an empty aggregate with another's terms, numbered by name and with no history. */
  public void copyFrom(Terms other) {
    mark(other.facts.marks());
    giveChances(facts.toSet(other.facts.chances(), false));
    for (Term term : other.all().stream().sorted(Comparator.comparing(Term::name)).toList()) {
      Term copy = create(term.name(), term.weight());
      term.clauses().stream()
          .map(other.clauses::sortedNames)
          .sorted(Arrays::compare)
          .forEach(names -> attach(copy, Arrays.asList(names)));
    }
    finish();
  }

  public void save(PagedRecords records) {
    facts.save(records);
    clauses.save(records);
    slots.save(records, Section.TERMS, (term, out) -> out.text(term.name()).decimal(term.weight()));
  }

  /** For an empty aggregate. No observer is told. */
  public void load(PagedRecords records) {
    facts.load(records);
    clauses.load(records);
    slots.load(records, Section.TERMS, (id, in) -> enrol(new Term(in.text(), id, in.decimal())));
    clauses.where(clause -> true).forEach(clause -> get(clause.term).add(clause));
    facts.sweep();
  }

  private List<Clause> found(Term.Entry entry) {
    return hasTerm(entry.id())
        ? entry.clauses().stream()
            .map(names -> find(entry.id(), names))
            .filter(Objects::nonNull)
            .distinct()
            .toList()
        : List.of();
  }

  private @Nullable Clause find(String name, Collection<String> names) {
    Term term = byName.get(name);
    return term == null ? null : clauses.find(term.id(), names);
  }

  private void put(Term.Entry entry) {
    BigDecimal weight = entry.weight();
    Term term = byName.get(entry.id());
    if (term == null) {
      term = create(entry.id(), BigDecimal.ONE);
    }
    if (weight != null) {
      weigh(term, weight);
    }
    for (Collection<String> names : entry.clauses()) {
      attach(term, names);
    }
    if (term.clauseCount() == 0) {
      emptied.add(term);
    }
  }

  private Term create(String name, BigDecimal weight) {
    Term term = enrol(new Term(name, slots.nextFree(), weight));
    slots.add(term);
    return term;
  }

  private Term enrol(Term term) {
    byName.put(term.name(), term);
    nameLength += term.name().length();
    return term;
  }

  private void weigh(Term term, BigDecimal weight) {
    BigDecimal old = term.weight();
    if (old.compareTo(weight) != 0) {
      // A zero may come with any exponent, which every sum would then have to write out.
      term.setWeight(weight.signum() == 0 ? BigDecimal.ZERO : weight);
      slots.changed(term.id());
      if (term.clauseCount() > 0) {
        tell().reweighed(term, old);
      }
    }
  }

  private void attach(Term term, Collection<String> names) {
    Clause clause = clauses.add(term.id(), names);
    if (clause != null) {
      enter(clause);
    }
  }

  private void drop(Clause clause) {
    clauses.remove(clause);
    leave(clause);
  }

  private void enter(Clause clause) {
    Term term = get(clause.term);
    term.add(clause);
    tell().entered(term, clauses.countedFacts(clause));
  }

  private void leave(Clause clause) {
    Term term = get(clause.term);
    term.remove(clause);
    if (term.clauseCount() == 0) {
      emptied.add(term);
    }
    tell().left(term, clauses.countedFacts(clause));
  }

  private void mark(Collection<String> names) {
    remark(names.stream().map(facts::intern).filter(fact -> !fact.isExogenous()).toList(), true);
  }

  private void remark(List<Fact> some, boolean exogenous) {
    renew(some, () -> some.forEach(fact -> facts.mark(fact, exogenous)));
  }

  private void giveChances(List<Facts.NewChance> changes) {
    Stream<Fact> moved = changes.stream().filter(Facts.NewChance::moves).map(Facts.NewChance::fact);
    renew(moved.filter(Fact::isCounted).toList(), () -> changes.forEach(facts::apply));
  }

  /** The clauses that hold these facts leave as they were, and enter as they are after a change. */
  private void renew(List<Fact> some, Runnable change) {
    List<Clause> affected = clauses.holdingAny(some);
    affected.forEach(this::leave);
    change.run();
    affected.forEach(this::enter);
  }

  private Observer tell() {
    changed = true;
    return Objects.requireNonNull(observer);
  }

  private void finish() {
    for (Term term : emptied) {
      if (term.clauseCount() == 0 && byName.remove(term.name(), term)) {
        slots.remove(term.id());
        nameLength -= term.name().length();
      }
    }
    emptied = new ArrayList<>();
    if (changed) {
      tell().edited();
    }
    changed = false;
    facts.sweep();
  }
}
