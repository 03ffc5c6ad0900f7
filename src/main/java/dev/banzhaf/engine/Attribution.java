package dev.banzhaf.engine;

import dev.banzhaf.engine.arithmetic.Chance;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;

/**
 * Proven bounds on the Banzhaf or Shapley values of the facts in one lineage, kept up to date as it
 * changes.
 *
 * <p>A lineage is a set of clauses, and a clause a set of facts that together yield the answer.
 * Order and repeats change nothing. An edit reopens only the part of the work that it touches.
 *
 * <pre>{@code
 * Ranking top = Attribution.of(List.of(List.of("x", "y"), List.of("x", "z"))).solve(Policy.DEFAULT);
 * }</pre>
 *
 * <p>The same calls give the same results, bit for bit, on any machine. Not thread-safe.
 */
public final class Attribution {
  static final int MAX_ROUNDS = 10_000;

  private final IncrementalSolver solver = new IncrementalSolver();

  private Attribution() {}

  /** Starts from these clauses, which may be none. */
  public static Attribution of(Collection<? extends Collection<String>> clauses) {
    return new Attribution().add(clauses);
  }

  /** Adds the clauses that the lineage lacks. */
  public Attribution add(Collection<? extends Collection<String>> clauses) {
    clauses.forEach(Attribution::check);
    solver.lineage().add(clauses);
    return this;
  }

  /** Removes these very clauses, where the lineage has them. */
  public Attribution remove(Collection<? extends Collection<String>> clauses) {
    clauses.forEach(Attribution::check);
    solver.lineage().remove(clauses);
    return this;
  }

  /** Drops every clause that holds one of these facts, and their marks and chances. */
  public Attribution deleteFacts(Collection<String> facts) {
    check(facts);
    solver.lineage().deleteFacts(facts);
    return this;
  }

  /** Takes these facts as always present. They are not counted, and get no value. */
  public Attribution markExogenous(Collection<String> facts) {
    check(facts);
    solver.lineage().markExogenous(facts);
    return this;
  }

  /**
   * Gives facts chances of their own, from 0 to 1, of being present. They last until the facts are
   * deleted. A change reopens only the work that it touches.
   */
  public Attribution setChances(Map<String, Double> chances) {
    check(chances);
    solver.setChances(chances);
    return this;
  }

  /** Chooses a measure, with its default chance. At first it is {@link Measure#BANZHAF}. */
  public Attribution measure(Measure measure) {
    return measure(measure, measure.defaultChance());
  }

  /**
   * Chooses a measure, and the chance of each fact that has none of its own. A change to either
   * starts the work again.
   */
  public Attribution measure(Measure measure, double chance) {
    solver.measure(new Measurement(measure, chance));
    return this;
  }

  /**
   * Runs one round, and says what is proven so far. While the lineage and the policy stay the same,
   * no interval ever widens.
   *
   * @param budget units of work, at least 100; ten million take some tens of milliseconds
   */
  public Ranking refine(Policy policy, long budget) {
    return solver.refine(policy, Effort.DEFAULT.withBudget(budget));
  }

  /**
   * Runs rounds until the goal is reached, or for some minutes. {@link Ranking#progress} says
   * which; the intervals hold either way, and another call goes on from there.
   */
  public Ranking solve(Policy policy) {
    return solver.solve(policy, MAX_ROUNDS);
  }

  static void check(Map<String, Double> chances) {
    check(chances.keySet());
    chances.forEach(
        (fact, chance) -> {
          String fault = Chance.fault(Objects.requireNonNull(chance, "a chance cannot be null"));
          if (fault != null) {
            throw new IllegalArgumentException(fact + ": " + fault);
          }
        });
  }

  /** Before anything changes, so that a refused call leaves the lineage as it was. */
  static void check(Collection<String> facts) {
    for (String fact : facts) {
      if (Objects.requireNonNull(fact, "a fact's id cannot be null").isEmpty()) {
        throw new IllegalArgumentException("a fact's id cannot be empty");
      }
    }
  }
}
