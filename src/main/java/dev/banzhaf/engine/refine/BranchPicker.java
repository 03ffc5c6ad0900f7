package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Steers the search of a core: how deep to probe within each open branch, and which branches to
 * solve next. It proves nothing, so a poor guess here costs time and never a bound.
 *
 * <p>A branch's score is the most that it widens any wanted target, relative to the target's size.
 */
final class BranchPicker {
  /** Probes within the open branches may take this part of all the search's work so far. */
  private static final double PROBE_PART = 0.06;

  private static final int MAX_PROBE_LEVEL = 24;

  /** A gain is guessed at its lower bound, but at no less than its upper bound over this. */
  private static final double GUESS_SPREAD = 64;

  /**
   * A turn takes at least one in this many open branches, so that bounding is a small part of it.
   */
  private static final int TURN_DIVISOR = 6;

  /** It takes about as many again, of those whose log2 score is within this of the best. */
  private static final double CLOSE_SCORE = 2;

  private record Open(int branch, double log2Score) {}

  private final Refinement refinement;
  private final Agenda agenda;
  private final List<Open> open = new ArrayList<>();
  private final IntList due = new IntList();

  /** By target: one over its guessed size if it is wanted, and else 0. */
  private final double[] weights;

  private long openMass;
  private double score;

  /** The probes so far, with a guess to start from: their work, and their sensitivities' sum. */
  private double probeUnits = 8;

  private double probeSensitivity = 1;

  BranchPicker(Refinement refinement, Agenda agenda) {
    this.refinement = refinement;
    this.agenda = agenda;
    weights = new double[refinement.probes().levels().length];
  }

  /** Until it is scored, a branch counts by its mass. */
  void addOpen(int branch, Interval mass) {
    openMass = Real.plus(openMass, mass.hi(), true);
    open.add(new Open(branch, Real.log2(mass.hi())));
  }

  /** Q counts as 1, since its widening is given as a part of the solved mass. */
  void want(int target, Interval[] gains) {
    Interval size = target < gains.length ? gains[target] : Interval.ONE;
    double least = Real.toDouble(size.hi(), true) / GUESS_SPREAD;
    weights[target] = 1 / Math.max(Real.toDouble(size.lo(), true), least);
  }

  boolean isWanted(int target) {
    return weights[target] > 0;
  }

  int openCount() {
    return open.size();
  }

  int openBranch(int place) {
    return open.get(place).branch;
  }

  /** A branch gets work by its mass. The probes so far say what sensitivity that buys. */
  int probeLevel(Interval mass) {
    double part = Real.overAsDouble(mass.hi(), openMass, false);
    double units = PROBE_PART * refinement.search().work() * part;
    double perTarget = units / Math.max(1, refinement.wanted().length);
    return Math.min(MAX_PROBE_LEVEL, Math.getExponent(perTarget * probeSensitivity / probeUnits));
  }

  void noteProbe(int level, long units) {
    probeUnits += (double) units;
    probeSensitivity += 1 << level;
  }

  /** Starts on a branch's score, with how much it widens one target. */
  void beginScore(int target, double widening) {
    score = weights[target] * widening;
  }

  /** Leaves out a NaN, which an overflow gives. */
  void addToScore(int target, double widening) {
    score = widening * weights[target] > score ? widening * weights[target] : score;
  }

  void endScore(int place) {
    long real = Real.of(Math.min(score, Double.MAX_VALUE), 0, true);
    open.set(place, new Open(openBranch(place), Real.log2(real)));
  }

  /** The branches for the next turn, the most needed last. */
  IntList pick() {
    agenda.sort(open, Comparator.comparingDouble(Open::log2Score).reversed());
    agenda.then(
        () -> {
          int least = Math.min(open.size(), 1 + open.size() / TURN_DIVISOR);
          int most = Math.min(open.size(), 2 * least + 4);
          int[] count = {least - 1};
          agenda.repeat(() -> ++count[0] < most && isClose(count[0]));
          agenda.then(() -> agenda.eachBackward(count[0], place -> due.add(openBranch(place))));
        });
    return due;
  }

  private boolean isClose(int place) {
    return open.get(place).log2Score > open.get(0).log2Score - CLOSE_SCORE;
  }
}
