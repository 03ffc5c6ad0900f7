package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.lineage.Term;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds a tree for a summand that has none, and reads it. If only rounding was in the way, the
 * tree is instead kept and set to work at a higher precision.
 */
final class FirstLook implements SumTask {
  /** The work in copying one fact of a clause to a tree's lineage. */
  private static final long COPY_UNITS = 12;

  private final Expansion expansion;
  private final Summand summand;
  private final SummandTree tree;
  private @Nullable Reading reading;

  FirstLook(Expansion expansion, Summand summand, SumContext context) {
    this.expansion = expansion;
    this.summand = summand;
    tree = new SummandTree(expansion.terms.facts());
    Agenda agenda = context.agenda();
    List<int[]> clauses = new ArrayList<>();
    Iterator<Term> terms = expansion.termsOf(summand);
    agenda.repeat(
        () -> {
          Term term = terms.next();
          clauses.addAll(expansion.clausesOf(summand, term));
          agenda.spend(8L * term.clauseCount());
          return terms.hasNext();
        });
    agenda.then(() -> grow(tree, clauses, context));
    if (summand.reading.basis() != Reading.Basis.SOLVED) {
      agenda.then(() -> tree.read(summand.reading, context, read -> reading = read));
    }
  }

  /** Adds clauses to a tree that belongs to a task, and takes them in. */
  static void grow(SummandTree tree, List<int[]> clauses, SumContext context) {
    Agenda agenda = context.agenda();
    agenda.each(
        clauses,
        clause -> {
          tree.add(clause);
          agenda.spend(COPY_UNITS * (1 + clause.length));
        });
    agenda.then(
        () -> {
          Rebuild.Batch batch = tree.waiting();
          Task rebuild = tree.rebuild(batch, context.forFirstLook(tree.clauseCount()));
          agenda.then(() -> tree.apply(rebuild.result(), batch.edits()));
        });
  }

  @Override
  public void commit() {
    WeightedSum sum = expansion.sum;
    sum.countSteps(tree.dTree().steps());
    if (reading != null) {
      expansion.setFromTree(summand, reading, tree);
      return;
    }
    // Under a smaller budget than the first time, it may have unsolved cores. A plan then sees to
    // it.
    if (tree.isSolved()) {
      tree.apply(new Change.Needs(Plan.nextPrecision(summand.reading, expansion.tuning)), 0);
    }
    sum.setTree(summand, tree);
    sum.setDue(summand, Summand.Due.READING);
  }
}
