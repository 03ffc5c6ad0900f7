package dev.banzhaf.answer;

import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.AggregateSolver;
import dev.banzhaf.engine.IncrementalSolver;
import dev.banzhaf.engine.Solver;
import dev.banzhaf.engine.lineage.Terms;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** How large an event would make an answer. What is not new to the answer is not counted. */
final class Growth {
  /** What the answer has so far, or null if the event replaces it. */
  private final @Nullable Solver kept;

  private final Set<String> names = new HashSet<>();
  private long facts;
  private long clauses;
  private long size;

  private Growth(@Nullable Solver kept) {
    this.kept = kept;
    if (kept != null) {
      facts = kept.facts().named();
      clauses = kept.clauses().size();
      size = kept.size();
    }
  }

  /** Refuses a whole event that would take an answer, then of this aggregate, past a limit. */
  static void check(Solver solver, Aggregate aggregate, Event event) throws RejectedException {
    boolean plain = aggregate == Aggregate.ANY;
    long maxFacts = plain ? Limits.MAX_FACTS : Limits.MAX_AGGREGATE_FACTS;
    long maxSize = Limits.maxSize(plain);
    Growth growth = new Growth(event.op() == Event.Op.REPLACE ? null : solver);
    if (growth.facts + Limits.mentions(event) <= maxFacts
        && growth.clauses + Limits.clauseCount(event) <= Limits.MAX_CLAUSES
        && growth.size + Limits.size(event) <= maxSize) {
      return; // it fits even if all of it is new
    }
    event.exogenous().forEach(growth::countFact);
    event.chances().keySet().forEach(growth::countFact);
    if (event.op() == Event.Op.REPLACE || event.op() == Event.Op.ADD) {
      growth.countClauses(event.clauses(), growth::hasClause);
      growth.countTerms(event.terms());
    }
    String what = plain ? "the lineage" : "the aggregate";
    Limits.atMost(growth.facts, maxFacts, what + " would have %s facts");
    Limits.atMost(growth.clauses, Limits.MAX_CLAUSES, what + " would have %s clauses");
    Limits.atMost(growth.size, maxSize, what + " would have a size of %s");
  }

  /** Sorting brings a term's entries together, and takes less heap than a map of them would. */
  private void countTerms(List<Event.Term> entries) {
    Terms terms = kept instanceof AggregateSolver aggregate ? aggregate.terms() : new Terms();
    List<Event.Term> sorted =
        entries.stream().sorted(Comparator.comparing(Event.Term::id)).toList();
    List<List<String>> own = new ArrayList<>();
    for (int i = 0; i < sorted.size(); i++) {
      String id = sorted.get(i).id();
      own.addAll(sorted.get(i).clauses());
      if (i + 1 == sorted.size() || !sorted.get(i + 1).id().equals(id)) {
        size += own.isEmpty() || terms.hasTerm(id) ? 0 : Limits.OVERHEAD + id.length();
        countClauses(own, clause -> terms.hasClause(id, clause));
        own.clear();
      }
    }
  }

  private void countClauses(List<List<String>> added, Predicate<List<String>> known) {
    Set<List<String>> seen = new HashSet<>();
    for (List<String> clause : added) {
      List<String> sorted = clause.stream().sorted().distinct().toList();
      if (!known.test(sorted) && seen.add(sorted)) {
        clauses++;
        size += Limits.OVERHEAD * (1L + sorted.size());
        sorted.forEach(this::countFact);
      }
    }
  }

  private boolean hasClause(List<String> clause) {
    return kept instanceof IncrementalSolver plain && plain.lineage().hasClause(clause);
  }

  private void countFact(String name) {
    if ((kept == null || !kept.facts().has(name)) && names.add(name)) {
      facts++;
      size += name.length();
    }
  }
}
