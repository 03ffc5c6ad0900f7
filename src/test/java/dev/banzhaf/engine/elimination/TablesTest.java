package dev.banzhaf.engine.elimination;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Fraction;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TablesTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 60, 400, 1_100})
  void everyKindAgreesWithBruteForce(int largestInput) {
    Random random = new Random(largestInput);
    for (int i = 0; i < 8; i++) {
      CountedFormula counted =
          new CountedFormula(random, 2 + i / 2, 7, () -> random.nextInt(3) == 0 ? largestInput : 1);
      Solution<Dyadic> exact = agreed(counted, plan(counted.formula));
      assertThat(Fraction.lower(exact.fails())).isEqualByComparingTo(counted.none());
      for (int input = 0; input < exact.drops().size(); input++) {
        assertThat(Fraction.lower(exact.drops().get(input)))
            .isEqualByComparingTo(counted.drop(input));
      }
    }
  }

  /** Inputs of 45 facts make the doubles scale themselves on the way. */
  @ParameterizedTest
  @ValueSource(ints = {1, 4, 45})
  void theKindsAgreeOnTablesOfManyBlocks(int largestInput) {
    Random random = new Random(largestInput);
    for (int variables = 12; variables <= 15; variables++) {
      CountedFormula counted =
          new CountedFormula(random, variables, 70, () -> random.nextBoolean() ? largestInput : 1);
      ContractionPlan plan = plan(counted.formula);
      int widest = plan.products.stream().mapToInt(Product::arity).max().orElse(0);
      assertThat(1 << widest).isGreaterThan(Contraction.TILE);
      agreed(counted, plan);
    }
  }

  @Test
  void residuesStayExactAndInRangeAtTheEdgesOfTheLargestModuli() {
    Random random = new Random(4);
    for (long gap : List.of(1L, 3L, 1_001L, 2_000_001L)) {
      long modulus = (1L << ResidueTables.MODULUS_BITS + 1) - gap;
      int count = 10_000;
      double[][] values = new double[3][count];
      for (double[] row : values) {
        for (int i = 0; i < count; i++) {
          long size = modulus - random.nextLong(1L << random.nextInt(50));
          row[i] = (double) (random.nextBoolean() ? size : -size);
        }
      }
      double[] sum = values[2].clone();
      new Kernel.Modular(modulus).accumulate(sum, values[0], values[1], count);
      for (int i = 0; i < count; i++) {
        BigInteger truth = big(values[0][i]).multiply(big(values[1][i])).add(big(values[2][i]));
        assertThat(truth.subtract(big(sum[i])).mod(BigInteger.valueOf(modulus))).isZero();
        assertThat(Math.abs(sum[i])).isLessThanOrEqualTo((double) modulus);
      }
    }
  }

  /** Runs every kind of table, holds them against each other, and returns the exact solution. */
  private static Solution<Dyadic> agreed(CountedFormula counted, ContractionPlan plan) {
    Solution<Dyadic> exact =
        solve((agenda, out) -> new DyadicTables(plan, counted, Precision.EXACT, agenda).solve(out));
    Solution<Dyadic> residues =
        solve((agenda, out) -> new ResidueTables(plan, agenda).solve(counted, out));
    Solution<Dyadic> rounded =
        solve(
            (agenda, out) -> new DyadicTables(plan, counted, new Precision(48), agenda).solve(out));
    Solution<Interval> doubles =
        solve(
            (agenda, out) ->
                new DoubleTables(plan, agenda).solve(true, out, () -> fail("gave up")));
    for (int i = 0; i <= exact.drops().size(); i++) {
      Fraction truth = Fraction.lower(number(exact, i));
      assertThat(number(exact, i).isExact() && number(residues, i).isExact()).isTrue();
      truth.assertWithin(number(residues, i), "residues, number " + i);
      truth.assertWithin(number(rounded, i), "48 bits, number " + i);
      truth.assertWithin(number(doubles, i), "doubles, number " + i);
    }
    assertThat(doubles.fails().logWidth()).isLessThan(1e-6);
    return exact;
  }

  private static <N> N number(Solution<N> solution, int index) {
    return index < solution.drops().size() ? solution.drops().get(index) : solution.fails();
  }

  private static ContractionPlan plan(CoreFormula formula) {
    int[] order = solve((agenda, out) -> OrderSearch.find(formula, 0, agenda, out));
    TreeDecomposition bags =
        solve((agenda, out) -> out.accept(new TreeDecomposition(formula, order, agenda)));
    return solve((agenda, out) -> out.accept(new ContractionPlan(bags, agenda)));
  }

  private static <T> T solve(BiConsumer<Agenda, Consumer<T>> work) {
    List<T> found = new ArrayList<>();
    Agenda.finish(agenda -> work.accept(agenda, found::add));
    return found.get(0);
  }

  private static BigInteger big(double integer) {
    return BigInteger.valueOf((long) integer);
  }
}
