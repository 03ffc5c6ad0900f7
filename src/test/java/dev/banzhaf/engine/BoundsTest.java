package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each way to bound a core, alone, so that a tighter one cannot hide its fault. */
class BoundsTest {
  private static final Fraction ONE = Fraction.of(BigInteger.ONE, 0);

  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  /** Every fifth has inputs whose chances round to 1, or lie below the smallest double. */
  private static final class Case {
    final CountedFormula counted;
    final CoreFormula formula;
    final Fraction none;
    final List<Fraction> gains = new ArrayList<>();
    final Incidence incidence;
    final boolean extreme;

    Case(int seed) {
      this(seed, seed % 5 == 0 ? List.of(1, 1, 2, 60, 400, 1_100) : List.of(1, 1, 1, 2, 3));
    }

    Case(int seed, List<Integer> sizes) {
      Random random = new Random(IntList.mix(seed));
      extreme = sizes.stream().anyMatch(size -> size > Real.FRACTION_BITS);
      counted =
          new CountedFormula(
              random,
              3 + random.nextInt(extreme ? 3 : 6),
              4 + random.nextInt(extreme ? 4 : 10),
              () -> sizes.get(random.nextInt(sizes.size())));
      formula = counted.formula;
      none = counted.none();
      for (int input = 0; input < formula.inputs.length; input++) {
        gains.add(counted.drop(input).over(none));
      }
      Agenda agenda = new Agenda();
      incidence = new Incidence(formula, agenda);
      agenda.runUntil(Long.MAX_VALUE);
    }

    CoreBounds first() {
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

    void check(CoreBounds bounds) {
      none.assertWithin(bounds.fails, "the chance of failing");
      ONE.minus(none).assertWithin(bounds.holds, "the chance of holding");
      for (int input = 0; input < gains.size(); input++) {
        gains.get(input).assertWithin(bounds.gains[input], "the gain of " + input);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void firstBoundsHoldTheTruthAndExcludeAChanceOfZero(int seed) {
    Case known = new Case(seed);
    CoreBounds bounds = known.first();
    known.check(bounds);
    assertThat(bounds.fails.lo()).isPositive();
    assertThat(bounds.holds.lo()).isPositive();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void ratiosHoldEachGainAtEveryLevelAndEndTight(int seed) {
    Case known = new Case(seed);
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
    Case known = new Case(seed);
    for (int level : List.of(0, 1, 2, 3, 4, 5, 7, 9, 12, 20, WeitzRecursion.MAX_LEVEL)) {
      List<Interval> found = new ArrayList<>();
      Agenda.finish(
          agenda ->
              new WeitzRecursion(known.formula, known.incidence, agenda)
                  .chances(level, (fails, holds) -> found.addAll(List.of(fails, holds))));
      known.none.assertWithin(found.get(0), "failing at " + level);
      ONE.minus(known.none).assertWithin(found.get(1), "holding at " + level);
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void ratiosHoldWithinABranch(int seed) {
    Case known = new Case(seed);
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
              ratios.assume(literal >> 1, literal & 1);
            }
            ratios.ratio(0, level, found::add);
          });
      ratio.assertWithin(found.get(0), "the ratio at " + level);
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theSearchHoldsTheTruthAfterEveryTurnAndEndsSolved(int seed) {
    search(new Case(seed), seed);
  }

  /** An open branch may then outweigh the solved ones, and a gain vanish, beyond any double. */
  @Test
  void theSearchHoldsTheTruthWhenInputsAreAlmostSureOrAlmostImpossible() {
    for (int seed = 0; seed < Integer.getInteger("seeds", 150); seed++) {
      try {
        search(new Case(seed, List.of(1, 1, 1, 800, 1_100)), seed);
      } catch (AssertionError | IllegalStateException e) {
        throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  private static void search(Case known, int seed) {
    Tuning tuning = new Tuning(1 << seed % 5, 0, 50, 0);
    int[] order = IntStream.range(0, known.formula.shared).toArray();
    Core core =
        new Core(
            known.formula,
            1,
            new EliminationOrder(order, 1e9, 1e9),
            known.first(),
            Core.Turn.SEARCH);
    DTree tree = new DTree();
    tree.root = core;
    core.refinement = new Refinement(known.formula);
    core.refinement.wanted = new int[] {seed % order.length, known.gains.size()};
    // Earlier work lets an assessment probe within the open branches.
    core.refinement.searchUnits = seed % 3 == 0 ? 1 << 20 : 0;
    for (int task = 0; task < 5_000 && !core.bounds.solved; task++) {
      CoreInitializer work = new CoreInitializer(new Agenda(), Effort.DEFAULT, tuning);
      boolean assess = Refinement.of(core).due.isEmpty();
      Task next =
          assess ? new BranchBoundsTask(tree, core, work) : new BranchTask(tree, core, work);
      work.agenda.runUntil(Long.MAX_VALUE);
      next.commit();
      if (assess) {
        known.check(core.bounds);
      }
    }
    assertThat(core.bounds.solved).isTrue();
    assertThat(core.bounds.fails.width()).isLessThan(1e-6);
  }
}
