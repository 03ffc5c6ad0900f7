package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.lineage.Term;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.reading.SummandTree;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/** The expansion of an aggregate, which follows its terms as they change. */
public abstract sealed class TermExpansion extends Expansion implements Terms.Observer
    permits TermSum, Levels {
  final Terms terms;
  private boolean edited;

  TermExpansion(Terms terms, boolean shapley, SumTuning tuning) {
    super(
        new WeightedSum(terms.facts(), shapley, () -> SummandTree.of(terms.facts(), shapley)),
        terms.clauses(),
        tuning);
    this.terms = terms;
  }

  /** Of the sum of the weights of the terms that hold. */
  public static TermExpansion ofSum(Terms terms, boolean shapley, SumTuning tuning) {
    return new TermSum(terms, shapley, tuning);
  }

  /** Of the greatest of those weights, or the least. */
  public static TermExpansion ofExtreme(
      boolean greatest, Terms terms, boolean shapley, SumTuning tuning) {
    return new Levels(greatest, terms, shapley, tuning);
  }

  /** The aggregate with every fact present. */
  public abstract BigDecimal result();

  /** The terms whose clauses a summand of one lineage has. */
  abstract Iterator<Term> termsOf(Summand summand);

  /** A term's clauses as they are in a summand. */
  final List<int[]> clausesOf(Summand summand, Term term) {
    List<int[]> own = terms.clausesOf(term);
    return summand.source instanceof Source.Cover cover
        ? own.stream().map(cover::cut).toList()
        : own;
  }

  /** The work that is due on a summand with no tree. */
  SumTask withoutTree(Summand summand, SumContext context) {
    return new FirstLook(this, summand, context);
  }

  @Override
  public final SumTask work(Summand summand, Rebuild.Batch batch, SumContext context) {
    return summand.tree == null
        ? withoutTree(summand, context)
        : super.work(summand, batch, context);
  }

  @Override
  void adopt(List<Summand> loaded) {
    for (Summand summand : loaded) {
      if (summand.tree != null && !(summand.source instanceof Source.Span)) {
        List<int[]> own = new ArrayList<>();
        termsOf(summand).forEachRemaining(term -> own.addAll(clausesOf(summand, term)));
        summand.tree.countRepeats(own);
      }
    }
  }

  @Override
  final void greatestWeight(Agenda agenda, Consumer<BigDecimal> result) {
    BigDecimal[] weight = {BigDecimal.ZERO};
    agenda.each(terms.all(), term -> weight[0] = weight[0].max(term.weight().abs()));
    agenda.then(() -> result.accept(weight[0]));
  }

  @Override
  public void edited() {
    edited = true;
  }

  @Override
  public final boolean takeEdited() {
    boolean was = edited;
    edited = false;
    return was;
  }
}
