package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.StoredNumbers;
import dev.banzhaf.engine.elimination.DoubleTables;
import dev.banzhaf.engine.ranking.AllPowers;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.work.Agenda;
import java.util.Arrays;
import java.util.Collections;
import java.util.Objects;

/**
 * Each fact's weighted sum of powers over some points, by its id. Most parts are added up in
 * doubles. Those that are known to a higher precision are kept apart.
 */
final class PowerSums {
  /** By twice a fact's id: a lower bound, and after it an upper one, but for their rounding. */
  private final double[] coarse;

  /** Empty until there is such a part. */
  private Dyadic[] precise = {};

  /** How many points the doubles are sums over. */
  private int points;

  /** At least what any fact has besides, from the points at which it was too small to list. */
  private long rest = Real.ZERO;

  /** For facts with ids below a limit. */
  PowerSums(int idLimit) {
    coarse = new double[2 * idLimit];
  }

  PowerSums copy() {
    PowerSums copy = new PowerSums(idLimit());
    System.arraycopy(coarse, 0, copy.coarse, 0, coarse.length);
    copy.precise = precise.clone();
    copy.points = points;
    copy.rest = rest;
    return copy;
  }

  int idLimit() {
    return coarse.length / 2;
  }

  /**
   * Either bound may have been rounded twice, and by less than {@link DoubleTables#TINY} besides.
   */
  void add(int fact, double lo, double hi) {
    coarse[2 * fact] += lo;
    coarse[2 * fact + 1] += hi;
  }

  /** After the parts of one point, at which no other fact's power exceeds {@code others}. */
  void endPoint(double weight, long others) {
    points++;
    addRest(weight, others);
  }

  /** Adds the powers in one point's tree that reach a floor. Complete for later steps. */
  void add(Grid grid, int point, Node root, long floor, Precision precision, Agenda agenda) {
    double weight = grid.weight(point);
    AllPowers powers = new AllPowers(root, floor, precision, agenda);
    if (precision.equals(Precision.DOUBLES)) {
      agenda.each(
          powers.found(),
          fact -> {
            double lo = Real.toDouble(fact.power().lo(), false);
            add(fact.leaf().factId(), lo * weight, Real.toDouble(fact.power().hi(), true) * weight);
          });
      agenda.then(() -> endPoint(weight, powers.rest()));
      return;
    }
    if (!hasPrecise()) {
      precise = Collections.nCopies(idLimit(), Dyadic.ZERO).toArray(precise);
    }
    agenda.each(
        powers.found(),
        fact -> {
          int id = fact.leaf().factId();
          Dyadic power = Objects.requireNonNull(fact.precise());
          grid.weigh(
              point,
              power,
              precision,
              agenda,
              part -> precise[id] = precise[id].plus(part, precision.bits()));
          agenda.spend(2L * power.cost());
        });
    agenda.then(() -> addRest(weight, powers.rest()));
  }

  private void addRest(double weight, long others) {
    rest = Real.plus(rest, Real.times(others, Real.of(weight, 0, true), true), true);
  }

  Interval coarse(int fact) {
    double error = (points + 4) * 0x1p-52;
    double tiny = points * DoubleTables.TINY;
    long lo = Real.of(Math.max(0, coarse[2 * fact] * (1 - error) - tiny), 0, false);
    long hi = Real.of(coarse[2 * fact + 1] * (1 + error) + tiny, 0, true);
    return new Interval(lo, Real.plus(hi, rest, true));
  }

  boolean hasPrecise() {
    return precise.length > 0;
  }

  Dyadic precise(int fact) {
    return precise[fact];
  }

  /** About its heap. */
  long bytes() {
    return 8L * coarse.length + Dyadic.OBJECT_BYTES * precise.length;
  }

  void write(ByteWriter out) {
    out.number(idLimit()).number(points).word(rest).flag(hasPrecise());
    Arrays.stream(coarse).forEach(out::doubleWord);
    Arrays.stream(precise).forEach(sum -> StoredNumbers.write(sum, out));
  }

  static PowerSums read(ByteReader in) {
    PowerSums sums = new PowerSums(in.count());
    sums.points = in.integer();
    sums.rest = in.word();
    sums.precise = new Dyadic[in.flag() ? sums.idLimit() : 0];
    Arrays.setAll(sums.coarse, i -> in.doubleWord());
    Arrays.setAll(sums.precise, i -> StoredNumbers.dyadic(in));
    return sums;
  }
}
