/**
 * From clauses and edits to a d-tree. An edit turns only the paths to its facts back into rows, and
 * compiles those again, so it costs the logarithm of the lineage plus the cores on its paths.
 *
 * <p>{@code Rebuild} is the one way in, and lists the stages with an example.
 */
@Internal
package dev.banzhaf.engine.compile;

import dev.banzhaf.internal.Internal;
