package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A FROM clause, or a piece of one: its joins, and the names that it brings into scope.
 *
 * @param columns what {@code *} stands for, and what an unqualified name can mean
 * @param ordered whether the order of those columns is known
 */
record From(List<Block> blocks, List<Range> ranges, List<Column> columns, boolean ordered) {
  static final From NOTHING = new From(Block.ALWAYS, List.of(), List.of(), true);

  /**
   * A column in scope.
   *
   * @param name null where the database makes one up
   * @param whenUsed adds the check that its value needs, if any
   */
  record Column(@Nullable String name, Value value, Runnable whenUsed) {
    Column(@Nullable String name, Value value) {
      this(name, value, () -> {});
    }

    Value use() {
      whenUsed.run();
      return value;
    }
  }

  /**
   * What a qualifier can name.
   *
   * @param hidden the names of the row id
   */
  record Range(
      @Nullable String schema, @Nullable String name, List<Column> columns, List<Column> hidden) {
    boolean isNamed(List<String> path) {
      int last = path.size() - 1;
      return path.get(last).equals(name) && (last == 0 || path.get(last - 1).equals(schema));
    }
  }

  static From of(List<Block> blocks, Range range) {
    return new From(blocks, List.of(range), range.columns(), true);
  }

  From cross(From right) {
    return new From(
        Block.and(blocks, right.blocks),
        Lists.concat(ranges, right.ranges),
        Lists.concat(columns, right.columns),
        ordered && right.ordered);
  }

  From where(List<Block> condition) {
    return new From(Block.and(blocks, condition), ranges, columns, ordered);
  }

  static List<Column> named(List<Column> columns, String name) {
    return columns.stream().filter(column -> name.equals(column.name())).toList();
  }

  static void requireNames(List<Column> columns, String purpose) {
    if (columns.stream().anyMatch(column -> column.name() == null)) {
      throw QueryException.unclear(
          purpose + " needs each column of the subquery in FROM to have its own name; add AS");
    }
  }
}
