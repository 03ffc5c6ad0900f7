package dev.banzhaf.answer;

import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.AggregateSolver;
import dev.banzhaf.engine.IncrementalSolver;
import dev.banzhaf.engine.Solver;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.lineage.Terms;
import java.util.List;
import java.util.Map;

/** What a whole event does to an answer's lineage or terms. */
final class Editing {
  private Editing() {}

  /** The aggregate that an answer has after this event, unless the event does not suit it. */
  static Aggregate aggregateAfter(Solver solver, Event event) throws RejectedException {
    boolean replaces = event.op() == Event.Op.REPLACE;
    Aggregate kept = replaces ? Aggregate.ANY : solver.aggregate();
    Aggregate next = event.aggregate() == null ? kept : event.aggregate();
    if (!replaces && next != kept && solver.clauses().size() > 0) {
      throw new RejectedException(
          "aggregate: the answer is " + kept + ", not " + next + "; only op REPLACE changes that");
    }
    if (next == Aggregate.ANY && !event.terms().isEmpty()) {
      throw new RejectedException(
          "terms: expected none with aggregate ANY, which takes clauses;"
              + " for terms, send aggregate SUM, MIN or MAX");
    }
    if (next != Aggregate.ANY && !event.clauses().isEmpty()) {
      throw new RejectedException(
          "clauses: expected none with aggregate " + next + ", which takes terms");
    }
    return next;
  }

  /** For a solver of the right aggregate, and an event within the limits. */
  static void apply(Solver solver, Event event) {
    if (solver instanceof AggregateSolver aggregate) {
      Terms terms = aggregate.terms();
      switch (event.op()) {
        case ADD -> {
          terms.markExogenous(event.exogenous()); // first, or each clause would enter twice
          terms.add(event.terms());
        }
        case REMOVE -> terms.remove(event.terms());
        case REPLACE -> terms.replace(event.terms(), event.exogenous(), event.chances());
        case DELETE_FACTS -> terms.deleteFacts(event.facts());
      }
    } else {
      Lineage lineage = ((IncrementalSolver) solver).lineage();
      switch (event.op()) {
        case ADD -> lineage.add(event.clauses());
        case REMOVE -> lineage.remove(event.clauses());
        case REPLACE -> lineage.replace(event.clauses(), event.exogenous(), event.chances());
        case DELETE_FACTS -> lineage.deleteFacts(event.facts());
      }
    }
    if (event.op() != Event.Op.REPLACE) {
      mark(solver, event.exogenous(), event.chances());
    }
  }

  static void mark(Solver solver, List<String> exogenous, Map<String, Double> chances) {
    if (solver instanceof AggregateSolver aggregate) {
      aggregate.terms().markExogenous(exogenous);
    } else if (!exogenous.isEmpty()) {
      ((IncrementalSolver) solver).lineage().markExogenous(exogenous);
    }
    if (!chances.isEmpty()) {
      solver.setChances(chances);
    }
  }
}
