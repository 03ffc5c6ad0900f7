/**
 * From a d-tree to its leading facts, and to what is proven of their order and their ties. It reads
 * the tree, and changes nothing.
 *
 * <p>{@code TopK} takes facts from a {@code BestFirstWalk}, and {@code Judge} gives the {@code
 * Verdict} that a {@code StoppingRule} tests. Two arguments prove more than the intervals alone: a
 * loose factor that powers share cancels ({@code Place}), and equal shapes give equal powers
 * ({@code Ties}). Where only rounding is in the way, {@code PreciseTopK} does it again with more
 * bits.
 */
@Internal
package dev.banzhaf.engine.ranking;

import dev.banzhaf.internal.Internal;
