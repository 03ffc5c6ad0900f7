package dev.banzhaf.bench.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.banzhaf.engine.Shapes;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each of the paper's methods against the definition of a Banzhaf value. */
class BaselinesTest {
  private static final Lineage EXAMPLE = parse("x y | x z | u");

  static Lineage parse(String text) {
    return Lineage.of(Arrays.stream(text.split(" \\| ")).map(c -> List.of(c.split(" "))).toList());
  }

  static BigInteger[] bruteForce(Lineage lineage) {
    int[] masks =
        Arrays.stream(lineage.dnf())
            .mapToInt(c -> Arrays.stream(c).map(f -> 1 << f).sum())
            .toArray();
    return values(lineage.size(), world -> Arrays.stream(masks).anyMatch(m -> (world & m) == m));
  }

  private static BigInteger[] values(int n, IntPredicate holds) {
    long[] values = new long[n];
    IntStream.range(0, 1 << n)
        .filter(holds)
        .forEach(
            world ->
                IntStream.range(0, n).forEach(f -> values[f] += (world >> f & 1) == 1 ? 1 : -1));
    return Arrays.stream(values).mapToObj(BigInteger::valueOf).toArray(BigInteger[]::new);
  }

  private static void forRandomLineages(int count, BiConsumer<Lineage, BigInteger[]> check) {
    Random random = new Random(7);
    for (int i = 0; i < count; i++) {
      List<List<String>> clauses = new ArrayList<>();
      for (int c = random.nextInt(12); c >= 0; c--) {
        int length = i % 40 == 39 && c == 0 ? 0 : 1 + random.nextInt(4);
        clauses.add(random.ints(length, 0, 11).mapToObj(f -> "f" + f).toList());
      }
      Lineage lineage = Lineage.of(clauses);
      check.accept(lineage, bruteForce(lineage));
    }
  }

  @Test
  void exaBanAndSig22AreExact() {
    forRandomLineages(
        200,
        (lineage, values) -> {
          assertThat(new ExaBan().solve(lineage, Run.unlimited()))
              .isEqualTo(lineage.exactly(values));
          assertThat(new Sig22().solve(lineage, Run.unlimited()))
              .isEqualTo(lineage.exactly(values));
        });
  }

  @Test
  void idnfBoundsAreThoseOfThePapersExample() {
    assertThat(new Dnf(EXAMPLE.dnf()).countBounds(4))
        .isEqualTo(new Interval(BigInteger.valueOf(10), BigInteger.valueOf(13)));
    assertThat(new PartialTree(new Dnf(EXAMPLE.dnf()), Run.unlimited()).count())
        .isEqualTo(Interval.exactly(BigInteger.valueOf(11)));
  }

  @Test
  void adaBanHoldsEachValueWithinItsError() {
    for (double epsilon : new double[] {0, 0.1, 0.6}) {
      forRandomLineages(
          100,
          (lineage, values) -> {
            List<Interval> bounds = new AdaBan(epsilon).bounds(lineage, Run.unlimited());
            for (int fact = 0; fact < values.length; fact++) {
              assertThat(values[fact])
                  .isBetween(bounds.get(fact).lower(), bounds.get(fact).upper());
              assertThat(bounds.get(fact).error()).isLessThanOrEqualTo(epsilon);
            }
          });
    }
  }

  @Test
  void ichiBanFindsTheLeadingFacts() {
    forRandomLineages(
        200,
        (lineage, values) ->
            assertThat(
                    new Truth(lineage, values)
                        .precision(new IchiBan(3, 0).solve(lineage, Run.unlimited()), 3))
                .isEqualTo(1));
  }

  @Test
  void monteCarloConverges() {
    forRandomLineages(
        20,
        (lineage, values) -> {
          Estimate estimate =
              new MonteCarlo(40_000 / lineage.size()).solve(lineage, Run.unlimited());
          for (int fact = 0; fact < values.length; fact++) {
            assertThat(estimate.power(fact))
                .isCloseTo(lineage.power(values[fact]), within(new BigDecimal("0.012")));
          }
        });
  }

  @Test
  void cnfProxySumsPowersInTheClausesOfTheTseytinCnf() {
    // Bits 0 to 3 are u, x, y, z, and bits 4 to 6 stand for the three clauses.
    int[][] positiveAndNegative = {
      {0b1110000, 0},
      {0b10, 1 << 4},
      {0b100, 1 << 4},
      {1 << 4, 0b110},
      {0b10, 1 << 5},
      {0b1000, 1 << 5},
      {1 << 5, 0b1010},
      {0b1, 1 << 6},
      {1 << 6, 0b1}
    };
    Estimate scores = new CnfProxy().solve(EXAMPLE, Run.unlimited());
    for (int fact = 0; fact < 4; fact++) {
      double sum = 0;
      for (int[] clause : positiveAndNegative) {
        sum +=
            values(7, world -> (world & clause[0]) != 0 || (~world & clause[1]) != 0)[fact]
                    .intValue()
                / 64.0;
      }
      assertThat(scores.power(fact).doubleValue()).isEqualTo(sum);
    }
  }

  @Test
  void aMethodStopsAtItsCap() {
    Lineage hard = Lineage.of(Shapes.grid(30));
    for (Method method :
        List.of(Method.EXABAN, Method.ADABAN, Method.ICHIBAN, Method.MONTE_CARLO)) {
      assertThatThrownBy(() -> method.solver().solve(hard, new Run(Run.WALL, 0, null)))
          .isInstanceOf(Run.OutOfTime.class);
    }
  }

  @Test
  void errorAndPrecisionCountWhatIsMissedOrMisplaced() {
    Truth truth = new Truth(EXAMPLE, bruteForce(EXAMPLE)); // u 5, x 3, y 1, z 1
    Estimate guess =
        EXAMPLE.exactly(
            IntStream.of(5, 0, 2, 9).mapToObj(BigInteger::valueOf).toArray(BigInteger[]::new));

    assertThat(truth.error(guess)).isEqualTo(0.75);
    assertThat(truth.precision(guess, 2)).isEqualTo(0.5);
    assertThat(truth.precision(guess, 3)).isEqualTo(1);
  }

  @Test
  void theHugeHierarchicalLineageHasItsStatedSize() {
    assertThat(Shapes.hierarchical(76_000).stream().flatMap(List::stream).distinct().count())
        .isEqualTo(190_000);
  }
}
