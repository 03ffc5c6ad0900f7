package dev.banzhaf.reference;

import dev.banzhaf.reference.Circuit.Node;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Shannon expansion, with independent parts split and equal formulas shared. Facts are expanded in
 * one order, so what is left of a clause is always a tail of it, and a formula is a sorted array of
 * tails' numbers.
 */
final class Expansion {
  private final List<String> facts;
  private final int[][] tails;
  private final int[] whole;
  private final int[] parent;
  private final List<Node> nodes = new ArrayList<>();
  private final Map<Node, Integer> numbers = new HashMap<>();
  private final Map<IntBuffer, Integer> expanded = new HashMap<>();
  private final int[] rests;
  private long workLeft;

  Expansion(List<List<String>> clauses, long work) {
    workLeft = work;
    facts = FactOrder.of(clauses);
    parent = new int[facts.size()];
    List<int[]> numbered =
        clauses.stream()
            .map(clause -> clause.stream().mapToInt(facts::indexOf).sorted().distinct().toArray())
            .toList();
    TreeSet<int[]> all = new TreeSet<>(Arrays::compare);
    for (int[] clause : numbered) {
      IntStream.rangeClosed(0, clause.length).forEach(from -> all.add(from(clause, from)));
    }
    tails = all.toArray(int[][]::new);
    rests = all.stream().mapToInt(tail -> tail.length == 0 ? 0 : number(from(tail, 1))).toArray();
    whole = numbered.stream().mapToInt(this::number).sorted().distinct().toArray();
  }

  Circuit circuit() {
    nodes.addAll(List.of(new Node(Node.PRODUCT, 0, 0), new Node(Node.PRODUCT, 1, 1)));
    int root = formula(whole);
    return new Circuit(facts, nodes.subList(0, root + 1));
  }

  private int formula(int[] clauses) {
    if (clauses.length == 0) {
      return Circuit.ONE;
    }
    if (tails[clauses[0]].length == 0) {
      return Circuit.ZERO;
    }
    workLeft -= clauses.length;
    if (workLeft < 0) {
      throw new TooHardException();
    }
    // A part that comes late in the order is small, and stays the same in many branches.
    int product = Circuit.ONE;
    for (List<Integer> part : parts(clauses)) {
      int factor = connected(part.stream().mapToInt(clause -> clause).toArray());
      product = product == Circuit.ONE ? factor : node(Node.PRODUCT, product, factor);
    }
    return product;
  }

  private int connected(int[] clauses) {
    Integer known = expanded.get(IntBuffer.wrap(clauses));
    if (known != null) {
      return known;
    }
    int fact = tails[clauses[0]][0];
    int[] shortened =
        Arrays.stream(clauses).filter(c -> tails[c][0] == fact).map(c -> rests[c]).toArray();
    int[] others = from(clauses, shortened.length);
    IntStream kept = Arrays.stream(others).filter(clause -> !isAbsorbed(clause, shortened));
    int present = formula(IntStream.concat(Arrays.stream(shortened), kept).sorted().toArray());
    int node = node(fact, present, formula(others));
    expanded.put(IntBuffer.wrap(clauses), node);
    return node;
  }

  private boolean isAbsorbed(int clause, int[] shorter) {
    for (int other : shorter) {
      int found = 0;
      for (int fact : tails[clause]) {
        found += found < tails[other].length && tails[other][found] == fact ? 1 : 0;
      }
      if (found == tails[other].length) {
        return true;
      }
    }
    return false;
  }

  /** The groups of clauses that share no fact, from the last in the order to the first. */
  private Collection<List<Integer>> parts(int[] clauses) {
    for (int clause : clauses) {
      for (int fact : tails[clause]) {
        parent[fact] = fact;
      }
    }
    for (int clause : clauses) {
      for (int fact : tails[clause]) {
        int one = leader(fact);
        int other = leader(tails[clause][0]);
        parent[Math.max(one, other)] = Math.min(one, other);
      }
    }
    TreeMap<Integer, List<Integer>> parts = new TreeMap<>();
    for (int clause : clauses) {
      parts.computeIfAbsent(leader(tails[clause][0]), leader -> new ArrayList<>()).add(clause);
    }
    return parts.descendingMap().values();
  }

  private int leader(int fact) {
    if (parent[fact] != fact) {
      parent[fact] = leader(parent[fact]);
    }
    return parent[fact];
  }

  private int node(int fact, int first, int second) {
    return numbers.computeIfAbsent(
        new Node(fact, first, second),
        node -> {
          nodes.add(node);
          return nodes.size() - 1;
        });
  }

  private int number(int[] tail) {
    return Arrays.binarySearch(tails, tail, Arrays::compare);
  }

  private static int[] from(int[] array, int start) {
    return Arrays.copyOfRange(array, start, array.length);
  }
}
