/**
 * Exact weighted counting by variable elimination: the chance Q that no row of a {@code
 * CoreFormula} holds, and its derivative by every input.
 *
 * <p>For {@code x y | y z}, summing x out of its one row leaves a table over y, and so does z.
 * Their product, summed over y, is Q = 1/2 * 1 + 1/2 * 1/2 * 1/2 = 5/8. The cost is exponential
 * only in the widest table.
 *
 * <p>The stages are {@code EliminationOrder}, {@code TreeDecomposition}, {@code ContractionPlan}
 * and {@code Tables}. The first three look only at the rows. The last takes any chances, in
 * doubles, dyadics or residues.
 */
@Internal
package dev.banzhaf.engine.elimination;

import dev.banzhaf.internal.Internal;
