package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Decimals;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.lineage.Term;
import dev.banzhaf.engine.lineage.Terms;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * A sum's powers are those in each term, times its weight.
 *
 * <p>Most terms have one clause. With c facts, that gives each the power 1 / 2^(c-1), so it goes
 * <em>directly</em> into the totals and is no summand.
 */
final class TermSum extends Expansion {
  /** By term id. Only looked up, so its hash order reaches nothing. */
  private final Map<Integer, Summand> summands = new HashMap<>();

  private BigDecimal result = BigDecimal.ZERO;

  TermSum(Terms terms, boolean shapley, SumTuning tuning) {
    super(terms, shapley, tuning);
  }

  @Override
  public BigDecimal result() {
    return result;
  }

  @Override
  public void entered(Term term, int[] clause) {
    touch(clause);
    Summand summand = summands.get(term.id());
    if (term.clauseCount() == 1) {
      result = result.add(term.weight());
      if (clause.length <= tuning.directFacts()) {
        addDirectly(clause, term.weight());
        return;
      }
    } else if (summand == null) {
      List<int[]> both = terms.clausesOf(term);
      addDirectly(both.get(Arrays.equals(both.get(0), clause) ? 1 : 0), term.weight().negate());
    }
    if (summand == null) {
      summand = sum.add(new Source.OneTerm(term.id()), term.weight(), Reading.UNKNOWN);
      summands.put(term.id(), summand);
    }
    sum.editClauses(summand, tree -> tree.add(clause));
    if (summand.tree == null && term.clauseCount() >= tuning.keptClauses()) {
      // From here on its first build outlasts further edits, as a plain lineage's does.
      SummandTree tree = new SummandTree(terms.facts());
      terms.clausesOf(term).forEach(tree::add);
      sum.setTree(summand, tree);
    }
  }

  @Override
  public void left(Term term, int[] clause) {
    touch(clause);
    Summand summand = summands.get(term.id());
    if (summand == null) {
      addDirectly(clause, term.weight().negate());
    } else if (term.clauseCount() == 0) {
      summands.remove(term.id());
      sum.remove(summand);
    } else {
      sum.editClauses(summand, tree -> tree.remove(clause));
    }
    if (term.clauseCount() == 0) {
      result = result.subtract(term.weight());
    }
  }

  @Override
  public void reweighed(Term term, BigDecimal old) {
    result = result.subtract(old).add(term.weight());
    Summand summand = summands.get(term.id());
    if (summand == null) {
      int[] clause = terms.clausesOf(term).get(0);
      addDirectly(clause, old.negate());
      addDirectly(clause, term.weight());
    } else {
      sum.setCoefficient(summand, term.weight());
    }
  }

  @Override
  void adopt(List<Summand> loaded) {
    loaded.forEach(summand -> summands.put(termOf(summand).id(), summand));
    for (Term term : terms.all()) {
      result = result.add(term.weight());
      if (!summands.containsKey(term.id())) {
        addDirectly(terms.clausesOf(term).get(0), term.weight());
      }
    }
  }

  @Override
  Iterator<Term> termsOf(Summand summand) {
    return List.of(termOf(summand)).iterator();
  }

  private Term termOf(Summand summand) {
    return terms.get(((Source.OneTerm) summand.source).id());
  }

  private void addDirectly(int[] clause, BigDecimal weight) {
    BigDecimal power = Decimals.exactly(Dyadic.exactly(BigInteger.ONE, 1L - clause.length));
    Signed part = Signed.exactly(weight.multiply(power));
    for (int fact : clause) {
      sum.totals().add(fact, part, 1);
    }
  }
}
