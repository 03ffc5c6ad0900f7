/**
 * The Shapley values in one lineage, as an integral of its Banzhaf powers.
 *
 * <p>Scale every fact's chance by t. A fact's Shapley value is its own chance, times the integral
 * of its power as t goes from 0 to 1. A {@code Grid} makes that a weighted sum over a few values of
 * t, the <em>points</em>, with a proven error. The lineage is compiled once. {@code FlatPoints}
 * evaluates a narrow tree at each point, and {@code Scaling} copies any other with that point's
 * numbers. Both leave out the subtrees that {@code Cuts} knows to be all but constant there. {@code
 * Visits} adds the points to an {@code Integral}, and leaves open those that have unsolved cores.
 * The ordinary tasks refine these, where they matter.
 */
@Internal
package dev.banzhaf.engine.shapley;

import dev.banzhaf.internal.Internal;
