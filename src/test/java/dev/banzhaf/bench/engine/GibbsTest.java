package dev.banzhaf.bench.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Needs;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.FactBounds;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.IncrementalSolver;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GibbsTest {
  private static final int SWEEPS = 16_000;

  @Test
  void passesTrueValuesAndCatchesWrongOnes() {
    Lineage lineage = BaselinesTest.parse("h a b | h b c | h c d | h d a | h a e f | h g");
    Estimate truth = lineage.exactly(BaselinesTest.bruteForce(lineage));
    List<FactBounds> right = new ArrayList<>();
    truth
        .leading(lineage.size())
        .forEach(f -> right.add(exactly(lineage.facts().get(f), truth.power(f))));
    List<FactBounds> inflated = new ArrayList<>(right);
    inflated.set(
        2, exactly(right.get(2).fact(), right.get(2).lower().multiply(new BigDecimal("1.25"))));
    List<FactBounds> swapped = new ArrayList<>(right);
    Collections.swap(swapped, 1, 2);

    Gibbs gibbs = new Gibbs(lineage, SWEEPS);

    assertThat(gibbs.intervalFaults(right)).isEmpty();
    assertThat(gibbs.orderFaults(right, 0)).isEmpty();
    assertThat(gibbs.intervalFaults(inflated)).isNotEmpty();
    assertThat(gibbs.orderFaults(swapped, 0.01))
        .containsExactly("a is listed ahead of a greater fact");
  }

  @ParameterizedTest
  @ValueSource(strings = {"academic/4e_author_name", "academic/1c_domain_name"})
  void agreesWithTheReferenceValuesOfRealLineages(String name) throws Exception {
    Lineage lineage = Lineage.read(Needs.shared("lineages/" + name + ".json"));
    Estimate truth = Truth.read(lineage, Needs.shared("lineages/" + name + ".values.tsv")).powers();
    List<FactBounds> listed =
        truth.leading(lineage.size()).stream()
            .map(f -> exactly(lineage.facts().get(f), truth.power(f)))
            .toList();

    Gibbs gibbs = new Gibbs(lineage, SWEEPS);

    assertThat(gibbs.sharpFacts()).isGreaterThan(10);
    assertThat(gibbs.intervalFaults(listed)).isEmpty();
    assertThat(gibbs.orderFaults(listed, 0)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1c_conference_name",
        "2a_author_name",
        "2b_author_name",
        "7e_conference_name",
        "7e_organization_name"
      })
  void agreesWithTheEngineOnWideLineages(String name) throws Exception {
    Lineage lineage = Lineage.read(Needs.shared("lineages/wide/" + name + ".json"));
    Gibbs gibbs = new Gibbs(lineage, SWEEPS);
    Policy policy = new Policy(Goal.TOP, 100, 0.01);
    IncrementalSolver tree = new IncrementalSolver();
    tree.lineage().replace(lineage.clauses(), List.of(), Map.of());

    assertThat(gibbs.sharpFacts()).isGreaterThan(10);
    Ranking ranking;
    int round = 0;
    do {
      ranking = tree.refine(policy, Effort.DEFAULT);
      assertThat(gibbs.intervalFaults(ranking.facts())).as("round " + round).isEmpty();
    } while (ranking.progress() == Ranking.Progress.REFINING && ++round < 20);
    // Intervals from 0 to 1 would pass anything.
    assertThat(ranking.facts().stream().filter(fact -> fact.shareLower() > 0))
        .hasSizeGreaterThan(10);
    if (ranking.progress() == Ranking.Progress.SETTLED) {
      assertThat(gibbs.orderFaults(ranking.facts(), policy.epsilon())).isEmpty();
    }
  }

  private static FactBounds exactly(String fact, BigDecimal power) {
    return new FactBounds(fact, 1, power, power, 0, 1, null);
  }
}
