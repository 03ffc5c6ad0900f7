package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.elimination.CoreFormula;

/**
 * How far the probes of a core have come. They bound one target at a time with {@link
 * WeitzRecursion}, and go on narrowing where there are too many branches to solve.
 *
 * @param levels by target: the level of its last probe, or 0
 * @param costs by target: the units that this took
 * @param work the units that they have had
 * @param logWidth the mean that they last gave the wanted targets, on their own
 */
@SuppressWarnings("ArrayRecordComponent")
public record Probes(int[] levels, int[] costs, long work, double logWidth) {
  public static Probes start(CoreFormula formula) {
    int targets = formula.inputCount() + 1;
    return new Probes(new int[targets], new int[targets], 0, Double.POSITIVE_INFINITY);
  }
}
