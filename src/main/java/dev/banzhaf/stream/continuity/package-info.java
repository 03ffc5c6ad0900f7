/**
 * Keeps state, offsets and topics from parting in silence. Each transaction stores a bookmark with
 * the state and commits a receipt with the offset; {@link dev.banzhaf.stream.continuity.Continuity}
 * has the rule that holds them against the cluster.
 */
@Internal
package dev.banzhaf.stream.continuity;

import dev.banzhaf.internal.Internal;
