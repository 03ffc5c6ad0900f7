package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.answer.Event;
import dev.banzhaf.source.sql.Ids;
import dev.banzhaf.source.sql.database.Database;
import dev.banzhaf.source.sql.rewrite.Options;
import org.jspecify.annotations.Nullable;

/**
 * A query on a database, and how to name its answers and facts.
 *
 * @param name the first part of each answer's id
 * @param policy what the events ask of the processor, if anything
 */
public record LineageQuery(
    Database database, String sql, String name, Options options, Event.@Nullable OwnPolicy policy) {

  /**
   * Reads the lineage as it is now. An interrupt cancels the statement in the database.
   *
   * @throws QueryException if the query is refused, or the database fails
   */
  public QueryAnswers open() {
    return new QueryAnswers(this);
  }

  /** What the id of each of its answers starts with. */
  public String prefix() {
    return Ids.answerPart(name) + "/";
  }
}
