/**
 * What is proven of one lineage of a weighted sum, and the work that proves it. A {@code
 * SummandTree} has the lineage and its d-tree, and gives a {@code Reading} of its facts' powers:
 * {@code BanzhafTree} under one measure, and {@code ShapleyTree} under the other.
 */
@Internal
package dev.banzhaf.engine.reading;

import dev.banzhaf.internal.Internal;
