/** The mark for what is no part of the library. Every package carries it, so it uses none. */
@Internal
package dev.banzhaf.internal;
