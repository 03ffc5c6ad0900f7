package dev.banzhaf.engine;

import java.util.function.Consumer;

/**
 * A core's bounds in linear time.
 *
 * <p>Rows that share no input are independent, so the chance that none of them holds is an upper
 * bound on Q: the paper's iDNF L. Rows rise together, so by Harris's inequality Q is at least what
 * it would be if all were independent, which is never weaker than the paper's iDNF U.
 */
final class FirstBounds {
  private Interval apart = Interval.ONE;
  private Interval apartHolds = Interval.ZERO;
  private Interval all = Interval.ONE;
  private Interval allHolds = Interval.ZERO;
  private long noFacts = Real.ONE;

  private FirstBounds() {}

  static void of(
      CoreFormula formula, Incidence incidence, Agenda agenda, Consumer<CoreBounds> result) {
    FirstBounds sums = new FirstBounds();
    boolean[] taken = new boolean[formula.shared];
    agenda.each(
        formula.rows.length, i -> sums.add(formula, incidence.heaviestFirst[i], taken, agenda));
    Interval[] gains = new Interval[formula.inputs.length];
    WeitzRecursion ratios = new WeitzRecursion(formula, incidence, agenda);
    agenda.each(
        gains.length,
        i -> {
          sums.noFacts = Real.times(sums.noFacts, formula.inputs[i].fails.lo(), false);
          ratios.gain(i, 0, gain -> gains[i] = gain);
        });
    agenda.then(
        () -> {
          long least = Math.max(sums.all.lo(), sums.noFacts);
          Interval fails = new Interval(least, Math.min(Real.ONE, sums.apart.hi()));
          Interval holds =
              new Interval(sums.apartHolds.lo(), Math.min(Real.ONE, sums.allHolds.hi()));
          CoreBounds.of(formula.inputs, fails, holds, gains, false, agenda, result);
        });
  }

  private void add(CoreFormula formula, int r, boolean[] taken, Agenda agenda) {
    Interval holds = Interval.ONE;
    Interval fails = Interval.ZERO;
    boolean independent = true;
    for (int input : formula.inputsOf(r)) {
      fails = fails.plus(holds.times(formula.inputs[input].fails));
      holds = holds.times(formula.inputs[input].holds);
      independent &= input >= formula.shared || !taken[input];
    }
    allHolds = allHolds.plus(all.times(holds));
    all = all.times(fails);
    if (independent) {
      apartHolds = apartHolds.plus(apart.times(holds));
      apart = apart.times(fails);
      for (int variable : formula.rows[r]) {
        taken[variable] = true;
      }
    }
    agenda.spend(16 + 10L * formula.rows[r].length);
  }
}
