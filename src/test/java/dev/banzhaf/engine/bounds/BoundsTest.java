package dev.banzhaf.engine.bounds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.arithmetic.Fraction;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each way to bound a core, alone, so that a tighter one cannot hide its fault. */
class BoundsTest {

  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void firstBoundsHoldTheTruthAndExcludeAChanceOfZero(int seed) {
    KnownCore known = new KnownCore(seed);
    CoreBounds bounds = known.first();
    known.check(bounds);
    assertThat(bounds.fails().lo()).isPositive();
    assertThat(bounds.holds().lo()).isPositive();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void ratiosHoldEachGainAtEveryLevelAndEndTight(int seed) {
    KnownCore known = new KnownCore(seed);
    for (int input = 0; input < known.gains.size(); input++) {
      for (int level = 0; level <= WeitzRecursion.MAX_LEVEL; level += level < 20 ? 1 : 30) {
        known.gains.get(input).assertWithin(known.gain(input, level), input + " at " + level);
      }
      if (!known.extreme) {
        Interval gain = known.gain(input, WeitzRecursion.MAX_LEVEL);
        assertThat(Real.toDouble(Real.minus(gain.hi(), gain.lo(), true), true)).isLessThan(1e-9);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void ratiosHoldTheChancesAtEveryLevel(int seed) {
    KnownCore known = new KnownCore(seed);
    for (int level : List.of(0, 1, 2, 3, 4, 5, 7, 9, 12, 20, WeitzRecursion.MAX_LEVEL)) {
      List<Interval> found = new ArrayList<>();
      Agenda.finish(
          agenda ->
              new WeitzRecursion(known.formula, known.incidence, agenda)
                  .chances(level, (fails, holds) -> found.addAll(List.of(fails, holds))));
      known.none.assertWithin(found.get(0), "failing at " + level);
      KnownCore.ONE.minus(known.none).assertWithin(found.get(1), "holding at " + level);
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void ratiosHoldWithinABranch(int seed) {
    KnownCore known = new KnownCore(seed);
    int first = 2 + seed % 2;
    int second = 4 + seed / 2 % 2;
    boolean possible = known.counted.none(first, second).above().signum() > 0;
    int[] path = possible ? new int[] {first, second} : new int[] {2, 4};
    Fraction ratio =
        known.counted.none(1, path[0], path[1]).over(known.counted.none(0, path[0], path[1]));
    for (int level : List.of(0, 1, 2, 4, 7, 12, 40)) {
      List<Interval> found = new ArrayList<>();
      Agenda.finish(
          agenda -> {
            WeitzRecursion ratios = new WeitzRecursion(known.formula, known.incidence, agenda);
            for (int literal : path) {
              ratios.assume(literal);
            }
            ratios.ratio(0, level, found::add);
          });
      ratio.assertWithin(found.get(0), "the ratio at " + level);
    }
  }
}
