/**
 * Keeps a topic in step with a query. The input topic says what the processor has been told, and
 * the database says what is true now. {@code PublishedAnswers} reads the first, is shown the
 * second, and gives the events that lead from one to the other. It stores nothing, so a follower
 * that was killed sends only what is missing when it starts again.
 */
@Internal
package dev.banzhaf.source.sql.follow;

import dev.banzhaf.internal.Internal;
