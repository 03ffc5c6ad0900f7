package dev.banzhaf.engine;

import dev.banzhaf.engine.bounds.Tunings;
import dev.banzhaf.engine.sum.SumTuning;
import dev.banzhaf.engine.work.HashIndex;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** {@link TermStory} for every aggregate, measure and tuning. */
class AggregatePropertyTest {
  private static final int SEEDS = Integer.getInteger("seeds", 12);
  private static final int FIRST_SEED = Integer.getInteger("firstSeed", 0);

  @ParameterizedTest
  @EnumSource(names = {"SUM", "MIN", "MAX"})
  void everyRoundHoldsTheTruth(Aggregate aggregate) {
    forSeeds(aggregate, null, random -> SumTuning.DEFAULT);
  }

  @ParameterizedTest
  @EnumSource(names = {"SUM", "MIN", "MAX"})
  void everyRoundHoldsTheTruthWhenSmallAggregatesCountAsLarge(Aggregate aggregate) {
    forSeeds(aggregate, null, AggregatePropertyTest::small);
  }

  @ParameterizedTest
  @MethodSource("measured")
  void everyRoundHoldsTheTruthAtAnyChances(Aggregate aggregate, Measure measure) {
    forSeeds(
        aggregate, measure, random -> random.nextInt(3) == 0 ? SumTuning.DEFAULT : small(random));
  }

  static Stream<Arguments> measured() {
    return Arrays.stream(Aggregate.values())
        .flatMap(
            aggregate ->
                Arrays.stream(Measure.values()).map(measure -> Arguments.of(aggregate, measure)));
  }

  private static SumTuning small(Random random) {
    return new SumTuning(
        Tunings.small(
            1 << random.nextInt(7),
            random.nextInt(3) == 0 ? 1e9 : 0,
            50 << random.nextInt(6),
            random.nextBoolean() ? 0 : 1_000,
            random.nextBoolean()),
        random.nextInt(4),
        2 << random.nextInt(5),
        random.nextInt(3),
        random.nextInt(2) * 12,
        random.nextInt(3) / 2 * 64,
        random.nextInt(8),
        random.nextInt(2) * 500_000,
        random.nextInt(3) * 4);
  }

  private static void forSeeds(
      Aggregate aggregate, Measure measure, Function<Random, SumTuning> tuning) {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      Random random = new Random(HashIndex.mix(seed) + aggregate.name().hashCode());
      try {
        new TermStory(aggregate, measure, random, tuning.apply(random)).tell();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(
            aggregate + " " + measure + " seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }
}
