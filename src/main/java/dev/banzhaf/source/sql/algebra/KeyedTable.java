package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.database.BaseTable;
import java.util.List;

/**
 * A table of the query, with the columns that name its rows.
 *
 * @param number what stands for it in the rewritten query's rows
 * @param label the columns that its facts' ids show for people
 */
public record KeyedTable(
    int number,
    BaseTable table,
    List<BaseTable.Field> key,
    List<BaseTable.Field> label,
    boolean exogenous) {

  /** All that is read of a row to name it. */
  public List<BaseTable.Field> fields() {
    return Lists.concat(key, label);
  }
}
