package dev.banzhaf.engine.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Aggregation;
import dev.banzhaf.engine.FactBounds;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import dev.banzhaf.engine.arithmetic.Quadrature;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.Seal;
import dev.banzhaf.engine.sweep.Maximum.Term;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.HashIndex;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SweepTest {
  private static final int SEEDS = Integer.getInteger("seeds", 40);
  private static final long BYTES = 1 << 28;
  private static final MathContext DIGITS = new MathContext(60);

  private record Swept(Sweep sweep, int facts, long units) {
    /** Each interval holds the truth, and is no wider than this. */
    void check(Maximum maximum, IntFunction<BigDecimal> truth, double width, Object what) {
      BigDecimal most = maximum.greatestWeight().max(BigDecimal.ONE);
      for (int fact = 0; fact < facts; fact++) {
        Signed power = sweep.power(fact);
        if (power == null) {
          assertThat(maximum.has(fact)).isFalse();
        } else {
          assertThat(truth.apply(fact))
              .as("%s, fact %d", what, fact)
              .isBetween(power.lower(), power.upper());
          assertThat(power.upper().subtract(power.lower()))
              .as("%s, the width of fact %d", what, fact)
              .isLessThan(most.multiply(BigDecimal.valueOf(width)));
        }
      }
    }
  }

  private static Swept sweep(Maximum maximum, BiFunction<Stages, Agenda, Sweep> make) {
    Agenda agenda = new Agenda();
    Stages stages = maximum.stages(agenda);
    agenda.runUntil(Long.MAX_VALUE);
    Sweep sweep = make.apply(stages, agenda);
    sweep.plan(cost -> assertThat(cost).isLessThan(Sweep.NEVER));
    agenda.then(sweep::run);
    agenda.runUntil(Long.MAX_VALUE);
    return new Swept(sweep, stages.factLimit(), agenda.spent());
  }

  private static Swept banzhaf(Maximum maximum) {
    return sweep(maximum, (stages, agenda) -> new BanzhafSweep(stages, BYTES, agenda));
  }

  private static Swept shapley(Maximum maximum) {
    Quadrature rule = Quadrature.of(maximum.chances().length, Quadrature.FINE);
    return sweep(
        maximum,
        (stages, agenda) -> new ShapleySweep(stages, rule, null, BYTES, Long.MAX_VALUE, agenda));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void bothMeasuresAreTightAroundTheirDefinitions(int kind) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Maximum maximum = Maximum.random(new Random(HashIndex.mix(4L * seed + kind)), kind);
      banzhaf(maximum).check(maximum, maximum::banzhaf, 1e-10, "seed " + seed);
      shapley(maximum).check(maximum, maximum::shapley, 1e-10, "seed " + seed);
    }
  }

  /**
   * Here the rule's error, the skipped stages and the points to come are each large enough to tell.
   */
  @Test
  void everyTaskOfARoughSweepHoldsTheTruth() {
    int shortened = 0;
    for (int seed = 0; seed < 4 * SEEDS; seed++) {
      Random random = new Random(HashIndex.mix(-seed));
      Maximum maximum = Maximum.random(random, seed % 4);
      int facts = maximum.chances().length;
      List<BigDecimal> truth = IntStream.range(0, facts).mapToObj(maximum::shapley).toList();
      Quadrature rule =
          random.nextBoolean() ? Quadrature.of(facts, 1) : Quadrature.of(8 * facts, 12);
      double negligible = random.nextInt(4) * 0.33;
      long units = random.nextInt(2) * 5_000;
      PointSums sums = null;
      do {
        PointSums before = sums;
        Swept swept =
            sweep(
                maximum,
                (stages, agenda) ->
                    new ShapleySweep(stages, rule, before, BYTES, units, negligible, agenda));
        swept.check(maximum, truth::get, 1e4, "seed " + seed);
        sums = swept.sweep.unfinished();
        if (sums != null) {
          assertThat(savedAndLoaded(sums)).isEqualTo(sums);
          shortened += before != null && sums.stages() < before.stages() ? 1 : 0;
        }
      } while (sums != null);
    }
    assertThat(shortened).as("plans for fewer stages").isPositive();
  }

  /** Each term comes many times, so that the aggregate is not too small to be swept. */
  @ParameterizedTest
  @EnumSource(Measure.class)
  void aMinimumOfTheLibraryIsMinusTheSweptMaximum(Measure measure) {
    for (int seed = 0; seed < SEEDS / 4; seed++) {
      Maximum maximum = Maximum.random(new Random(HashIndex.mix(seed)), 2);
      Aggregation minimum = Aggregation.of(Aggregate.MIN).measure(measure);
      minimum.markExogenous(List.of("sure"));
      for (int i = 0; i < 150; i++) {
        Term term = maximum.terms().get(i % maximum.terms().size());
        Stream<String> facts = Arrays.stream(term.clause()).mapToObj(String::valueOf);
        minimum.add(
            "t" + i,
            term.weight().negate(),
            List.of(Stream.concat(facts, Stream.of("sure")).toList()));
      }
      for (int fact = 0; fact < maximum.chances().length; fact++) {
        minimum.setChances(Map.of(String.valueOf(fact), maximum.chances()[fact]));
      }
      Ranking ranking = minimum.solve(new Policy(Goal.EXACT, 10, 0));
      assertThat(ranking.progress()).isEqualTo(Ranking.Progress.SETTLED);
      for (FactBounds bounds : ranking.facts()) {
        int fact = Integer.parseInt(bounds.fact());
        BigDecimal truth =
            measure == Measure.SHAPLEY ? maximum.shapley(fact) : maximum.banzhaf(fact);
        assertThat(truth.negate()).as("seed " + seed).isBetween(bounds.lower(), bounds.upper());
      }
    }
  }

  private static PointSums savedAndLoaded(PointSums sums) {
    ByteWriter out = new ByteWriter();
    sums.save(out);
    return PointSums.load(ByteReader.unseal("sums", out.seal(Seal.LONG), Seal.LONG));
  }

  /** The level of the first k facts gives each of them 1/k of its step. */
  @ParameterizedTest
  @ValueSource(ints = {1, 700, 3_000})
  void factsThatAreTermsShareEachLevelEvenly(int perLevel) {
    int n = 3_000;
    List<Term> terms = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      terms.add(new Term(BigDecimal.valueOf(-1 - i / perLevel), new int[] {i}));
    }
    BigDecimal[] truth = new BigDecimal[n];
    BigDecimal sum = BigDecimal.ZERO;
    for (int i = n - 1; i >= 0; i--) {
      BigDecimal below = i + 1 == n ? BigDecimal.ZERO : terms.get(i + 1).weight();
      sum = sum.add(terms.get(i).weight().subtract(below).divide(new BigDecimal(i + 1), DIGITS));
      truth[i] = sum;
    }
    Maximum maximum = new Maximum(terms, filled(n, 1));
    Swept swept = shapley(maximum);
    swept.check(maximum, fact -> truth[fact], 1e-12, "one fact each");
    assertThat(swept.units)
        .as("far less than a whole pass for each point")
        .isLessThan(banzhaf(maximum).units * Quadrature.of(n, Quadrature.FINE).size() / 4);
  }

  /** No double holds these powers, and an {@code Interval} for each factor would be too coarse. */
  @Test
  void manyUnlikelyCommonFactsLeaveNineDigits() {
    int n = 2_000;
    Maximum maximum =
        new Maximum(
            List.of(new Term(BigDecimal.ONE, IntStream.range(0, n).toArray())), filled(n, 0.3));
    BigDecimal chance = new BigDecimal(maximum.chances()[0]);
    BigDecimal others = chance.pow(n - 1, DIGITS);
    assertNineDigits(banzhaf(maximum).sweep.power(7), others);
    assertNineDigits(
        shapley(maximum).sweep.power(7), others.multiply(chance).divide(new BigDecimal(n), DIGITS));
  }

  private static void assertNineDigits(Signed power, BigDecimal truth) {
    assertThat(truth).isBetween(power.lower(), power.upper());
    assertThat(power.upper().subtract(power.lower())).isLessThan(truth.movePointLeft(9));
  }

  private static double[] filled(int count, double chance) {
    double[] chances = new double[count];
    Arrays.fill(chances, chance);
    return chances;
  }
}
