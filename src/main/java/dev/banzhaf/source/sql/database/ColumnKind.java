package dev.banzhaf.source.sql.database;

import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;

/** What a column of a result in PostgreSQL holds, as far as it matters here. */
public enum ColumnKind {
  EXACT_NUMBER,
  FLOAT,
  MONEY,
  OTHER;

  /** Of each column. */
  public static List<ColumnKind> all(ResultSet results) throws SQLException {
    ResultSetMetaData columns = results.getMetaData();
    List<ColumnKind> kinds = new ArrayList<>();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      kinds.add(
          switch (columns.getColumnType(i)) {
            case Types.SMALLINT, Types.INTEGER, Types.BIGINT, Types.NUMERIC -> EXACT_NUMBER;
            case Types.REAL, Types.DOUBLE ->
                columns.getColumnTypeName(i).equals("money") ? MONEY : FLOAT;
            default -> OTHER;
          });
    }
    return kinds;
  }
}
