package dev.banzhaf.engine;

/**
 * A policy as the engine tests it.
 *
 * @param listed how many facts a settled list has
 * @param factor (1 + epsilon) / (1 - epsilon) as a {@link Real}, a little less so that rounding to
 *     decimals cannot undo a proof
 * @param values whether exact values may be listed
 */
record StoppingRule(Goal goal, int k, int listed, long factor, boolean values) {

  static StoppingRule of(Policy policy, Effort effort, int facts) {
    double epsilon = Math.max(0, Math.nextDown(policy.epsilon()));
    double factor = policy.goal() == Goal.EXACT ? 1 : (1 + epsilon) / (1 - epsilon) * (1 - 0x1p-40);
    int k = Math.min(policy.k(), facts);
    return new StoppingRule(
        policy.goal(),
        k,
        policy.goal() == Goal.TOP ? k : facts,
        Real.of(Math.max(1, factor), 0, false),
        facts <= effort.maxExactFacts());
  }

  boolean byOrder() {
    return goal == Goal.TOP || goal == Goal.RANK;
  }

  /** The {@link Interval#width} of an interval that is just tight. */
  double width() {
    return Real.log2(factor);
  }

  boolean isMetBy(Verdict verdict) {
    if (byOrder()) {
      return verdict.ordered();
    }
    return (goal == Goal.EXACT && values) ? verdict.exact() : verdict.tight();
  }
}
