package dev.banzhaf.source.file;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Multiplies one file's formulas out: {@code a ⊗ (b ⊕ c)} gives the clauses {@code a b} and {@code
 * a c}. A short formula can have more clauses than any heap holds, so each is evaluated twice:
 * first to count them, and then to build them.
 */
final class Multiplier {
  /** The most clauses of one formula. */
  private static final long MAX_CLAUSES = 1_000_000;

  /** The most facts in all of a file's clauses, beyond one for each character of its formulas. */
  private static final long MAX_GROWTH = 20_000_000;

  private long room = MAX_GROWTH;

  /** Absorbed clauses are kept, as their facts count in n. */
  List<List<String>> clauses(NestedLineage formula) throws Fault {
    room += formula.length();
    Size size = formula.evaluate(new Sizes());
    room -= size.facts;
    return formula.evaluate(new Clauses());
  }

  private record Size(long clauses, long facts) {}

  private final class Sizes implements NestedLineage.Semiring<Size> {
    @Override
    public Size zero() {
      return new Size(0, 0);
    }

    @Override
    public Size one() {
      return new Size(1, 0);
    }

    @Override
    public Size fact(String label) {
      return new Size(1, 1);
    }

    @Override
    public Size plus(Size left, Size right) throws Fault {
      return checked(left.clauses + right.clauses, left.facts + right.facts);
    }

    @Override
    public Size times(Size left, Size right) throws Fault {
      return checked(
          left.clauses * right.clauses, left.facts * right.clauses + right.facts * left.clauses);
    }

    private Size checked(long clauses, long facts) throws Fault {
      if (clauses > MAX_CLAUSES) {
        throw tooLarge("the formula expands past the limit of %,d clauses", MAX_CLAUSES);
      }
      if (facts > room) {
        throw tooLarge(
            "the file's formulas expand past the limit of %,d facts in clauses", MAX_GROWTH);
      }
      return new Size(clauses, facts);
    }

    private Fault tooLarge(String format, long limit) {
      return new Fault(String.format(Locale.ROOT, format, limit));
    }
  }

  /** Always grows the larger operand, so that a long chain takes linear time. */
  private static final class Clauses implements NestedLineage.Semiring<List<List<String>>> {
    @Override
    public List<List<String>> zero() {
      return new ArrayList<>();
    }

    @Override
    public List<List<String>> one() {
      return single(new ArrayList<>());
    }

    @Override
    public List<List<String>> fact(String label) {
      return single(new ArrayList<>(List.of(label)));
    }

    @Override
    public List<List<String>> plus(List<List<String>> left, List<List<String>> right) {
      if (left.size() < right.size()) {
        return plus(right, left);
      }
      left.addAll(right);
      return left;
    }

    @Override
    public List<List<String>> times(List<List<String>> left, List<List<String>> right) {
      if (left.size() == 1 && (right.size() != 1 || left.get(0).size() < right.get(0).size())) {
        return times(right, left);
      }
      if (right.size() == 1) {
        if (!right.get(0).isEmpty()) {
          left.forEach(clause -> clause.addAll(right.get(0)));
        }
        return left;
      }
      List<List<String>> product = new ArrayList<>(left.size() * right.size());
      for (List<String> first : left) {
        for (List<String> second : right) {
          List<String> clause = new ArrayList<>(first.size() + second.size());
          clause.addAll(first);
          clause.addAll(second);
          product.add(clause);
        }
      }
      return product;
    }

    private static List<List<String>> single(List<String> clause) {
      return new ArrayList<>(List.of(clause));
    }
  }
}
