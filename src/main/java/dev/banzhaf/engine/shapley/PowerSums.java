package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.StoredNumbers;
import dev.banzhaf.engine.ranking.AllPowers;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.work.Agenda;
import java.util.Arrays;

/**
 * Each fact's weighted sum of powers over some points, by its id. The parts that are known to a
 * higher precision are kept apart from the others.
 */
final class PowerSums {
  private final Interval[] coarse;
  private final Dyadic[] precise;

  /** At least what any fact has besides, from the points at which it was too small to list. */
  private long rest = Real.ZERO;

  /** For facts with ids below a limit. */
  PowerSums(int idLimit, Precision precision) {
    coarse = new Interval[idLimit];
    precise = new Dyadic[precision.equals(Precision.DOUBLES) ? 0 : idLimit];
    Arrays.fill(coarse, Interval.ZERO);
    Arrays.fill(precise, Dyadic.ZERO);
  }

  private PowerSums(Interval[] coarse, Dyadic[] precise) {
    this.coarse = coarse;
    this.precise = precise;
  }

  PowerSums copy() {
    PowerSums copy = new PowerSums(coarse.clone(), precise.clone());
    copy.rest = rest;
    return copy;
  }

  int idLimit() {
    return coarse.length;
  }

  /** Adds the powers in one point's tree that reach a floor. Complete for later steps. */
  void add(Grid grid, int point, Node root, long floor, Precision precision, Agenda agenda) {
    Interval weight = Interval.of(grid.weight(point), grid.weight(point));
    AllPowers powers = new AllPowers(root, floor, precision, agenda);
    agenda.each(
        powers.found(),
        fact -> {
          int id = fact.leaf().factId();
          Dyadic power = fact.precise();
          if (power == null) {
            coarse[id] = coarse[id].plus(fact.power().times(weight));
            agenda.spend(4);
          } else {
            grid.weigh(
                point,
                power,
                precision,
                agenda,
                part -> precise[id] = precise[id].plus(part, precision.bits()));
            agenda.spend(2L * power.cost());
          }
        });
    agenda.then(() -> rest = Real.plus(rest, Real.times(powers.rest(), weight.hi(), true), true));
  }

  Interval coarse(int fact) {
    return coarse[fact].plus(new Interval(Real.ZERO, rest));
  }

  /** Only above doubles. */
  Dyadic precise(int fact) {
    return precise[fact];
  }

  /** About its heap. */
  long bytes() {
    return 36L * coarse.length + Dyadic.OBJECT_BYTES * precise.length;
  }

  void write(ByteWriter out) {
    out.number(coarse.length).word(rest);
    for (int id = 0; id < coarse.length; id++) {
      StoredNumbers.write(coarse[id], out);
      if (precise.length > 0) {
        StoredNumbers.write(precise[id], out);
      }
    }
  }

  static PowerSums read(Precision precision, ByteReader in) {
    PowerSums sums = new PowerSums(in.count(), precision);
    sums.rest = in.word();
    for (int id = 0; id < sums.coarse.length; id++) {
      sums.coarse[id] = StoredNumbers.interval(in);
      if (sums.precise.length > 0) {
        sums.precise[id] = StoredNumbers.dyadic(in);
      }
    }
    return sums;
  }
}
