package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.bounds.PreciseSolution;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.elimination.EliminationOrder;
import org.jspecify.annotations.Nullable;

/**
 * All of a core that work can change. A task makes a new one, and the tree puts it in place.
 *
 * @param refinement from the first turn at an unsolved core, until it is solved
 * @param precise once rounding has kept a goal unsettled
 */
public record CoreState(
    EliminationOrder order,
    RankedBounds bounds,
    Turn turn,
    @Nullable Refinement refinement,
    @Nullable PreciseSolution precise) {
  public CoreState refined(RankedBounds newBounds, Turn next, @Nullable Refinement work) {
    return new CoreState(order, newBounds, next, work, precise);
  }
}
