/**
 * Every level of a maximum in one pass, from the greatest weight down. It suits a lineage whose
 * tables are small, and whose levels are many and all matter.
 *
 * <p>{@code Stages} has the clauses and the steps between their weights. {@code SweptFormula}
 * writes them as one core, and {@code SweepPlan} lets them come into its tables. {@code
 * BanzhafSweep} makes one such pass. {@code ShapleySweep} makes one for each point of a rule, and
 * adds them up in {@code PointSums}.
 */
@Internal
package dev.banzhaf.engine.sweep;

import dev.banzhaf.internal.Internal;
