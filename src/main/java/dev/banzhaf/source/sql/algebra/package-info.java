/**
 * A query as a union of inner joins, with every name resolved and no duplicate removed. In that
 * form each result row is one clause of one answer: a row of {@code r JOIN s} is the clause "this
 * row of r, and that row of s".
 *
 * <p>{@code Relation} is the union, {@code Block} a join and {@code Value} an expression. {@code
 * SqlWriter} writes them as SQL that also selects each source row's key. {@code Selection} says how
 * the rows make answers, and {@code SelectionWriter} sorts them by that. {@code DataChecks} tests
 * what that form assumes of the data, and {@code Dichotomy} says how hard it is to rank.
 */
@Internal
package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.internal.Internal;
