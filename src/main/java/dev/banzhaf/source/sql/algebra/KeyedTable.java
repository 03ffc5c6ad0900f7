package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.database.BaseTable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A table of the query, with the columns that name its rows.
 *
 * @param number what stands for it in the rewritten query's rows
 * @param label the columns that its facts' ids show for people
 * @param chance the column that holds its rows' chances, if any
 */
public record KeyedTable(
    int number,
    BaseTable table,
    List<BaseTable.Field> key,
    List<BaseTable.Field> label,
    BaseTable.@Nullable Field chance,
    boolean exogenous) {

  /** All that is read of a row to name it. */
  public List<BaseTable.Field> naming() {
    return Lists.concat(key, label);
  }

  /** All that is read of a row. */
  public List<BaseTable.Field> fields() {
    return chance == null ? naming() : Lists.concat(naming(), List.of(chance));
  }
}
