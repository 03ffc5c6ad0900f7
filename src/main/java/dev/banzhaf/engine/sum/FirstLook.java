package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.lineage.Term;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds a tree for a summand that has none, and reads it. If only rounding was in the way, the
 * tree is instead kept and set to work at a higher precision.
 */
final class FirstLook implements SumTask {
  /** The work in copying one fact of a clause to a tree's lineage. */
  private static final long COPY_UNITS = 12;

  private final TermExpansion expansion;
  private final Summand summand;
  private final SummandTree tree;
  private @Nullable Reading reading;

  FirstLook(TermExpansion expansion, Summand summand, SumContext context) {
    this.expansion = expansion;
    this.summand = summand;
    tree = expansion.sum.newTree();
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
      read(tree, summand.reading, context, read -> reading = read);
    }
  }

  /** Reads a tree that belongs to a task, once it has grown. */
  static void read(SummandTree tree, Reading known, SumContext context, Consumer<Reading> result) {
    context.agenda().then(() -> tree.begin(context.ruleBits(), context.forTree()));
    context.agenda().then(() -> tree.read(known, context.forTree(), result));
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
        () -> agenda.then(tree.rebuild(tree.waiting(), context.forFirstLook(tree.clauseCount()))));
  }

  @Override
  public void commit() {
    WeightedSum sum = expansion.sum;
    sum.countSteps(tree.steps());
    if (reading != null) {
      expansion.setFromTree(summand, reading, tree);
      return;
    }
    // Under a smaller budget than the first time, it may have unsolved cores. A plan then sees to
    // it.
    if (tree.isSolved() || sum.isShapley()) {
      tree.apply(new Change.Needs(Plan.nextPrecision(summand.reading, expansion)), 0);
    }
    sum.setTree(summand, tree);
    sum.setDue(summand, Summand.Due.READING);
  }
}
