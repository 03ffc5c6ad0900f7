package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.work.Agenda;

/**
 * What one task works with.
 *
 * @param budget the units of one round, which decide what is worth doing at once
 * @param maxTreeBytes the cap on the tree's memory, which its tables must keep to as well
 * @param shapeOnly whether a new core needs only its rows and its order, and no numbers
 */
public record TaskContext(
    Agenda agenda, long budget, long maxTreeBytes, Tuning tuning, boolean shapeOnly) {
  public TaskContext(Agenda agenda, long budget, long maxTreeBytes, Tuning tuning) {
    this(agenda, budget, maxTreeBytes, tuning, false);
  }

  public TaskContext forShape() {
    return new TaskContext(agenda, budget, maxTreeBytes, tuning, true);
  }
}
