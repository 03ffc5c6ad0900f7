package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.work.Agenda;
import java.util.function.Consumer;

/**
 * A core's bounds in linear time.
 *
 * <p>Dropping rows can only raise Q, and rows that share no input are independent. So the chance
 * that none of some disjoint rows holds is an upper bound on Q: the paper's iDNF L. Rows rise
 * together as facts are added, so by Harris's inequality (1960) Q is at least what it would be if
 * all were independent, which is never weaker than the paper's iDNF U.
 *
 * <p>In {@code x y | y z} that gives 9/16 &le; Q &le; 3/4, and Q is 5/8. The gains come from {@link
 * WeitzRecursion} cut off at once, which is the same inequality again.
 */
public final class FirstBounds {
  private final CoreFormula formula;
  private final boolean[] taken;
  private Independent disjointRows = Independent.NONE;
  private Independent allRows = Independent.NONE;

  /** The chance that every input fails: a bound on Q that is never 0. */
  private long allInputsFail = Real.ONE;

  /** The chances of an OR of rows, were they independent. */
  private record Independent(Interval holds, Interval fails) {
    static final Independent NONE = new Independent(Interval.ZERO, Interval.ONE);

    Independent or(Interval rowHolds, Interval rowFails) {
      return new Independent(holds.plus(fails.times(rowHolds)), fails.times(rowFails));
    }
  }

  private FirstBounds(CoreFormula formula) {
    this.formula = formula;
    taken = new boolean[formula.variables()];
  }

  public static void of(
      CoreFormula formula, Incidence incidence, Agenda agenda, Consumer<CoreBounds> result) {
    FirstBounds first = new FirstBounds(formula);
    agenda.each(formula.rowCount(), i -> first.addRow(incidence.heaviestFirst[i], agenda));
    Interval[] gains = new Interval[formula.inputCount()];
    WeitzRecursion weitz = new WeitzRecursion(formula, incidence, agenda);
    agenda.each(
        gains.length,
        i -> {
          first.allInputsFail = Real.times(first.allInputsFail, formula.of(i, 0).lo(), false);
          weitz.gain(i, 0, gain -> gains[i] = gain);
        });
    agenda.then(() -> result.accept(first.bounds(gains)));
  }

  private void addRow(int r, Agenda agenda) {
    Interval holds = Interval.ONE;
    Interval fails = Interval.ZERO;
    boolean disjoint = true;
    for (int input : formula.inputsOf(r)) {
      fails = fails.plus(holds.times(formula.of(input, 0)));
      holds = holds.times(formula.of(input, 1));
      disjoint &= input >= formula.variables() || !taken[input];
    }
    allRows = allRows.or(holds, fails);
    if (disjoint) {
      disjointRows = disjointRows.or(holds, fails);
      for (int variable : formula.row(r)) {
        taken[variable] = true;
      }
    }
    agenda.spend(16 + 10L * formula.row(r).length);
  }

  private CoreBounds bounds(Interval[] gains) {
    long least = Math.max(allRows.fails.lo(), allInputsFail);
    Interval fails = new Interval(least, Math.min(Real.ONE, disjointRows.fails.hi()));
    Interval holds = new Interval(disjointRows.holds.lo(), Math.min(Real.ONE, allRows.holds.hi()));
    return CoreBounds.of(fails, holds, gains, false);
  }
}
