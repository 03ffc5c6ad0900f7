package dev.banzhaf.source.sql.lineage;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.syntax.Category;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * Spells a value for an id, so that different values never share a spelling. Text stands as it is,
 * unless it could be taken for another value; then it stands in single quotes.
 */
final class ValueSpelling {
  private static final Pattern RESERVED = Pattern.compile("(?s)NULL|[xt]?'.*");
  private static final Pattern NUMBER = Pattern.compile("-?(\\d+(\\.\\d+)?(E-?\\d+)?|Infinity)");
  private static final char REPLACEMENT = 0xFFFD;

  private ValueSpelling() {}

  static String of(ResultSet row, int column, ValueType type) throws SQLException {
    Object value = row.getObject(column);
    if (value == null) {
      return "NULL";
    } else if (value instanceof byte[] blob) {
      return "x'" + HexFormat.of().formatHex(blob) + "'";
    } else if (value instanceof Double real) {
      return real(real);
    } else if (!(value instanceof String text)) {
      return value.toString();
    } else if (text.indexOf(REPLACEMENT) >= 0
        && !Arrays.equals(row.getBytes(column), text.getBytes(UTF_8))) {
      // SQLite stores any bytes as text, and all that are not UTF-8 decode to this character.
      return "t'" + HexFormat.of().formatHex(row.getBytes(column)) + "'";
    } else {
      boolean mistakable =
          RESERVED.matcher(text).matches()
              || (type.category() != Category.TEXT && NUMBER.matcher(text).matches());
      return mistakable ? "'" + text + "'" : text;
    }
  }

  /** The shortest digits, which Java 17's own method does not always give. */
  static String real(double value) {
    String digits = NumberOutput.toString(value, true);
    if (!digits.contains("E") || Math.abs(value) < 1e-9 || Math.abs(value) >= 1e15) {
      return digits;
    }
    BigDecimal plain = new BigDecimal(digits).stripTrailingZeros();
    return plain.setScale(Math.max(1, plain.scale())).toPlainString();
  }
}
