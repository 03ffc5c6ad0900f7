/**
 * What can be proven of a core that is too wide for one set of tables. It knows formulas, and
 * nothing of the d-tree.
 *
 * <p>Every {@code CoreBounds} of such a core comes from one of three arguments. {@code FirstBounds}
 * uses Harris's inequality. The probes use {@code WeitzRecursion}. The search cuts the core into
 * branches by {@code ShannonDescent}, adds up the solved ones in {@code BranchSums}, and bounds the
 * rest with {@code BranchMasses} and {@code OpenBranchBounds}. All three need a formula that adding
 * a fact can only make truer.
 *
 * <p>{@code Refinement} records how far they have come, and {@code Turn} shares the work between
 * them.
 */
@Internal
package dev.banzhaf.engine.bounds;

import dev.banzhaf.internal.Internal;
