package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Fraction;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.CountedFormula;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.HashIndex;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * A random core with its true numbers. Every fifth has inputs whose chances round to 1, or lie
 * below the smallest double.
 */
public final class KnownCore {
  static final Fraction ONE = Fraction.of(BigInteger.ONE, 0);

  public final CountedFormula counted;
  public final CoreFormula formula;
  final Fraction none;
  final List<Fraction> gains = new ArrayList<>();
  final Incidence incidence;
  final boolean extreme;

  public KnownCore(int seed) {
    this(seed, seed % 5 == 0 ? List.of(1, 1, 2, 60, 400, 1_100) : List.of(1, 1, 1, 2, 3));
  }

  public KnownCore(int seed, List<Integer> sizes) {
    Random random = new Random(HashIndex.mix(seed));
    extreme = sizes.stream().anyMatch(size -> size > Real.FRACTION_BITS);
    counted =
        new CountedFormula(
            random,
            3 + random.nextInt(extreme ? 3 : 6),
            4 + random.nextInt(extreme ? 4 : 10),
            () -> sizes.get(random.nextInt(sizes.size())));
    formula = counted.formula;
    none = counted.none();
    for (int input = 0; input < formula.inputCount(); input++) {
      gains.add(counted.drop(input).over(none));
    }
    Agenda agenda = new Agenda();
    incidence = new Incidence(formula, agenda);
    agenda.runUntil(Long.MAX_VALUE);
  }

  public CoreBounds first() {
    List<CoreBounds> found = new ArrayList<>();
    Agenda.finish(agenda -> FirstBounds.of(formula, incidence, agenda, found::add));
    return found.get(0);
  }

  Interval gain(int input, int level) {
    List<Interval> found = new ArrayList<>();
    Agenda.finish(
        agenda -> new WeitzRecursion(formula, incidence, agenda).gain(input, level, found::add));
    return found.get(0);
  }

  public void check(CoreBounds bounds) {
    none.assertWithin(bounds.fails(), "the chance of failing");
    ONE.minus(none).assertWithin(bounds.holds(), "the chance of holding");
    for (int input = 0; input < gains.size(); input++) {
      gains.get(input).assertWithin(bounds.gains()[input], "the gain of " + input);
    }
  }
}
