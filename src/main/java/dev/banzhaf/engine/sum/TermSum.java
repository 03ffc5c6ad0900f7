package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Decimals;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.arithmetic.Unit;
import dev.banzhaf.engine.lineage.Term;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * A sum's powers are those in each term, times its weight.
 *
 * <p>Most terms have one clause. With c facts, that gives each the chance of the other c - 1 as its
 * Banzhaf power, and 1 / c of the chance of all as its Shapley value. So it goes <em>directly</em>
 * into the totals, exactly, and is no summand.
 */
final class TermSum extends TermExpansion {
  /** The chances of a direct clause have at most this many bits, and so as many decimals. */
  private static final int DIRECT_BITS = 2_048;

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
      if (isDirect(clause)) {
        addDirectly(clause, term.weight(), 1);
        return;
      }
    } else if (summand == null) {
      List<int[]> both = terms.clausesOf(term);
      addDirectly(both.get(Arrays.equals(both.get(0), clause) ? 1 : 0), term.weight(), -1);
    }
    if (summand == null) {
      summand = sum.add(new Source.OneTerm(term.id()), term.weight(), Reading.UNKNOWN);
      summands.put(term.id(), summand);
    }
    sum.editClauses(summand, tree -> tree.add(clause));
    if (summand.tree == null && term.clauseCount() >= tuning.keptClauses()) {
      // From here on its first build outlasts further edits, as a plain lineage's does.
      SummandTree tree = sum.newTree();
      terms.clausesOf(term).forEach(tree::add);
      sum.setTree(summand, tree);
    }
  }

  @Override
  public void left(Term term, int[] clause) {
    touch(clause);
    Summand summand = summands.get(term.id());
    if (summand == null) {
      addDirectly(clause, term.weight(), -1);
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
      addDirectly(clause, old, -1);
      addDirectly(clause, term.weight(), 1);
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
        addDirectly(terms.clausesOf(term).get(0), term.weight(), 1);
      }
    }
    super.adopt(loaded);
  }

  @Override
  Iterator<Term> termsOf(Summand summand) {
    return List.of(termOf(summand)).iterator();
  }

  private Term termOf(Summand summand) {
    return terms.get(((Source.OneTerm) summand.source).id());
  }

  private boolean isDirect(int[] clause) {
    long bits = 0;
    for (int fact : clause) {
      bits += terms.facts().chanceOf(fact).bits();
    }
    return bits <= DIRECT_BITS
        && (clause.length <= tuning.directFacts() || (sum.isShapley() && bits == 0));
  }

  /** With a sign of -1 it takes out what it once added. */
  private void addDirectly(int[] clause, BigDecimal weight, int sign) {
    Dyadic all = Dyadic.ONE;
    int never = 0;
    Chance[] chances = new Chance[clause.length];
    for (int i = 0; i < clause.length; i++) {
      chances[i] = terms.facts().chanceOf(clause[i]);
      never += chances[i].holds().isZero() ? 1 : 0;
      all = chances[i].holds().isZero() ? all : all.times(chances[i].exact(), Dyadic.EXACT);
    }
    Signed part = null;
    for (int i = 0; i < clause.length; i++) {
      boolean absent = chances[i].holds().isZero();
      if (never > (absent && !sum.isShapley() ? 1 : 0)) {
        continue;
      }
      if (part == null || (!sum.isShapley() && !chances[i].equals(chances[i - 1]))) {
        Signed power =
            sum.isShapley()
                ? Unit.shapleyOver(clause.length).times(Decimals.exactly(all))
                : others(all, absent ? Dyadic.ONE : chances[i].exact());
        part = power.times(weight);
      }
      sum.totals().add(clause[i], part, sign);
    }
  }

  /** A product of chances without one of its factors. */
  private static Signed others(Dyadic all, Dyadic own) {
    return Unit.ONE.of(Dyadic.exactly(all.lo().divide(own.lo()), all.exponent() - own.exponent()));
  }
}
