package dev.banzhaf.reference;

import dev.banzhaf.reference.Reference.Range;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Shapley values of a large lineage whose clauses are paths from the roots of a forest to its
 * leaves, as a hierarchical query's are. A fact's power at chance t is a product along its path,
 * and Simpson's rule integrates that, in doubles.
 */
public final class HierarchicalShapley {
  private static final int STEPS = 1_000;
  private static final double ERROR = 1e-5;

  private static final class Branch {
    final List<Branch> children = new ArrayList<>();
    double noneBelow;
    double holds;
    double integral;
  }

  private HierarchicalShapley() {}

  public static Reference of(List<List<String>> paths) {
    Branch root = new Branch();
    Map<String, Branch> facts = new HashMap<>();
    for (List<String> path : paths) {
      Branch parent = root;
      for (String fact : path) {
        if (facts.putIfAbsent(fact, new Branch()) == null) {
          parent.children.add(facts.get(fact));
        }
        parent = facts.get(fact);
      }
    }
    // Both ends are left out: no path is one fact, and there are many.
    root.noneBelow = 1;
    for (int step = 1; step < STEPS && root.noneBelow > 1e-30; step++) {
      double t = step / (double) STEPS;
      up(root, t);
      down(root, t, (step % 2 == 1 ? 4 : 2) / (3.0 * STEPS));
    }
    Map<String, Range> powers = new HashMap<>();
    facts.forEach(
        (fact, at) ->
            powers.put(
                fact,
                Range.around(
                    BigDecimal.valueOf(at.integral), BigDecimal.valueOf(at.integral * ERROR))));
    return new Reference(powers);
  }

  private static void up(Branch branch, double t) {
    branch.noneBelow = branch.children.isEmpty() ? 0 : 1;
    for (Branch child : branch.children) {
      up(child, t);
      branch.noneBelow *= 1 - child.holds;
    }
    branch.holds = t * (1 - branch.noneBelow);
  }

  private static void down(Branch branch, double t, double weight) {
    for (Branch child : branch.children) {
      double decides = weight * branch.noneBelow / (1 - child.holds);
      child.integral += decides * (1 - child.noneBelow);
      down(child, t, decides * t);
    }
  }
}
