/**
 * Turns the text of a query into the {@code algebra}. Views and WITH are expanded, a subquery under
 * IN or EXISTS becomes a join, and an OR over subqueries becomes a union. So {@code SELECT a FROM r
 * WHERE a IN (SELECT b FROM s)} becomes {@code SELECT t1.a FROM r t1, s t2 WHERE t1.a = t2.b}.
 *
 * <p>Expressions move on the way, so each name is first resolved as its database would, by a {@code
 * Scope}. {@code RewrittenQuery} is the way in. {@code Outermost} reads the query whose groups make
 * the answers, and {@code Translator} a subquery, unless {@code Freezer} must leave it as it was
 * written. {@code FromClause} reads the joins of either, and {@code Conditions} WHERE and ON.
 */
@Internal
package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.internal.Internal;
