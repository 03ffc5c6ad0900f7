/**
 * The processor: a Kafka Streams topology that turns records into calls on {@code answer}, and the
 * service that starts and stops it. Here a clock may decide when a round runs, and nothing else.
 */
@Internal
package dev.banzhaf.stream;

import dev.banzhaf.internal.Internal;
