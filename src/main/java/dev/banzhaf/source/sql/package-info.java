/**
 * Lineage from a database. A query is written again so that each result row carries the keys of its
 * source rows, and the database does the joins. Whatever is not known to keep its meaning on the
 * way is refused.
 *
 * <p>Each package uses only those after it:
 *
 * <ol>
 *   <li>{@code follow} keeps a topic in step with a query.
 *   <li>{@code lineage} runs a query, and gathers its rows into answers. Start at {@code
 *       LineageQuery}.
 *   <li>{@code rewrite} resolves a query's names, and makes unions of joins of it.
 *   <li>{@code algebra} holds those unions of joins, and writes them as SQL.
 *   <li>{@code database} talks to SQLite and PostgreSQL.
 *   <li>{@code syntax} reads the text of SQL.
 *   <li>This package has what all share: the dialects, the form of ids, and the refusals.
 * </ol>
 */
@Internal
package dev.banzhaf.source.sql;

import dev.banzhaf.internal.Internal;
