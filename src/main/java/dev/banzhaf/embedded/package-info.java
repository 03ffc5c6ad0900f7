/**
 * A real one-node Kafka cluster inside this process, for the demo, for trying things out and for
 * tests. It alone may touch Kafka's server classes, and it knows nothing of lineage.
 */
@Internal
package dev.banzhaf.embedded;

import dev.banzhaf.internal.Internal;
