package dev.banzhaf.engine.sum;

/**
 * Work on an agenda that reads a {@link WeightedSum} and changes nothing, as a tree's task does.
 * Its constructor queues its steps.
 */
public interface SumTask {
  /** Puts what it found in place, once the agenda is empty. */
  void commit();
}
