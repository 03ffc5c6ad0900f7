/**
 * Reads the text of SQL, and no more of it than the rewriting must move. {@code Lexer} cuts it into
 * tokens. {@code Statement} cuts those into a query's largest parts, {@code SelectReader} parses
 * the clauses of a SELECT, and {@code ExpressionReader} finds the columns, calls and subqueries in
 * its expressions. A subquery stays tokens until it is needed.
 *
 * <p>An expression stays a flat list of pieces: {@code a + 1 > b} is a name, an operator, a
 * literal, an operator and a name. It is written back in that order, so only the database decides
 * precedence, and nothing here can get it wrong.
 */
@Internal
package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.internal.Internal;
