/**
 * Numbers that round outward, so that the truth stays inside every interval.
 *
 * <p>A power can be 2^-1,000,000, far below any double. {@code Real} packs such a number in a long,
 * and {@code Interval} is two of them: the tree's everyday number. {@code Dyadic} has any
 * precision, or is exact. {@code Arithmetic} lets one formula serve both. None of them can be
 * negative: a subtraction stops at 0.
 */
@Internal
package dev.banzhaf.engine.arithmetic;

import dev.banzhaf.internal.Internal;
