package dev.banzhaf.reference;

import dev.banzhaf.reference.Reference.Range;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Shapley values where no exact method finishes: how often a fact completes the first clause, when
 * the facts arrive in a random order.
 */
public final class SampledShapley {
  /** Standard errors allowed, and hits on top, as the spread of rare hits says little. */
  private static final double TOLERANCE = 6;

  private static final double RARE_HITS = 30;

  private SampledShapley() {}

  public static Reference of(List<List<String>> clauses, int orders) {
    List<String> facts = clauses.stream().flatMap(List::stream).distinct().sorted().toList();
    int[][] numbered =
        clauses.stream()
            .map(c -> c.stream().mapToInt(f -> Collections.binarySearch(facts, f)).toArray())
            .toArray(int[][]::new);
    SplittableRandom random = new SplittableRandom(1);
    double[] arrival = new double[facts.size()];
    int[] hits = new int[facts.size()];
    for (int order = 0; order < orders; order++) {
      Arrays.setAll(arrival, fact -> random.nextDouble());
      hits[decisive(numbered, arrival)]++;
    }
    Map<String, Range> powers = new HashMap<>();
    IntStream.range(0, hits.length).forEach(f -> powers.put(facts.get(f), range(hits[f], orders)));
    return new Reference(powers);
  }

  private static int decisive(int[][] clauses, double[] arrival) {
    int decisive = -1;
    double earliest = 1;
    for (int[] clause : clauses) {
      int last = clause[0];
      for (int i = 1; i < clause.length && arrival[last] < earliest; i++) {
        last = arrival[clause[i]] > arrival[last] ? clause[i] : last;
      }
      if (arrival[last] < earliest) {
        decisive = last;
        earliest = arrival[last];
      }
    }
    return decisive;
  }

  private static Range range(double hits, int orders) {
    double margin = TOLERANCE * Math.sqrt(hits) + RARE_HITS;
    return Range.around(BigDecimal.valueOf(hits / orders), BigDecimal.valueOf(margin / orders));
  }
}
