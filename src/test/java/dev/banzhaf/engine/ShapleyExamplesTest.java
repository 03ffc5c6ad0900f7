package dev.banzhaf.engine;

import static dev.banzhaf.engine.Shapes.anyOf;
import static dev.banzhaf.engine.Shapes.parse;
import static dev.banzhaf.engine.Shapes.product;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.banzhaf.Needs;
import dev.banzhaf.reference.ExactShapley;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Shapley values that are known from elsewhere. */
class ShapleyExamplesTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The paper's totals, 0.2723 and 0.2766, add up terms that were rounded to four places. */
  @Test
  void thePapersAppendixOrdersTwoFactsOtherwiseThanBanzhaf() {
    List<List<String>> lineage = product(parse("R1"), product(anyOf("S1:", 3), anyOf("T1:", 3)));
    lineage.addAll(product(parse("R2"), product(anyOf("S2:", 2), anyOf("T2:", 8))));
    List<FactBounds> banzhaf = Attribution.of(lineage).solve(Solving.EXACT).facts();
    List<FactBounds> shapley = shapley(lineage);

    assertThat(banzhaf).extracting(FactBounds::fact).startsWith("R1", "R2");
    assertThat(shapley).extracting(FactBounds::fact).startsWith("R2", "R1").hasSize(18);
    assertThat(shapley.get(0).lower()).isGreaterThan(shapley.get(1).upper());
    assertThat(shapley.get(0).lower().doubleValue()).isCloseTo(0.2766, within(15 * 0.00005));
    assertThat(shapley.get(1).lower().doubleValue()).isCloseTo(0.2723, within(15 * 0.00005));
    assertThat(ExactShapley.of(lineage, 100_000).intervalFaults(shapley)).isEmpty();
  }

  /** A resolution needs all five permanent members, and four of the ten others. */
  @Test
  void theSecurityCouncil() {
    List<List<String>> fours = new ArrayList<>();
    for (int set = 0; set < 1 << 10; set++) {
      int votes = set;
      if (Integer.bitCount(votes) == 4) {
        fours.add(
            IntStream.range(0, 10)
                .filter(i -> (votes >> i & 1) == 1)
                .mapToObj(i -> "E" + i)
                .toList());
      }
    }

    assertThat(shapley(product(parse("P1 P2 P3 P4 P5"), fours)))
        .hasSize(15)
        .allSatisfy(fact -> assertTight(fact, fact.fact().startsWith("P") ? "421/2145" : "4/2145"));
  }

  @Test
  void aHundredThousandAlternativesShareEqually() {
    List<FactBounds> facts = shapley(anyOf("x", 100_000));

    assertThat(facts.stream().map(FactBounds::fact).distinct().count()).isEqualTo(100_000);
    facts.stream()
        .collect(
            toMap(fact -> List.of(fact.lower(), fact.upper()), fact -> fact, (one, same) -> one))
        .values()
        .forEach(fact -> assertTight(fact, "1/100000"));
  }

  /** Query Q2 of <i>Advancing Fact Attribution for Query Answering</i>, by brute force. */
  @Test
  void thePublishedAnswersThatHaveNoGates() throws IOException {
    Map<String, String> values =
        Map.of(
            "max",
            "611/8 333/8 611/8 33/1 33/1 417/4 1497/8",
            "max-shapley",
            "3143/60 1709/60 3143/60 308/15 308/15 2063/30 1607/12");
    List<String> seen = new ArrayList<>();
    for (String line : Files.readAllLines(Needs.shared("samples/published.jsonl"))) {
      JsonNode event = JSON.readTree(line);
      if (!event.has("gates")) {
        seen.add(event.get("answer").asText());
        Map<String, FactBounds> facts = new TreeMap<>();
        settled(aggregation(event).solve(Solving.EXACT)).forEach(f -> facts.put(f.fact(), f));
        assertThat(List.copyOf(facts.values()))
            .zipSatisfy(
                List.of(values.get(event.get("answer").asText()).split(" ")),
                ShapleyExamplesTest::assertTight);
      }
    }
    assertThat(seen).containsExactlyInAnyOrderElementsOf(values.keySet());
  }

  private static Aggregation aggregation(JsonNode event) {
    Aggregation aggregation = Aggregation.of(Aggregate.valueOf(event.get("aggregate").asText()));
    for (JsonNode term : event.get("terms")) {
      aggregation.add(
          term.get("id").asText(),
          term.get("weight").decimalValue(),
          JSON.convertValue(term.get("clauses"), new TypeReference<List<List<String>>>() {}));
    }
    return aggregation.measure(Measure.valueOf(event.at("/policy/measure").asText("BANZHAF")));
  }

  private static List<FactBounds> shapley(List<List<String>> lineage) {
    return settled(Attribution.of(lineage).measure(Measure.SHAPLEY).solve(Solving.EXACT));
  }

  private static List<FactBounds> settled(Ranking ranking) {
    assertThat(ranking.progress()).isEqualTo(Ranking.Progress.SETTLED);
    return ranking.facts();
  }

  /** The interval holds this fraction, and is as narrow as {@code EXACT} promises. */
  private static void assertTight(FactBounds fact, String fraction) {
    String[] parts = fraction.split("/");
    BigDecimal below = new BigDecimal(parts[1]);
    assertThat(new BigDecimal(parts[0]))
        .as("%s", fact)
        .isBetween(fact.lower().multiply(below), fact.upper().multiply(below));
    assertThat(fact.upper().subtract(fact.lower()))
        .isLessThanOrEqualTo(fact.upper().add(fact.lower()).movePointLeft(9));
  }
}
