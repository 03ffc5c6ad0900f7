/**
 * The engine benchmark, with the methods that the paper compares. Those share no code with the
 * engine, which is driven through {@code IncrementalSolver} and the library alone.
 */
package dev.banzhaf.bench.engine;
