package dev.banzhaf.engine.dtree;

/**
 * Work on an {@link Agenda} that reads the tree and changes nothing. So it can be dropped at any
 * point, and one under way is stored as nothing more than the units it has spent. Its constructor
 * queues its steps.
 */
public interface Task {
  /** What it found, once the agenda is empty. */
  Change result();
}
