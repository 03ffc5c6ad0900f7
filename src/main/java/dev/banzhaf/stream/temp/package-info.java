/**
 * What a command keeps in the temporary folder, in such a way that a kill leaves nothing behind for
 * good: one copy of each native library, and folders for work in hand.
 */
@Internal
package dev.banzhaf.stream.temp;

import dev.banzhaf.internal.Internal;
