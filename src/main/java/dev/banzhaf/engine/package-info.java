/**
 * The d-tree, its bounds and its numbers. Plain Java: no Kafka, Avro, I/O or clock.
 *
 * <p>The library is {@link dev.banzhaf.engine.Attribution}, with {@link dev.banzhaf.engine.Policy},
 * {@link dev.banzhaf.engine.Goal}, {@link dev.banzhaf.engine.Ranking} and {@link
 * dev.banzhaf.engine.FactBounds}. The other public types are {@link dev.banzhaf.engine.Internal}.
 *
 * <p>To read the code, start at {@code Scheduler}, which picks one task after another. {@code
 * Rebuild} takes edits into the tree. {@code BranchTask}, {@code BranchBoundsTask} and {@code
 * ProbeTask} narrow a core. {@code PrecisionTask} raises its precision. {@code GoalCheck} holds the
 * tree against the goal.
 */
package dev.banzhaf.engine;
