package dev.banzhaf.engine.sweep;

import static java.math.BigDecimal.ONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.arithmetic.DoubleInterval;
import dev.banzhaf.engine.sweep.Maximum.Term;
import dev.banzhaf.engine.sweep.SweepPlan.Pass;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A pass to the last bit, which its powers are too coarse to show. */
class SweepPlanTest {
  private static final MathContext DIGITS = new MathContext(50);
  private static final int HUBS = 3;
  private static final int CLAUSES = 1_500;

  /** Each step is 1, and is scaled by the power of ten above the greatest weight. */
  private static final BigDecimal STEP = new BigDecimal("1E-4");

  /** Each clause has a hub and two facts of its own. Equal chances make their roundings add up. */
  @ParameterizedTest
  @CsvSource({"7e-9, 1, 2e-13", "0.01, 0.3, 2e-13", "0.7, 0.7, 2e-12", "0.9, 0.999, 5e-12"})
  void everySumHoldsItsClosedForm(double chance, double t, double width) {
    Random random = new Random(1);
    List<Term> terms = new ArrayList<>();
    for (int i = 0; i < CLAUSES; i++) {
      int[] clause = {random.nextInt(HUBS), HUBS + 2 * i, HUBS + 2 * i + 1};
      terms.add(new Term(BigDecimal.valueOf(CLAUSES - i), clause));
    }
    double[] chances = new double[HUBS + 2 * CLAUSES];
    Arrays.fill(chances, chance);
    Arrays.fill(chances, 0, HUBS, 0.6);
    Agenda agenda = new Agenda();
    Stages stages = new Maximum(terms, chances).stages(agenda);
    agenda.runUntil(Long.MAX_VALUE);
    SweepPlan plan = new SweepPlan(stages, stages.size(), Long.MAX_VALUE, agenda);
    List<Pass> passes = new ArrayList<>();
    agenda.then(() -> plan.pass(t, 0, passes::add));
    agenda.runUntil(Long.MAX_VALUE);

    BigDecimal hub = new BigDecimal(chances[0]).multiply(new BigDecimal(t));
    BigDecimal own = new BigDecimal(chance).multiply(new BigDecimal(t)).pow(2);
    BigDecimal[] truth = closedForm(terms, hub, ONE.subtract(own));
    assertHolds(passes.get(0).gain(SweptFormula.COMMON), truth[HUBS + CLAUSES], width);
    assertHolds(passes.get(0).fails(), truth[HUBS + CLAUSES + 1], width);
    for (int i = 0; i < HUBS + CLAUSES; i++) {
      int fact = i < HUBS ? i : 2 * i - HUBS;
      assertHolds(passes.get(0).gain(plan.formula.input(fact)), truth[i], i < HUBS ? width : 1e-11);
    }
  }

  /**
   * The weighted sums of the hubs' drops, of the clauses' own inputs' drops, and of Q. Then the
   * whole's Q.
   */
  private static BigDecimal[] closedForm(List<Term> terms, BigDecimal hub, BigDecimal ownFails) {
    BigDecimal[] sums = new BigDecimal[HUBS + CLAUSES + 2];
    Arrays.fill(sums, BigDecimal.ZERO);
    BigDecimal[] ofOwn = Arrays.copyOf(sums, HUBS);
    int[] counts = new int[HUBS];
    terms.forEach(term -> counts[term.clause()[0]]++);
    for (int level = CLAUSES - 1; level >= 0; level--) {
      BigDecimal[] none = new BigDecimal[HUBS];
      BigDecimal[] fails = new BigDecimal[HUBS];
      Arrays.setAll(none, h -> ownFails.pow(counts[h], DIGITS));
      Arrays.setAll(fails, h -> ONE.subtract(hub).add(hub.multiply(none[h]), DIGITS));
      BigDecimal q = Arrays.stream(fails).reduce(STEP, (a, b) -> a.multiply(b, DIGITS));
      sums[HUBS + CLAUSES] = sums[HUBS + CLAUSES].add(q);
      if (level == CLAUSES - 1) {
        sums[HUBS + CLAUSES + 1] = q.divide(STEP, DIGITS);
      }
      for (int h = 0; h < HUBS; h++) {
        BigDecimal others = q.divide(fails[h], DIGITS);
        sums[h] = sums[h].add(others.multiply(ONE.subtract(none[h], DIGITS)), DIGITS);
        ofOwn[h] = ofOwn[h].add(others.multiply(none[h]), DIGITS);
      }
      int last = terms.get(level).clause()[0];
      sums[HUBS + level] = ofOwn[last].multiply(hub).divide(ownFails, DIGITS);
      counts[last]--;
    }
    return sums;
  }

  private static void assertHolds(DoubleInterval sum, BigDecimal truth, double width) {
    assertThat(truth).isBetween(new BigDecimal(sum.lo()), new BigDecimal(sum.hi()));
    assertThat(sum.hi() - sum.lo()).isLessThan(width);
  }
}
