/**
 * Powers that are a weighted sum of the powers in several lineages, as those of an aggregate are.
 *
 * <p>An {@code Expansion} writes an aggregate as such a sum, and keeps it so under edits: {@code
 * TermSum} for a sum, and {@code Levels} for a minimum or maximum. {@code OneLineage} lets a
 * lineage's Shapley values use the same totals and ranking. {@code WeightedSum} holds the {@code
 * Summand}s. Each has a coefficient and a {@code Reading}, which bounds its facts' powers and
 * mostly comes from an ordinary d-tree. {@code Totals} adds those up exactly for each fact.
 *
 * <p>{@code Sweeping} may narrow a maximum's totals by one pass over all its levels.
 *
 * <p>The anytime loop is that of a plain lineage, one level up. {@code SumCheck} holds the totals
 * against the goal, and {@code Plan} makes the summands due that are in its way. Each new reading
 * is intersected with the last, so no interval widens between two edits.
 */
@Internal
package dev.banzhaf.engine.sum;

import dev.banzhaf.internal.Internal;
