package dev.banzhaf.reference;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** An order of facts in which expanding them soon cuts a lineage into parts: min-fill, reversed. */
final class FactOrder {
  private FactOrder() {}

  static List<String> of(List<List<String>> clauses) {
    List<String> facts = clauses.stream().flatMap(List::stream).distinct().sorted().toList();
    BitSet[] near = facts.stream().map(fact -> new BitSet()).toArray(BitSet[]::new);
    for (List<String> clause : clauses) {
      BitSet members = new BitSet();
      clause.forEach(fact -> members.set(Collections.binarySearch(facts, fact)));
      members.stream().forEach(fact -> near[fact].or(members));
    }
    long[] cost = IntStream.range(0, facts.size()).mapToLong(fact -> cost(near, fact)).toArray();
    List<String> order = new ArrayList<>();
    while (order.size() < facts.size()) {
      int next = IntStream.range(0, cost.length).reduce(0, (a, b) -> cost[b] < cost[a] ? b : a);
      order.add(facts.get(next));
      cost[next] = Long.MAX_VALUE;
      near[next].clear(next);
      for (int fact : near[next].stream().toArray()) {
        near[fact].or(near[next]);
        near[fact].clear(next);
      }
      near[next].stream().forEach(fact -> cost[fact] = cost(near, fact));
    }
    Collections.reverse(order);
    return order;
  }

  /** The pairs of neighbours that taking this fact out would join. A hub's are not counted. */
  private static long cost(BitSet[] near, int fact) {
    long degree = near[fact].cardinality();
    if (degree > 60) {
      return degree * degree;
    }
    long pairs = 0;
    for (int neighbour : near[fact].stream().toArray()) {
      BitSet strangers = (BitSet) near[fact].clone();
      strangers.andNot(near[neighbour]);
      pairs += strangers.cardinality();
    }
    return pairs;
  }
}
