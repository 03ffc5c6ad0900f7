package dev.banzhaf.bench.engine;

import static dev.banzhaf.bench.engine.Markdown.number;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** One time over another, on each of some lineages. */
final class Ratios {
  /** A peer's shorter times say more of its language than of its method. */
  static final double SLOW_PEER_SECONDS = 0.1;

  private final Map<String, Double> ratios = new TreeMap<>();

  void put(String lineage, double ratio) {
    ratios.put(lineage, ratio);
  }

  boolean isEmpty() {
    return ratios.isEmpty();
  }

  double mean() {
    return Math.exp(ratios.values().stream().mapToDouble(Math::log).average().orElseThrow());
  }

  long under(double ratio) {
    return ratios.values().stream().filter(each -> each < ratio).count();
  }

  String summary() {
    return "%s times by geometric mean, on %d lineages".formatted(number(mean()), ratios.size());
  }

  String least() {
    return named(Collections.min(ratios.entrySet(), Map.Entry.comparingByValue()));
  }

  String greatest() {
    return named(Collections.max(ratios.entrySet(), Map.Entry.comparingByValue()));
  }

  private static String named(Map.Entry<String, Double> ratio) {
    return number(ratio.getValue()) + " (`" + ratio.getKey() + "`)";
  }
}
