package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Lineages for tests and benchmarks: written out, or drawn in the shapes that queries give. */
public final class Shapes {
  private Shapes() {}

  /** As in {@code "x y | x z | u"}. */
  static List<List<String>> parse(String text) {
    return Arrays.stream(text.split("\\|"))
        .map(clause -> List.of(clause.trim().split(" +")))
        .toList();
  }

  static List<List<String>> any(Random random) {
    return switch (random.nextInt(6)) {
      case 0 -> ragged(random, 3 + random.nextInt(11), 1 + random.nextInt(14));
      case 1 -> even(random, 7 + random.nextInt(8), 8 + random.nextInt(16), 2 + random.nextInt(3));
      case 2 -> join(random, "", 3 + random.nextInt(4), 5 + random.nextInt(14));
      case 3 -> hierarchy(random, 1 + random.nextInt(3), 4 + random.nextInt(40));
      case 4 -> joins(random);
      default -> product(join(random, "", 3, 5), hierarchy(random, 2, 3));
    };
  }

  /** Clauses of any length, so that some absorb others, and now and then an empty one. */
  static List<List<String>> ragged(Random random, int facts, int clauses) {
    List<List<String>> lineage = new ArrayList<>();
    for (int i = 0; i < clauses; i++) {
      lineage.addAll(even(random, facts, 1, random.nextInt(60) == 0 ? 0 : 1 + random.nextInt(4)));
    }
    return lineage;
  }

  static List<List<String>> even(Random random, int facts, int clauses, int length) {
    List<List<String>> lineage = new ArrayList<>();
    for (int i = 0; i < clauses; i++) {
      lineage.add(
          random
              .ints(0, facts)
              .distinct()
              .limit(Math.min(facts, length))
              .mapToObj(f -> "f" + f)
              .toList());
    }
    return lineage;
  }

  /** R(x), S(x, y), T(y): the simplest query that is not hierarchical. */
  static List<List<String>> join(Random random, String prefix, int side, int clauses) {
    List<List<String>> lineage = new ArrayList<>();
    for (int i = 0; i < clauses; i++) {
      lineage.add(
          List.of(
              prefix + "r" + random.nextInt(side),
              prefix + "s" + i,
              prefix + "t" + random.nextInt(side)));
    }
    return lineage;
  }

  /** Several joins side by side, some under a hub. */
  static List<List<String>> joins(Random random) {
    List<List<String>> lineage = new ArrayList<>();
    for (int part = 0; part < 3; part++) {
      List<List<String>> join = join(random, "p" + part, 3, 5 + random.nextInt(4));
      lineage.addAll(random.nextBoolean() ? join : product(join, parse("hub" + random.nextInt(2))));
    }
    return lineage;
  }

  /** Nation, customer, order. */
  static List<List<String>> hierarchy(Random random, int nations, int orders) {
    List<List<String>> lineage = new ArrayList<>();
    for (int order = 0; order < orders; order++) {
      int customer = random.nextInt(1 + orders / 2);
      lineage.add(List.of("n" + customer % nations, "c" + customer, "o" + order));
    }
    return lineage;
  }

  static List<List<String>> anyOf(String prefix, int count) {
    List<List<String>> lineage = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      lineage.add(List.of(prefix + i));
    }
    return lineage;
  }

  static List<List<String>> product(List<List<String>> left, List<List<String>> right) {
    List<List<String>> lineage = new ArrayList<>();
    for (List<String> one : left) {
      for (List<String> other : right) {
        List<String> clause = new ArrayList<>(one);
        clause.addAll(other);
        lineage.add(clause);
      }
    }
    return lineage;
  }

  /**
   * Customers with orders with lines, in groups of uneven size. Ten clauses have 25 facts: one
   * customer, four orders, and a line and a shipment each.
   */
  public static List<List<String>> hierarchical(int clauses) {
    Random random = new Random(1);
    List<Boolean> newOrder = starts(clauses, clauses * 4 / 10, random);
    List<Boolean> newCustomer = starts(clauses * 4 / 10, clauses / 10, random);
    List<List<String>> lineage = new ArrayList<>();
    int orders = 0;
    int customers = 0;
    for (int line = 0; line < clauses; line++) {
      if (newOrder.get(line) && newCustomer.get(orders++)) {
        customers++;
      }
      lineage.add(
          List.of("customer:" + customers, "order:" + orders, "line:" + line, "shipment:" + line));
    }
    return lineage;
  }

  /** Which of some places begin a group. The first always does. */
  private static List<Boolean> starts(int places, int groups, Random random) {
    List<Boolean> starts =
        new ArrayList<>(IntStream.range(0, places).mapToObj(i -> i < groups).toList());
    Collections.shuffle(starts.subList(1, places), random);
    return starts;
  }

  public static List<List<String>> chain(int clauses) {
    return IntStream.range(0, clauses)
        .mapToObj(i -> List.of("link:" + i, "link:" + (i + 1)))
        .toList();
  }

  /** Each pair of neighbours in a square is a clause. The side is the treewidth. */
  public static List<List<String>> grid(int side) {
    List<List<String>> lineage = new ArrayList<>();
    for (int cell = 0; cell < side * side; cell++) {
      if (cell % side > 0) {
        lineage.add(List.of("cell:" + (cell - 1), "cell:" + cell));
      }
      if (cell >= side) {
        lineage.add(List.of("cell:" + (cell - side), "cell:" + cell));
      }
    }
    return lineage;
  }
}
