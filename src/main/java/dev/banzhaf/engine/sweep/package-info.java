/**
 * Every level of a maximum in one pass, from the greatest weight down. It suits a lineage whose
 * tables are small, and whose levels are many and all matter.
 *
 * <p>{@code SweptFormula} writes the clauses as one core, and {@code Sweep} lets them come into its
 * tables level by level.
 */
@Internal
package dev.banzhaf.engine.sweep;

import dev.banzhaf.internal.Internal;
