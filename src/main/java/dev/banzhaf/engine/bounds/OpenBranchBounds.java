package dev.banzhaf.engine.bounds;

import static dev.banzhaf.engine.bounds.Incidence.TINY;
import static dev.banzhaf.engine.bounds.Incidence.UP;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.CoreInput;
import dev.banzhaf.engine.work.Agenda;
import java.util.Arrays;

/**
 * Bounds each input's gain from a core's solved branches and its open branches.
 *
 * <p>A gain is the mean of the branches' local gains, weighted by their masses. The local gain is 1
 * / fails where the input is set absent, and -1 / holds where it is set present. Where it is free,
 * it lies from 0 to what its rows allow, or within what {@link WeitzRecursion} finds there.
 *
 * <p>Take any centre t. Then gain - t = (sum of mass * (local gain - t)) / (sum of mass), and each
 * term of the upper sum can be bounded alone. The centre is the gain over the solved branches, so
 * the terms are small. Masses are in units of the solved mass, so that doubles can hold them; an
 * overflow leaves an infinity or a NaN, and then no bound is given.
 *
 * <p>Say the solved branches have mass 1 and give t = 0.5, and one open branch has a mass of at
 * most 0.1 and a local gain from 0 to 2. Its term is from -0.05 to 0.15, so the gain is in [0.45,
 * 0.65].
 */
public final class OpenBranchBounds {
  private final CoreFormula formula;
  private final Incidence incidence;
  private final BranchSums<Interval> sums;
  private final Agenda agenda;
  private final long solvedMass;
  private final double[] centre;

  /** By input: the local gain where it is set absent, rounded up, and present, rounded down. */
  private final double[] absentGain;

  private final double[] presentGain;

  /** For each input: bounds on the sum of the terms, and the size of all that went into them. */
  private final double[] most;

  private final double[] least;
  private final double[] magnitude;

  /** In the branch at hand: each input's local gain, and bounds on the branch's mass. */
  private final double[] localLo;

  private final double[] localHi;
  private double massLo;
  private double massHi;

  private double totalLo = 1;
  private double totalHi;
  private int terms;

  /** For sums with some solved mass. */
  public OpenBranchBounds(
      CoreFormula formula, Incidence incidence, BranchSums<Interval> sums, Agenda agenda) {
    this.formula = formula;
    this.incidence = incidence;
    this.sums = sums;
    this.agenda = agenda;
    solvedMass = sums.fails().lo();
    totalHi = Real.overAsDouble(sums.fails().hi(), solvedMass, true);
    int inputs = formula.inputCount();
    centre = new double[inputs];
    absentGain = new double[inputs];
    presentGain = new double[inputs];
    most = new double[inputs];
    least = new double[inputs];
    magnitude = new double[inputs];
    localLo = new double[inputs];
    localHi = new double[inputs];
    agenda.each(inputs, 32, this::addSolved);
  }

  /** The upper bound on a mass, in units of the solved mass. */
  public double relative(long mass) {
    return Real.overAsDouble(mass, solvedMass, true);
  }

  private void addSolved(int input) {
    CoreInput node = formula.input(input);
    absentGain[input] = Real.overAsDouble(Real.ONE, node.fails().lo(), true);
    presentGain[input] = -Real.overAsDouble(Real.ONE, node.holds().lo(), true);
    Interval plus = sums.plus().get(input);
    Interval minus = input < formula.variables() ? sums.minus().get(input) : Interval.ZERO;
    double hi = relative(plus.hi()) - Real.overAsDouble(minus.lo(), solvedMass, false);
    double lo = Real.overAsDouble(plus.lo(), solvedMass, false) - relative(minus.hi());
    centre[input] = lo < TINY ? 0 : lo;
    most[input] = hi - centre[input];
    least[input] = lo - centre[input] * totalHi;
    magnitude[input] = Math.abs(hi) + Math.abs(lo) + centre[input] * totalHi;
  }

