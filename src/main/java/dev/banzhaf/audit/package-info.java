/**
 * Derives published updates again from the events: {@link dev.banzhaf.audit.Audit} all of them, and
 * {@link dev.banzhaf.audit.Replay} one. It reads the topics through {@code stream} and {@code wire}
 * and runs {@code answer}. It writes only a temporary folder, and joins no consumer group.
 */
@Internal
package dev.banzhaf.audit;

import dev.banzhaf.internal.Internal;
