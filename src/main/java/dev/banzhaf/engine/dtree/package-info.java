/**
 * The paper's partial d-tree: leaves, independent ORs and ANDs, and cores, each with its numbers.
 *
 * <p>The children of a {@code Gate} share no fact, so its chances are sums and products of theirs.
 * A {@code Core} is what does not split that way, and carries bounds until it is solved.
 *
 * <p>Other packages make nodes and read them, but cannot change one. A {@code Task} returns a
 * {@code Change}, and {@code DTree} applies it.
 */
@Internal
package dev.banzhaf.engine.dtree;

import dev.banzhaf.internal.Internal;
