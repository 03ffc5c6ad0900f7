package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.KeyedTable;
import dev.banzhaf.source.sql.database.ValueType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a row's chance: a number, or text that spells one, as all of PostgreSQL's cells are. */
final class ChanceCell {
  private static final Pattern DECIMAL =
      Pattern.compile("\\s*+[-+]?+(\\d++(\\.\\d*+)?+|\\.\\d++)([eE][-+]?+\\d++)?+\\s*+");

  private ChanceCell() {}

  /** Null for NULL, which leaves the row at the policy's chance. */
  static @Nullable Double read(ResultSet row, int column, KeyedTable table, String fact)
      throws SQLException {
    if (row.getObject(column) == null) {
      return null;
    }
    String text = ValueSpelling.of(row, column, ValueType.UNKNOWN);
    double chance = DECIMAL.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    if (chance >= 0 && chance <= 1) {
      return Math.abs(chance); // -0.0 would be published as another chance
    }
    throw QueryException.invalid(
        "--chance-column %s=%s: the row %s has %s; a chance is a number from 0 to 1, or NULL"
            .formatted(
                table.table().label(),
                Objects.requireNonNull(table.chance()).name(),
                Refusals.shortened(fact),
                Double.isNaN(chance)
                    ? '"' + Refusals.shortened(text) + '"'
                    : Refusals.shortened(text)));
  }
}
