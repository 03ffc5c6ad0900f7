package dev.banzhaf.reference;

import java.util.List;

/**
 * The chance that no clause of a lineage holds, as sums and products of the facts' chances.
 *
 * @param nodes {@link #ZERO} and {@link #ONE}, and then each after its children, up to the root
 */
public record Circuit(List<String> facts, List<Node> nodes) {
  static final int ZERO = 0;
  static final int ONE = 1;

  /** The first child where the fact is present and else the second, or the product of the two. */
  record Node(int fact, int first, int second) {
    static final int PRODUCT = -1;

    boolean isProduct() {
      return fact == PRODUCT;
    }
  }

  /**
   * @param work the most clauses to visit
   * @throws TooHardException if that is too few
   */
  public static Circuit of(List<List<String>> clauses, long work) {
    return new Expansion(clauses, work).circuit();
  }

  int root() {
    return nodes.size() - 1;
  }
}
