package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.syntax.CallCheck;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.List;
import java.util.Optional;

/** What a database knows of its own tables and functions. Each method refuses what is unsafe. */
public interface Catalog extends CallCheck {
  sealed interface Entry permits BaseTable, View {}

  record View(String schema, List<Token> query, List<String> columns) implements Entry {}

  /** The table or view that the database would take this name for. */
  Optional<Entry> find(List<String> path);

  /** The columns of a query that is run as it was written. It is checked, and not run. */
  List<BaseTable.Field> columns(String query);

  /** The tables under this one, at any depth, that store rows. */
  default List<BaseTable> descendants(BaseTable table) {
    return List.of();
  }

  /**
   * Refuses queries with an operator or a cast whose function could read tables. SQLite has none.
   */
  default void requirePlainOperators(List<String> queries) {}
}
