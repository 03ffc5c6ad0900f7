package dev.banzhaf.engine;

import org.jspecify.annotations.Nullable;

/**
 * All of a core that work can change. A task makes a new one, and the tree puts it in place.
 *
 * @param refinement from the first turn at an unsolved core, until it is solved
 * @param precise once rounding has kept a goal unsettled
 */
record CoreState(
    EliminationOrder order,
    RankedBounds bounds,
    Turn turn,
    @Nullable Refinement refinement,
    @Nullable PreciseSolution precise) {
  CoreState refined(RankedBounds newBounds, Turn next, @Nullable Refinement work) {
    return new CoreState(order, newBounds, next, work, precise);
  }
}
