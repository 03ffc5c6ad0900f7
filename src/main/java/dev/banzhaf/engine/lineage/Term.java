package dev.banzhaf.engine.lineage;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A term of an aggregate: a weight, and the clauses that make it hold. {@link Terms} changes it.
 */
public final class Term {
  /** Digits of a weight, from its first that is not 0 to its last that is not 0. */
  public static final int MAX_DIGITS = 200;

  /** The greatest power of ten of a weight, either way. Every double is well within it. */
  public static final int MAX_EXPONENT = 1_000;

  /** What an edit says of one term. Entries with one id are one term. */
  public interface Entry {
    String id();

    /** Null keeps the term's own, which for a new term is 1. */
    @Nullable BigDecimal weight();

    Collection<? extends Collection<String>> clauses();
  }

  private final String name;
  private final int id;
  private BigDecimal weight;

  /** Most terms have one clause, and a set that cannot grow takes a sixth of the heap. */
  private Set<Clause> clauses = Set.of();

  Term(String name, int id, BigDecimal weight) {
    this.name = name;
    this.id = id;
    this.weight = weight;
  }

  /** Why no term may have this weight, or null. The limits keep exact sums of weights short. */
  public static @Nullable String weightFault(BigDecimal weight) {
    if (weight.signum() != 0 && Math.abs(weight.precision() - 1L - weight.scale()) > MAX_EXPONENT) {
      return "the weight's exponent is out of range; the limits are 1E-%s and 1E%s"
          .formatted(MAX_EXPONENT, MAX_EXPONENT);
    }
    int digits = weight.precision() > MAX_DIGITS ? weight.stripTrailingZeros().precision() : 0;
    return digits > MAX_DIGITS
        ? "the weight has " + digits + " digits; the limit is " + MAX_DIGITS
        : null;
  }

  String name() {
    return name;
  }

  /** Its number in storage. A term that has left gives it up. */
  public int id() {
    return id;
  }

  public BigDecimal weight() {
    return weight;
  }

  public int clauseCount() {
    return clauses.size();
  }

  /** By id. */
  List<Clause> clauses() {
    return clauses.size() == 1
        ? List.of(anyClause())
        : clauses.stream().sorted(Clauses.BY_ID).toList();
  }

  Clause anyClause() {
    return clauses.iterator().next();
  }

  void setWeight(BigDecimal newWeight) {
    weight = newWeight;
  }

  void add(Clause clause) {
    if (clauses.isEmpty()) {
      clauses = Set.of(clause);
    } else {
      clauses = clauses.size() == 1 ? new HashSet<>(clauses) : clauses;
      clauses.add(clause);
    }
  }

  void remove(Clause clause) {
    if (clauses.size() == 1) {
      clauses = Set.of();
    } else {
      clauses.remove(clause);
    }
  }
}
