/**
 * Reads lineage from files: JSON, JSON Lines and ProvSQL exports, in whatever encoding and layout
 * they were saved. It gives events, and knows nothing of Kafka or of what is done with them.
 *
 * <p>{@code LineageFiles} opens each file, and {@code Text} decodes it. JSON goes to {@code
 * JsonFile}. Anything else is an {@code Export}: {@code Aligned} or {@code Delimited} cuts it into
 * rows, {@code ExportTable} finds the header, {@code Lookalikes} refuses what is no lineage, and
 * {@code Notation} turns a cell into clauses, or {@code AggregateColumn} into terms. {@code
 * Gathering} checks the events of all files together.
 */
@Internal
package dev.banzhaf.source.file;

import dev.banzhaf.internal.Internal;
