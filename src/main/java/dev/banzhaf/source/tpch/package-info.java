/**
 * The demo's lineage: generated TPC-H rows, a few queries on them, and the events that inserts and
 * deletes cause. It is the same on every run, and knows nothing of Kafka or of time.
 */
@Internal
package dev.banzhaf.source.tpch;

import dev.banzhaf.internal.Internal;
