/**
 * The lineage as it was sent: a DNF over named facts, with exogenous marks. It is the part of the
 * stored state that every engine version reads.
 *
 * <p>Changing it is quick, and does nothing to the d-tree. {@code Lineage} only logs {@code Edits},
 * which a later round takes in under its budget.
 */
@Internal
package dev.banzhaf.engine.lineage;

import dev.banzhaf.internal.Internal;
