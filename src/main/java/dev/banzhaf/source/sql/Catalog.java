package dev.banzhaf.source.sql;

import java.util.List;
import java.util.Optional;

/** What a database knows of its own tables and functions. Each method refuses what is unsafe. */
interface Catalog {
  sealed interface Entry permits BaseTable, View {}

  record View(String schema, List<Token> query, List<String> columns) implements Entry {}

  Dialect dialect();

  /** The table or view that the database would take this name for. */
  Optional<Entry> find(List<String> path);

  /** The tables under this one, at any depth, that store rows. */
  List<BaseTable> descendants(BaseTable table);

  /** Refuses a function unless it gives one value, which no row but its arguments' can change. */
  void requireRowFunction(List<Token> path, int arguments);

  /** Refuses queries with an operator or a cast whose function could read tables. */
  void requirePlainOperators(List<String> queries);
}
