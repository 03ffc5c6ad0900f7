package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import java.util.List;
import java.util.Optional;

/**
 * A table whose rows can be facts.
 *
 * @param label its part of a fact's id
 * @param sql its quoted, qualified name
 * @param keyMayBeNull whether the primary key admits NULLs, which SQLite lets repeat
 * @param rowIds the hidden columns that say where a row is stored; the first is unique
 */
public record BaseTable(
    String label,
    String sql,
    String schema,
    List<Field> fields,
    List<Field> primaryKey,
    boolean keyMayBeNull,
    List<Field> rowIds,
    Inheritance inheritance)
    implements Catalog.Entry {

  /** A column, by the name that {@link Dialect#name} gives. */
  public record Field(String name, ValueType type) {
    public String sql() {
      return Dialect.quote(name);
    }
  }

  /**
   * A table's place in PostgreSQL's inheritance or partitioning.
   *
   * @param partitioned whether all its rows are stored in partitions
   * @param inherited whether other tables inherit from it
   * @param ancestors the {@code sql} of the tables that show its rows too, the nearest first
   */
  public record Inheritance(
      String oid, boolean partitioned, boolean inherited, List<String> ancestors) {
    static final Inheritance NONE = new Inheritance("", false, false, List.of());
  }

  /** A column, hidden or not. */
  public Optional<Field> field(String name) {
    return Lists.concat(fields, rowIds).stream()
        .filter(field -> field.name().equals(name))
        .findFirst();
  }

  public boolean isPartitionOf(BaseTable whole) {
    return whole.inheritance.partitioned() && isUnder(whole);
  }

  public boolean isUnder(BaseTable other) {
    return inheritance.ancestors().contains(other.sql);
  }
}
