package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.source.sql.database.BaseTable;
import java.util.List;

/**
 * A table of the query, with the columns that name its rows.
 *
 * @param number what stands for it in the rewritten query's rows
 */
public record KeyedTable(
    int number, BaseTable table, List<BaseTable.Field> key, boolean exogenous) {}
