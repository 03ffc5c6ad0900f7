package dev.banzhaf.engine;

import dev.banzhaf.engine.lineage.Term;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Proven bounds on how much each fact adds to a sum, a minimum or a maximum, kept up to date as its
 * terms change.
 *
 * <p>A term has a weight, and holds when one of its clauses does. A fact's power is what its {@link
 * Measure} says, in the result's units. It may be negative, so facts are ranked by magnitude.
 * {@link FactBounds#value} is always null, and {@link Goal#EXACT} means an epsilon of 1E-9.
 *
 * <pre>{@code
 * Ranking top =
 *     Aggregation.of(Aggregate.SUM)
 *         .add("line:7", new BigDecimal("12.50"), List.of(List.of("customer:2", "line:7")))
 *         .solve(Policy.DEFAULT);
 * }</pre>
 *
 * <p>The same calls give the same results, bit for bit, on any machine. Not thread-safe.
 */
public final class Aggregation {
  private record Entry(
      String id, @Nullable BigDecimal weight, Collection<? extends Collection<String>> clauses)
      implements Term.Entry {
    /** Before anything changes, so that a refused call leaves the terms as they were. */
    Entry {
      if (Objects.requireNonNull(id, "a term's id cannot be null").isEmpty()) {
        throw new IllegalArgumentException("a term's id cannot be empty");
      }
      String fault = weight == null ? null : Term.weightFault(weight);
      if (fault != null) {
        throw new IllegalArgumentException(fault);
      }
      clauses.forEach(Attribution::check);
    }
  }

  private final AggregateSolver solver;

  private Aggregation(Aggregate aggregate) {
    solver = new AggregateSolver(Objects.requireNonNull(aggregate, "aggregate"));
  }

  /** Starts with no term. For {@link Aggregate#ANY}, use {@link Attribution}. */
  public static Aggregation of(Aggregate aggregate) {
    return new Aggregation(aggregate);
  }

  /**
   * Adds the clauses that a term lacks, and sets its weight. A new term needs a clause.
   *
   * @param weight null keeps the term's own, which for a new term is 1
   */
  public Aggregation add(
      String term, @Nullable BigDecimal weight, Collection<? extends Collection<String>> clauses) {
    solver.terms().add(List.of(new Entry(term, weight, clauses)));
    return this;
  }

  /** Removes these very clauses from a term. A term that is left with none is gone. */
  public Aggregation remove(String term, Collection<? extends Collection<String>> clauses) {
    Entry entry = new Entry(term, null, clauses);
    solver.terms().remove(clauses.isEmpty() ? List.of() : List.of(entry));
    return this;
  }

  /** Removes a term whole. */
  public Aggregation remove(String term) {
    solver.terms().remove(List.of(new Entry(term, null, List.of())));
    return this;
  }

  /** Drops every clause that holds one of these facts, and their marks and chances. */
  public Aggregation deleteFacts(Collection<String> facts) {
    Attribution.check(facts);
    solver.terms().deleteFacts(facts);
    return this;
  }

  /** Takes these facts as always present. They are not counted, and get no power. */
  public Aggregation markExogenous(Collection<String> facts) {
    Attribution.check(facts);
    solver.terms().markExogenous(facts);
    return this;
  }

  /**
   * Gives facts chances of their own, from 0 to 1, of being present. They last until the facts are
   * deleted. A change reopens only the work that it touches.
   */
  public Aggregation setChances(Map<String, Double> chances) {
    Attribution.check(chances);
    solver.setChances(chances);
    return this;
  }

  /** Chooses a measure, with its default chance. At first it is {@link Measure#BANZHAF}. */
  public Aggregation measure(Measure measure) {
    return measure(measure, measure.defaultChance());
  }

  /**
   * Chooses a measure, and the chance of each fact that has none of its own. A change to either
   * starts the work again.
   */
  public Aggregation measure(Measure measure, double chance) {
    solver.measure(new Measurement(measure, chance));
    return this;
  }

  /** The aggregate with every fact present, or 0 if it has no term. */
  public BigDecimal result() {
    return solver.result();
  }

  /** Runs one round, as {@link Attribution#refine} does. */
  public Ranking refine(Policy policy, long budget) {
    return solver.refine(policy, Effort.DEFAULT.withBudget(budget));
  }

  /**
   * Runs rounds until the goal is reached or for some minutes, as {@link Attribution#solve} does.
   */
  public Ranking solve(Policy policy) {
    return solver.solve(policy, Attribution.MAX_ROUNDS);
  }
}
