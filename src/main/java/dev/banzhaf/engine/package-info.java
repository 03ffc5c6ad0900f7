/**
 * The d-tree, its bounds and its numbers. Plain Java: no Kafka, Avro, I/O or clock.
 *
 * <p>The library is {@link dev.banzhaf.engine.Attribution} and {@link
 * dev.banzhaf.engine.Aggregation}, with {@link dev.banzhaf.engine.Aggregate}, {@link
 * dev.banzhaf.engine.Measure}, {@link dev.banzhaf.engine.Policy}, {@link dev.banzhaf.engine.Goal},
 * {@link dev.banzhaf.engine.Ranking} and {@link dev.banzhaf.engine.FactBounds}. The other public
 * types are {@link dev.banzhaf.internal.Internal}.
 *
 * <p>Beside them stands only what turns their calls into the engine's terms, and its results into
 * theirs, so no package below needs them. To read the code, start at {@code IncrementalSolver} and
 * {@code Scheduler}, or for aggregates at {@code AggregateSolver}. The packages are listed in
 * docs/architecture.md.
 */
package dev.banzhaf.engine;
