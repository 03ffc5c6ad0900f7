package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.Decimals;
import dev.banzhaf.engine.arithmetic.DoubleInterval;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * A maximum's clauses, from the greatest weight down, in <em>stages</em>. Each level ends one, and
 * gains with the step from its weight down to the next. The last gains or loses with its own
 * weight. Steps are divided by a power of ten, so that they add up to 1 at most.
 */
public final class Stages {
  /** A level that multiplies the clauses by this is cut, so that a pass can stop inside it. */
  private static final int GROWTH = 4;

  private static final int FEW_CLAUSES = 64;

  /** How many clauses have come at its end, and their lengths together. */
  private record Stage(BigDecimal weight, int end, long entries) {}

  private final IntToDoubleFunction chances;
  private final Agenda agenda;
  private final List<int[]> clauses = new ArrayList<>();
  private final List<Stage> stages = new ArrayList<>();
  private final Decimals decimals = new Decimals();
  private double[] steps = {};
  private long entries;
  private int factLimit;
  private int exponent;

  /** The chances are by fact. */
  public Stages(IntToDoubleFunction chances, Agenda agenda) {
    this.chances = chances;
    this.agenda = agenda;
  }

  /** Terms come by falling weight. */
  public void add(BigDecimal weight, List<int[]> own) {
    agenda.each(own, clause -> agenda.spend(append(clause, weight)));
    agenda.spend(8);
  }

  /** Once all terms have come, with one clause or more. It is then complete for later steps. */
  public void close() {
    BigDecimal range = top().abs().add(least().abs());
    exponent = range.signum() == 0 ? 0 : range.precision() - range.scale();
    steps = new double[size()];
    agenda.each(size(), 16, i -> steps[i] = scaled(weight(i).subtract(weight(i + 1))));
  }

  /** Above the number of every fact in a clause. */
  public int factLimit() {
    return factLimit;
  }

  double chance(int fact) {
    return chances.applyAsDouble(fact);
  }

  int size() {
    return stages.size();
  }

  /** How many clauses the first stages have. */
  int end(int count) {
    return stages.get(count - 1).end;
  }

  List<int[]> clauses(int count) {
    return clauses.subList(0, end(count));
  }

  long entries(int count) {
    return stages.get(count - 1).entries;
  }

  double step(int stage) {
    return steps[stage];
  }

  boolean hasLoss() {
    return least().signum() < 0;
  }

  double loss() {
    return scaled(least().negate());
  }

  /** The power of a fact that is not common: its gain less its loss, times a chance. */
  Signed net(DoubleInterval gain, DoubleInterval loss, Interval factor) {
    double lower = gain.lo() - loss.hi();
    double upper = gain.hi() - loss.lo();
    return new Signed(
        unscaled(loss.hi() == 0 ? lower : Math.nextDown(lower), factor, false),
        unscaled(Math.nextUp(upper), factor, true));
  }

  /**
   * That of a common fact, from sums of Q. A level holds but for Q, and the steps add up to the
   * greatest weight, which counts with {@code part}. Where Q is small, this way nothing cancels.
   */
  Signed netOfCommon(
      DoubleInterval part, DoubleInterval gain, DoubleInterval loss, Interval factor) {
    DoubleInterval top = DoubleInterval.around(scaled(top().abs()), 2).times(part);
    return top().signum() < 0
        ? net(loss, gain.plus(top), factor)
        : net(loss.plus(top), gain, factor);
  }

  private int append(int[] clause, BigDecimal weight) {
    int count = size();
    int full = GROWTH * Math.max(FEW_CLAUSES, count < 2 ? 0 : end(count - 1));
    if (count > 0 && least().compareTo(weight) == 0 && clauses.size() < full) {
      stages.remove(count - 1);
    }
    clauses.add(clause);
    entries += clause.length;
    stages.add(new Stage(weight, clauses.size(), entries));
    for (int fact : clause) {
      factLimit = Math.max(factLimit, fact + 1);
    }
    return 8 + clause.length;
  }

  private BigDecimal top() {
    return weight(0);
  }

  private BigDecimal least() {
    return weight(size() - 1);
  }

  /** Past the last stage, where its gain ends. */
  private BigDecimal weight(int stage) {
    return stage < size() ? stages.get(stage).weight : least().min(BigDecimal.ZERO);
  }

  private double scaled(BigDecimal step) {
    return step.scaleByPowerOfTen(-exponent).doubleValue();
  }

  /** One end of a product whose truth is from -1 to 1. */
  private BigDecimal unscaled(double end, Interval factor, boolean up) {
    if (end < 0) {
      return unscaled(-end, factor, !up).negate();
    }
    long product = Real.times(Real.of(end, 0, up), up ? factor.hi() : factor.lo(), up);
    return decimals.of(Math.min(Real.ONE, product), up).scaleByPowerOfTen(exponent);
  }
}
