/**
 * The Kafka clients that commands share: their settings, the names of the topics, and a plain
 * producer and reader. It knows nothing of Kafka Streams but its properties, and leaves the bytes
 * of records to {@code wire}.
 */
@Internal
package dev.banzhaf.stream.client;

import dev.banzhaf.internal.Internal;
