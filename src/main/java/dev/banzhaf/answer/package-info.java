/**
 * One answer's life: take a record, run a round, give an update, save. The processor, {@code
 * explain}, {@code replay} and {@code audit} all go through {@link dev.banzhaf.answer.Answer},
 * which is why they agree. It may touch the engine only: no Kafka, no wire format, no I/O and no
 * clock.
 */
@Internal
package dev.banzhaf.answer;

import dev.banzhaf.internal.Internal;