  /** Starts on an open branch, with the local gains that its rows allow. */
  public void begin(byte[] values, Interval mass) {
    massLo = Real.overAsDouble(mass.lo(), solvedMass, false);
    massLo = massLo < TINY ? 0 : massLo;
    massHi = Math.max(TINY, relative(mass.hi()));
    totalLo += massLo;
    totalHi += massHi;
    terms++;
    Arrays.fill(localLo, 0);
    Arrays.fill(localHi, 0);
    agenda.each(formula.rowCount(), r -> addRow(r, values));
    agenda.each(formula.variables(), v -> finishVariable(v, values[v]));
  }

  /**
   * In a world where no other row holds, a row's inputs hold with at most their own chances. So the
   * sum of those products over an input's rows bounds its loss, 1 - r.
   */
  private void addRow(int r, byte[] values) {
    int[] row = formula.row(r);
    double chance = UP;
    agenda.spend(row.length / 2);
    for (int v : row) {
      if (values[v] == 0) {
        return;
      }
      chance *= values[v] == 1 ? 1 : incidence.holdsHi[v];
    }
    chance = chance < TINY ? TINY : chance;
    int privateInput = formula.privateInput(r);
    if (privateInput != CoreFormula.NO_INPUT) {
      localHi[privateInput] = gainOf(privateInput, chance);
    }
    chance *= incidence.weightHi[r];
    for (int v : row) {
      localHi[v] = (localHi[v] + chance) * UP;
    }
    agenda.spend(1L + row.length / 2);
  }

  private void finishVariable(int v, byte value) {
    if (value == CoreFormula.FREE) {
      // The rows' chances have this variable's own as a factor.
      localHi[v] = localHi[v] == 0 ? 0 : gainOf(v, localHi[v] * -presentGain[v] * UP);
    } else {
      Interval chance = formula.of(v, value);
      double nearZero = Real.overAsDouble(Real.ONE, chance.hi(), false);
      localLo[v] = value == 0 ? nearZero : presentGain[v];
      localHi[v] = value == 0 ? absentGain[v] : -nearZero;
    }
  }

  /** The gain is loss / (1 - holds * loss), which is at most loss / (1 - loss) and 1 / fails. */
  private double gainOf(int input, double loss) {
    double gain = loss < 0.5 ? loss / (1 - loss) * UP : Double.POSITIVE_INFINITY;
    double cap = (loss < 1 ? loss * UP : 1) * absentGain[input];
    return gain < cap ? gain : cap;
  }

  /** Whether the input is free in the branch at hand, and in one of its rows. */
  public boolean isFreeInARow(int input) {
    return localLo[input] == 0 && localHi[input] > 0;
  }

  public void narrow(int input, Interval gain) {
    double lo = Real.toDouble(gain.lo(), false);
    localLo[input] = lo < TINY ? 0 : lo;
    localHi[input] = Math.min(localHi[input], Math.max(TINY, Real.toDouble(gain.hi(), true)));
  }

  /** Adds the branch at hand to an input's sums, and returns how much that widens them. */
  public double add(int input) {
    double above = localHi[input] - centre[input];
    double below = localLo[input] - centre[input];
    double hi = above * (above > 0 ? massHi : massLo);
    double lo = below * (below < 0 ? massHi : massLo);
    most[input] += hi;
    least[input] += lo;
    magnitude[input] += Math.abs(hi) + Math.abs(lo);
    return hi - lo;
  }

  /** Or the known bound, where doubles cannot hold the sums. */
  public Interval gain(int input, Interval known) {
    // Each branch adds a few roundings of 2^-53 to a sum, and the steps here a few more.
    double rounding = (terms + 8) * 0x1p-51;
    // The second term covers whatever has underflowed.
    double error = (magnitude[input] + centre[input]) * rounding + TINY * TINY;
    double above = most[input] + error;
    double below = least[input] - error;
    double small = totalLo * (1 - rounding);
    double large = totalHi * (1 + rounding);
    double hi = centre[input] + above / (above > 0 ? small : large);
    double lo = centre[input] + below / (below < 0 ? small : large);
    if (!Double.isFinite(hi + lo + large)) {
      return known;
    }
    // The quotient may have underflowed too.
    return Interval.of(
        Math.max(0, lo - centre[input] * rounding) * (1 - rounding),
        (hi + centre[input] * rounding) * (1 + rounding) + Double.MIN_NORMAL);
  }
}
