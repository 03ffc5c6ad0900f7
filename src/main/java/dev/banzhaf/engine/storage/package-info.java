/**
 * Bytes and pages. An answer's state is a small root and numbered {@code Pages}, and a save writes
 * only the pages that differ, so that an edit costs the changelog what it touches.
 *
 * <p>{@code ByteWriter} and {@code ByteReader} are the one codec, for the engine and for answers.
 * {@code PagedRecords} cuts records into pages under one checksum. {@code Slots} numbers small
 * items and packs them into records.
 */
@Internal
package dev.banzhaf.engine.storage;

import dev.banzhaf.internal.Internal;
