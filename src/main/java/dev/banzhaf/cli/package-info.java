/**
 * The commands of {@code bin/banzhaf}: their flags, their wiring and what they print. It may touch
 * every other package, and none may touch it. Results go to a command line's {@code getOut()},
 * progress to its {@code getErr()}, and a failure is thrown as a {@code CommandException}.
 */
@Internal
package dev.banzhaf.cli;

import dev.banzhaf.internal.Internal;
