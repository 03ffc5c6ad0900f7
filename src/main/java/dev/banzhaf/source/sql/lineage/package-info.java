/**
 * From a query to events. {@code LineageQuery} says what to ask, and opening it gives {@code
 * QueryAnswers}: one {@code REPLACE} for each answer.
 *
 * <p>The rewritten query gives its rows sorted by answer, one clause to a row. {@code GroupReader}
 * spells their values as ids, and {@code TermReader} weighs them. They wait in an {@code
 * AnswerQueue}, so that the transaction can end before any answer is used, and only one answer need
 * be in the heap.
 */
@Internal
package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.internal.Internal;
