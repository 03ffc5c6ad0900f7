package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The clauses, exogenous marks and chances as they were sent. Each change is also logged for the
 * d-tree, which holds only the minimal clauses, without exogenous facts.
 *
 * <p>When a clause goes, every clause that it absorbed is logged as added again. So replaying the
 * log on the old minimal clauses gives a part of the new lineage that has all its minimal clauses.
 */
public record Lineage(Facts facts, Clauses clauses, Edits edits) {
  public static Lineage empty() {
    Facts facts = new Facts();
    return new Lineage(facts, new Clauses(facts, false), new Edits());
  }

  /** What the limits on input count. */
  public long size() {
    return clauses.textSize();
  }

  /** About its heap, with the leaves and gates that its facts have in a d-tree. */
  public long heapBytes() {
    return 280L * facts.named()
        + 200L * facts.withChance()
        + facts.nameLength()
        + 100L * clauses.size()
        + 8 * clauses.lengths();
  }

  public boolean hasClause(Collection<String> names) {
    return find(names) != null;
  }

  /** Whether it is plain, without looking, that no clause absorbs another. */
  public boolean isMinimal() {
    return facts.marked() == 0 && clauses.areEvenlyLong();
  }

  public void add(Collection<? extends Collection<String>> added) {
    for (Collection<String> names : added) {
      Clause clause = clauses.add(Clause.NO_TERM, names);
      if (clause != null) {
        edits.log(Edits.Kind.ADD, clauses.countedFacts(clause));
      }
    }
  }

  public void remove(Collection<? extends Collection<String>> removed) {
    drop(removed.stream().map(this::find).filter(Objects::nonNull).toList());
  }

  public void replace(
      Collection<? extends Collection<String>> wanted,
      Collection<String> exogenous,
      Map<String, Double> chances) {
    List<Collection<String>> added = new ArrayList<>();
    BitSet kept = new BitSet();
    for (Collection<String> names : wanted) {
      Clause clause = clauses.size() == 0 ? null : find(names);
      if (clause == null) {
        added.add(names);
      } else {
        kept.set(clause.id);
      }
    }
    drop(clauses.where(clause -> !kept.get(clause.id)));
    remark(facts.exogenousBut(exogenous), false);
    markExogenous(exogenous);
    add(added);
    giveChances(facts.toSet(chances, true));
  }

  public void setChances(Map<String, Double> chances) {
    giveChances(facts.toSet(chances, false));
  }

  /** Lets the facts that are in no clause go. */
  public void dropUnusedChances() {
    giveChances(
        facts.toClear(facts.havingChance().stream().filter(fact -> fact.uses() == 0).toList()));
  }

  /** A fact's chance as of the first few edits that wait. Its leaf in the tree has that of none. */
  public Chance chanceAfter(int count, int fact) {
    return facts.shared(edits.chanceAfter(count, fact, facts.chance(fact)));
  }

  /** Logs all of it as new, for a tree that starts again. */
  public void relog() {
    edits.dropFirst(edits.size());
    clauses
        .where(clause -> true)
        .forEach(each -> edits.log(Edits.Kind.ADD, clauses.countedFacts(each)));
  }

  public void deleteFacts(Collection<String> names) {
    List<Fact> known = facts.known(names);
    List<Clause> removed = new ArrayList<>();
    known.forEach(fact -> removed.addAll(clauses.holdingAll(new int[] {fact.id()})));
    drop(removed);
    known.forEach(fact -> facts.mark(fact, false));
    giveChances(facts.toClear(known));
  }

  public void markExogenous(Collection<String> names) {
    List<Fact> fresh = new ArrayList<>();
    for (String name : names) {
      Fact fact = facts.intern(name);
      if (!fact.isExogenous() && fact.uses() > 0 && !edits.mayAssume()) {
        fresh.add(fact);
      } else if (!fact.isExogenous()) {
        if (fact.uses() > 0) {
          edits.log(Edits.Kind.ASSUME, new int[] {fact.id()});
        }
        facts.mark(fact, true);
      }
    }
    remark(fresh, true);
  }

  private @Nullable Clause find(Collection<String> names) {
    return clauses.find(Clause.NO_TERM, names);
  }

  public void save(PagedRecords records) {
    facts.save(records);
    clauses.save(records);
    edits.save(records);
  }

  /** The same lineage with no history: numbered by name, and all of it logged as new. */
  public Lineage afresh() {
    Stream<String[]> named = clauses.where(clause -> true).stream().map(clauses::sortedNames);
    Lineage fresh = empty();
    fresh.markExogenous(facts.marks());
    fresh.add(named.sorted(Arrays::compare).map(Arrays::asList).toList());
    fresh.setChances(facts.chances());
    return fresh;
  }

  /** A fact that is in no clause may still have a leaf, while edits wait. */
  private void giveChances(List<Facts.NewChance> changes) {
    IntList moved = new IntList(changes.size());
    for (Facts.NewChance change : changes) {
      if (change.moves() && (change.fact().isCounted() || edits.size() > 0)) {
        moved.add(change.fact().id());
      }
    }
    if (!moved.isEmpty()) {
      double[] before = new double[moved.size()];
      Arrays.setAll(before, i -> facts.chance(moved.get(i)));
      edits.log(new Edits.Edit(Edits.Kind.CHANCE, moved.toArray(), before));
    }
    changes.forEach(facts::apply);
  }

  /** Changes marks by logging the clauses that hold them out, and in again. */
  private void remark(List<Fact> changed, boolean exogenous) {
    List<Clause> affected = clauses.holdingAny(changed);
    List<int[]> before = affected.stream().map(clauses::countedFacts).toList();
    changed.forEach(fact -> facts.mark(fact, exogenous));
    before.forEach(ids -> edits.log(Edits.Kind.REMOVE, ids));
    affected.forEach(clause -> edits.log(Edits.Kind.ADD, clauses.countedFacts(clause)));
    if (!exogenous) {
      restoreAbsorbed(before);
    }
  }

  private void drop(List<Clause> removed) {
    boolean nothingAbsorbed = isMinimal();
    List<int[]> gone = new ArrayList<>();
    for (Clause clause : removed) {
      if (clause.id >= 0) {
        gone.add(clauses.countedFacts(clause));
        clauses.remove(clause);
      }
    }
    gone.forEach(ids -> edits.log(Edits.Kind.REMOVE, ids));
    if (!nothingAbsorbed) {
      restoreAbsorbed(gone);
    }
  }

  /** Logs as added every clause that contains one of those that are gone. */
  private void restoreAbsorbed(List<int[]> gone) {
    BitSet freed = new BitSet();
    gone.stream()
        .map(ids -> new Clause(Clause.NO_TERM, ids))
        .distinct()
        .forEach(lost -> clauses.holdingAll(lost.facts).forEach(clause -> freed.set(clause.id)));
    freed.stream().forEach(id -> edits.log(Edits.Kind.ADD, clauses.countedFacts(clauses.get(id))));
  }
}
