package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.reference.ExactShapley;
import dev.banzhaf.reference.Reference;
import dev.banzhaf.reference.SampledShapley;
import dev.banzhaf.reference.TooHardException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Shapley values of real lineages. {@code -Dshapley.all} takes all 68, and many minutes. */
class ShapleyLineageTest {
  private static final boolean ALL = Boolean.getBoolean("shapley.all");
  private static final int WIDTH = ALL ? Integer.MAX_VALUE : 7;
  private static final long WORK = ALL ? 100_000_000 : 6_000_000;
  private static final int ORDERS = ALL ? 1_000_000 : 10_000;

  private final List<String> countedExactly = new ArrayList<>();

  @TestFactory
  Stream<DynamicTest> exactSettlesOnValuesThatAddUpToOne() throws IOException {
    List<String> names = RealLineage.upToWidth(WIDTH);
    return Stream.concat(
        names.stream().map(name -> DynamicTest.dynamicTest(name, () -> settle(name))),
        Stream.of(DynamicTest.dynamicTest("most were counted exactly", () -> report(names))));
  }

  private void settle(String name) throws IOException {
    List<List<String>> clauses = RealLineage.clauses(name);
    Reference reference = reference(name, clauses);
    for (Policy policy : List.of(Solving.EXACT, Policy.DEFAULT)) {
      Ranking ranking = Attribution.of(clauses).measure(Measure.SHAPLEY).solve(policy);
      assertThat(ranking.progress()).isEqualTo(Ranking.Progress.SETTLED);
      assertThat(reference.intervalFaults(ranking.facts())).isEmpty();
      if (policy.goal() == Goal.EXACT) {
        assertThat(ranking.facts()).hasSameSizeAs(reference.powers().keySet());
        assertThat(Reference.wholeListFaults(ranking.facts(), 1e-9)).isEmpty();
      } else {
        assertThat(reference.orderFaults(ranking.facts(), policy.epsilon())).isEmpty();
      }
    }
  }

  private Reference reference(String name, List<List<String>> clauses) {
    try {
      Reference exact = ExactShapley.of(clauses, WORK);
      countedExactly.add(name);
      return exact;
    } catch (TooHardException e) {
      return SampledShapley.of(clauses, ORDERS);
    }
  }

  private void report(List<String> names) {
    System.out.printf(
        "%d of %d lineages were held against exact Shapley values, and these against samples: %s%n",
        countedExactly.size(),
        names.size(),
        names.stream().filter(name -> !countedExactly.contains(name)).toList());
    assertThat(countedExactly).hasSizeGreaterThan(names.size() / 2);
  }
}
