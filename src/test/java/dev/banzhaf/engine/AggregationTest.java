package dev.banzhaf.engine;

import static dev.banzhaf.engine.Shapes.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The library's aggregates, on examples that can be worked by hand. */
class AggregationTest {
  private static Aggregation of(Aggregate aggregate) {
    return Aggregation.of(aggregate)
        .add("a", new BigDecimal("12.50"), parse("x y"))
        .add("b", new BigDecimal("-20"), parse("x z | w"));
  }

  private static List<String> powers(Aggregation aggregation) {
    List<FactBounds> facts = aggregation.solve(Solving.EXACT).facts();
    assertThat(facts).allMatch(fact -> fact.lower().equals(fact.upper()));
    return facts.stream().map(f -> f.rank() + " " + f.fact() + " " + f.lower()).toList();
  }

  @Test
  void factsAreRankedByMagnitudeInTheResultsUnits() {
    assertThat(of(Aggregate.SUM).result()).isEqualTo("-7.5");
    assertThat(powers(of(Aggregate.SUM)))
        .containsExactly("1 w -15", "2 y 6.25", "3 z -5", "4 x 1.25");
    assertThat(of(Aggregate.MAX).result()).isEqualTo("12.5");
    assertThat(powers(of(Aggregate.MAX)))
        .containsExactly("1 y 13.75", "2 w -12.5", "3 x 8.75", "4 z -2.5");
    assertThat(of(Aggregate.MIN).result()).isEqualTo("-20");
    assertThat(powers(of(Aggregate.MIN)))
        .containsExactly("1 w -16.5625", "2 z -6.5625", "3 x -3.4375", "4 y 1.5625");
  }

  @Test
  void eachEditDoesWhatItSays() {
    Aggregation sum = of(Aggregate.SUM);
    assertThat(powers(sum.remove("b", parse("x z")).remove("a", List.of())))
        .containsExactly("1 w -20", "2 x 6.25", "2 y 6.25");
    assertThat(powers(sum.add("b", BigDecimal.TEN, List.of()).markExogenous(List.of("x"))))
        .containsExactly("1 y 12.5", "2 w 10");
    assertThat(powers(sum.deleteFacts(List.of("y")).add("a", null, parse("y"))))
        .containsExactly("1 w 10", "2 y 1");
    assertThat(powers(sum.remove("a").remove("b"))).isEmpty();
    assertThat(sum.result()).isZero();
  }

  @Test
  void aRefusedCallChangesNothing() {
    Aggregation sum = of(Aggregate.SUM);
    assertThatThrownBy(() -> sum.add("a", new BigDecimal("1E1001"), parse("u")))
        .hasMessageContaining("exponent is out of range");
    assertThatThrownBy(() -> sum.add("", null, parse("u"))).hasMessageContaining("id");
    assertThatThrownBy(() -> sum.add("a", BigDecimal.ONE, List.of(List.of("u", ""))))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> Aggregation.of(Aggregate.ANY)).hasMessageContaining("ANY");
    assertThat(powers(sum)).isEqualTo(powers(of(Aggregate.SUM)));
  }

  @Test
  void manyEditsOfEveryMagnitudeLeaveNoDrift() {
    Aggregation sum = of(Aggregate.SUM);
    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      BigDecimal weight = BigDecimal.valueOf(random.nextLong(), random.nextInt(1_800) - 900);
      sum.add("t" + i % 7, weight, parse(i % 3 == 0 ? "x w" : "y w z"));
      if (i % 50 == 0) {
        sum.refine(Policy.DEFAULT, 10_000);
      }
    }
    for (int i = 0; i < 7; i++) {
      sum.remove("t" + i);
    }
    assertThat(sum.solve(Solving.EXACT).facts())
        .isEqualTo(of(Aggregate.SUM).solve(Solving.EXACT).facts());
    assertThat(sum.result()).isEqualTo("-7.5");
  }
}
