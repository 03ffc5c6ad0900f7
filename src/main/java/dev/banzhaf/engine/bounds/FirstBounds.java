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
 *
 * <p>Chances of 0 and 1 prove some gains to be 0: that of an input whose rows can never hold even
 * with it, and of one that is missing from a row that is sure to hold.
 */
public final class FirstBounds {
  private final CoreFormula formula;
  private final boolean[] taken;
  private Independent disjointRows = Independent.NONE;
  private Independent allRows = Independent.NONE;

  /** The chance that every input fails: a bound on Q that is never 0. */
  private long allInputsFail = Real.ONE;

  /** By input: whether one of its rows can hold with it, and how many are sure to. */
  private final boolean[] possible;

  private final int[] sureWith;
  private int sureRows;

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
    possible = new boolean[formula.inputCount()];
    sureWith = new int[formula.inputCount()];
  }

  public static void of(
      CoreFormula formula, Incidence incidence, Agenda agenda, Consumer<CoreBounds> result) {
    FirstBounds first = new FirstBounds(formula);
    agenda.each(formula.rowCount(), i -> first.addRow(incidence.heaviestFirst[i], agenda));
    Interval[] gains = new Interval[formula.inputCount()];
    WeitzRecursion weitz = new WeitzRecursion(formula, incidence, agenda);
    if (formula.isEven()) {
      agenda.each(
          gains.length,
          i -> {
            first.addInput(i);
            weitz.gain(i, 0, gain -> gains[i] = gain);
          });
    } else {
      agenda.each(gains.length, first::addInput);
      agenda.each(gains.length, i -> first.gain(i, weitz, gain -> gains[i] = gain));
    }
    agenda.then(() -> result.accept(first.bounds(gains)));
  }

  private void addInput(int input) {
    allInputsFail = Real.times(allInputsFail, formula.of(input, 0).lo(), false);
  }

  private long leastFails() {
    return Math.max(allRows.fails.lo(), allInputsFail);
  }

  /** A drop is at most 1. */
  private void gain(int input, WeitzRecursion weitz, Consumer<Interval> result) {
    if (!possible[input] || sureWith[input] < sureRows) {
      result.accept(Interval.ZERO);
    } else if (leastFails() < CoreBounds.LEAST_SCALE) {
      result.accept(Interval.CHANCE);
    } else {
      Interval most = new Interval(Real.ZERO, Real.over(Real.ONE, leastFails(), true));
      weitz.gain(input, 0, gain -> result.accept(gain.meet(most)));
    }
  }

  private void addRow(int r, Agenda agenda) {
    Interval holds = Interval.ONE;
    Interval fails = Interval.ZERO;
    boolean disjoint = true;
    int never = 0;
    int[] inputs = formula.inputsOf(r);
    for (int input : inputs) {
      never += formula.of(input, 1).isZero() ? 1 : 0;
      fails = fails.plus(holds.times(formula.of(input, 0)));
      holds = holds.times(formula.of(input, 1));
      disjoint &= input >= formula.variables() || !taken[input];
    }
    sureRows += fails.isZero() ? 1 : 0;
    for (int input : inputs) {
      possible[input] |= never == 0 || (never == 1 && formula.of(input, 1).isZero());
      sureWith[input] += fails.isZero() ? 1 : 0;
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
    long most = sureRows > 0 ? Real.ZERO : Math.min(Real.ONE, disjointRows.fails.hi());
    Interval fails = new Interval(leastFails(), most);
    Interval holds = new Interval(disjointRows.holds.lo(), Math.min(Real.ONE, allRows.holds.hi()));
    boolean constant = CoreBounds.of(fails, holds, gains, false).isConstant();
    return CoreBounds.of(fails, holds, gains, constant);
  }
}
