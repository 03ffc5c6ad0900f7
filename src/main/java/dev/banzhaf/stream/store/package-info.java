/**
 * What one partition keeps between rounds: its answers and the queue of those that are refining, in
 * RocksDB, with a cache on the heap in front. {@link dev.banzhaf.stream.store.KeyKind} lists the
 * keys.
 */
@Internal
package dev.banzhaf.stream.store;

import dev.banzhaf.internal.Internal;
