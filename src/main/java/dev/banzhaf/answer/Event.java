package dev.banzhaf.answer;

import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One change to an answer's lineage, or one part of such a change.
 *
 * @param part 1 for a whole event or a first part
 * @param more whether another part follows
 * @param aggregate null keeps the answer's own. Only that of the first part counts
 * @param chances facts' own chances, in the natural order of their ids
 */
public record Event(
    Op op,
    List<List<String>> clauses,
    List<String> exogenous,
    List<String> facts,
    int part,
    boolean more,
    @Nullable OwnPolicy policy,
    @Nullable Aggregate aggregate,
    List<Term> terms,
    SortedMap<String, Double> chances) {

  /** An event that sets no chances. */
  public Event(
      Op op,
      List<List<String>> clauses,
      List<String> exogenous,
      List<String> facts,
      int part,
      boolean more,
      @Nullable OwnPolicy policy,
      @Nullable Aggregate aggregate,
      List<Term> terms) {
    this(
        op,
        clauses,
        exogenous,
        facts,
        part,
        more,
        policy,
        aggregate,
        terms,
        Collections.emptySortedMap());
  }

  /** An event that names no aggregate and has no terms. */
  public Event(
      Op op,
      List<List<String>> clauses,
      List<String> exogenous,
      List<String> facts,
      int part,
      boolean more,
      @Nullable OwnPolicy policy) {
    this(op, clauses, exogenous, facts, part, more, policy, null, List.of());
  }

  /** What an event does to the lineage. */
  public enum Op {
    ADD,
    REMOVE,
    REPLACE,
    DELETE_FACTS
  }

  /**
   * A change to one term of an aggregate, which holds when one of its clauses does. Entries with
   * one id are one term.
   *
   * @param weight null keeps the term's own, which for a new term is 1
   */
  public record Term(String id, @Nullable BigDecimal weight, List<List<String>> clauses)
      implements dev.banzhaf.engine.lineage.Term.Entry {}

  /** An answer's own policy. A null member takes the processor's setting. */
  public record OwnPolicy(
      @Nullable Goal goal,
      @Nullable Integer k,
      @Nullable Double epsilon,
      @Nullable Measure measure,
      @Nullable Double chance) {
    /** A policy that names no measure and no chance. */
    public OwnPolicy(@Nullable Goal goal, @Nullable Integer k, @Nullable Double epsilon) {
      this(goal, k, epsilon, null, null);
    }

    /** Whether it needs no member that the first release lacks. */
    public boolean isPlain() {
      return measure == null && chance == null;
    }

    public Policy over(Policy defaults) {
      return new Policy(
          goal == null ? defaults.goal() : goal,
          k == null ? defaults.k() : k,
          epsilon == null ? defaults.epsilon() : epsilon);
    }

    Settings over(Settings defaults) {
      return new Settings(
          over(defaults.policy()),
          defaults.effort(),
          defaults.maxRounds(),
          measure == null ? defaults.measure() : measure,
          chance == null ? defaults.chance() : chance);
    }
  }

  /** A whole event with clauses only. */
  public static Event of(Op op, List<List<String>> clauses) {
    return new Event(op, clauses, List.of(), List.of(), 1, false, null);
  }

  /** A whole event with terms only. */
  public static Event of(Op op, @Nullable Aggregate aggregate, List<Term> terms) {
    return new Event(op, List.of(), List.of(), List.of(), 1, false, null, aggregate, terms);
  }

  /** This event with these chances in place of its own. */
  public Event withChances(Map<String, Double> own) {
    return new Event(
        op, clauses, exogenous, facts, part, more, policy, aggregate, terms, new TreeMap<>(own));
  }

  public Event withPolicy(OwnPolicy own) {
    return new Event(op, clauses, exogenous, facts, part, more, own, aggregate, terms, chances);
  }

  /** Its own clauses, and those of its terms. */
  public Stream<List<String>> allClauses() {
    return Stream.concat(clauses.stream(), terms.stream().flatMap(term -> term.clauses.stream()));
  }

  /** Whether a plain answer's updates stay plain after it, under plain settings. */
  public boolean keepsPlain() {
    double even = Measure.BANZHAF.defaultChance();
    boolean banzhaf = policy == null || policy.measure == null || policy.measure == Measure.BANZHAF;
    return (aggregate == null || aggregate == Aggregate.ANY)
        && banzhaf
        && (policy == null || policy.chance == null || policy.chance == even)
        && chances.values().stream().allMatch(chance -> chance == even);
  }

  /** Whether it needs no field that the first release lacks. */
  public boolean isPlain() {
    // A REPLACE is ANY unless it says otherwise, but any other op keeps the answer's aggregate.
    boolean implied = aggregate == null || (aggregate == Aggregate.ANY && op == Op.REPLACE);
    return implied && isPlainButForAggregate();
  }

  boolean isPlainButForAggregate() {
    return terms.isEmpty() && chances.isEmpty() && (policy == null || policy.isPlain());
  }
}
