package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.CoreInput;
import dev.banzhaf.engine.work.Agenda;
import java.util.function.IntUnaryOperator;

/**
 * A formula laid out for {@link WeitzRecursion}: each variable's rows, heaviest first, each row's
 * variables, busiest first, and the chances as doubles. Those orders narrow the bounds fastest, and
 * any order would be sound.
 *
 * <p>An <em>entry</em> is a variable as its row lists it, and a <em>use</em> is a row as its
 * variable lists it. The arrays are open to this package for the sake of its inner loops, and only
 * for reading.
 */
public final class Incidence {
  /**
   * Chances below this are taken as 0 or as this, whichever is safe, so that nothing underflows.
   */
  static final double TINY = 1e-100;

  /** Pads a result by 16 times the error of one rounding, to cover those of a short expression. */
  static final double UP = 1 + 0x1p-49;

  static final double DOWN = 1 - 0x1p-49;

  /**
   * Rows and variables are sorted only roughly, into this many classes, which takes linear time.
   */
  private static final int CLASSES = 64;

  /** The rounds of {@link #improveGuess}. */
  private static final int SWEEPS = 4;

  /** Row r has the entries from {@code rowStart[r]} to {@code rowStart[r + 1]}. */
  final int[] rowStart;

  /** By entry: its variable, and the row's place among that variable's uses. */
  int[] variable = {};

  int[] place = {};

  /** Variable v has the uses from {@code useStart[v]} to {@code useStart[v + 1]}. */
  final int[] useStart;

  int[] useRow = {};

  final int[] heaviestFirst;
  final int[] busiestFirst;

  /** The row of each private input, by its number less the variables. */
  final int[] rowOf;

  final double[] weightLo;
  final double[] weightHi;
  final double[] holdsHi;

  /** Each variable's odds against: its chance of failing over that of holding. */
  final double[] againstLo;

  final double[] againstHi;

  /** A guess at each variable's chance in a world where no row holds. It only steers the work. */
  final double[] guess;

  private final CoreFormula formula;
  private final Agenda agenda;

  public Incidence(CoreFormula formula, Agenda agenda) {
    this.formula = formula;
    this.agenda = agenda;
    int rows = formula.rowCount();
    int variables = formula.variables();
    rowStart = new int[rows + 1];
    useStart = new int[variables + 1];
    heaviestFirst = new int[rows];
    busiestFirst = new int[variables];
    rowOf = new int[formula.inputCount() - variables];
    weightLo = new double[rows];
    weightHi = new double[rows];
    holdsHi = new double[variables];
    againstLo = new double[variables];
    againstHi = new double[variables];
    guess = new double[variables];
    agenda.each(variables, 12, this::readVariable);
    agenda.each(rows, this::readRow);
    agenda.each(variables, v -> useStart[v + 1] += useStart[v]);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      improveGuess();
    }
    sortByClass(heaviestFirst, r -> -Math.getExponent(squared(chance(r, holdsHi))));
    sortByClass(busiestFirst, v -> CLASSES - Math.getExponent(squared(squared(degree(v)))));
    agenda.then(this::link);
  }

  int degree(int v) {
    return useStart[v + 1] - useStart[v];
  }

  private static double squared(double x) {
    return x * x;
  }

  private void readVariable(int v) {
    CoreInput input = formula.input(v);
    holdsHi[v] = Math.max(TINY, Real.toDouble(input.holds().hi(), true)) * UP;
    // A variable of chance 0 or 1 is set from the start, so its odds only steer.
    boolean set = input.holds().isZero() || input.fails().isZero();
    againstLo[v] = set ? 1 : Real.overAsDouble(input.fails().lo(), input.holds().hi(), false);
    againstHi[v] = set ? 1 : Real.overAsDouble(input.fails().hi(), input.holds().lo(), true);
    guess[v] = holdsHi[v] / 2;
  }

  private void readRow(int r) {
    rowStart[r + 1] = rowStart[r] + formula.row(r).length;
    for (int v : formula.row(r)) {
      useStart[v + 1]++;
    }
    weightLo[r] = Real.toDouble(formula.weight(r).lo(), false);
    weightHi[r] = Math.max(TINY, Real.toDouble(formula.weight(r).hi(), true));
    if (formula.hasPrivateInput(r)) {
      rowOf[formula.privateInput(r) - formula.variables()] = r;
    }
    agenda.spend(4L + formula.row(r).length);
  }

  private double chance(int r, double[] chances) {
    double chance = weightHi[r];
    for (int v : formula.row(r)) {
      chance *= chances[v];
    }
    agenda.spend(formula.row(r).length);
    return chance;
  }

  /** One damped step of the mean-field equations. */
  private void improveGuess() {
    double[] ratio = new double[guess.length];
    agenda.each(guess.length, v -> ratio[v] = 1);
    agenda.each(formula.rowCount(), r -> weighRow(r, ratio));
    agenda.each(
        guess.length, 2, v -> damp(v, Math.max(TINY, ratio[v] / (ratio[v] + againstHi[v]))));
  }

  /** Each of the row's variables is less likely for it, but by a factor of 100 at most. */
  private void weighRow(int r, double[] ratio) {
    double chance = chance(r, guess);
    for (int v : formula.row(r)) {
      ratio[v] *= Math.max(0.01, 1 - chance / guess[v]);
    }
    agenda.spend(formula.row(r).length);
  }

  /** A guess that falls keeps a little of its old value, which damps the swing between sweeps. */
  private void damp(int v, double next) {
    guess[v] = next < guess[v] ? (3 * next + guess[v] / 4) / 3.25 : next;
  }

  /** A counting sort of the numbers below the array's length. */
  private void sortByClass(int[] sorted, IntUnaryOperator classOf) {
    int[] classes = new int[sorted.length];
    int[] starts = new int[CLASSES + 1];
    agenda.each(
        sorted.length,
        i -> {
          classes[i] = Math.max(0, Math.min(CLASSES - 1, classOf.applyAsInt(i)));
          starts[classes[i] + 1]++;
        });
    agenda.each(CLASSES, c -> starts[c + 1] += starts[c]);
    agenda.each(sorted.length, i -> sorted[starts[classes[i]]++] = i);
  }

  private void link() {
    int entries = rowStart[formula.rowCount()];
    variable = new int[entries];
    place = new int[entries];
    useRow = new int[entries];
    int[] uses = new int[formula.variables()];
    int[] filled = new int[formula.rowCount()];
    agenda.each(heaviestFirst.length, i -> addUses(heaviestFirst[i], uses));
    agenda.each(busiestFirst.length, 4, i -> addEntries(busiestFirst[i], filled));
  }

  private void addUses(int r, int[] uses) {
    for (int v : formula.row(r)) {
      useRow[useStart[v] + uses[v]++] = r;
    }
    agenda.spend(formula.row(r).length);
  }

  private void addEntries(int v, int[] filled) {
    agenda.each(
        degree(v),
        use -> {
          int r = useRow[useStart[v] + use];
          variable[rowStart[r] + filled[r]] = v;
          place[rowStart[r] + filled[r]++] = use;
        });
  }
}
