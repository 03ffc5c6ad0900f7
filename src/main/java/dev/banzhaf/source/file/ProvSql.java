package dev.banzhaf.source.file;

import java.util.Locale;
import java.util.regex.Pattern;

/**
 * What shows that ProvSQL made a table: its columns' names, and the UUID that it gives each row.
 */
final class ProvSql {
  /** The column that ProvSQL adds to every result. */
  static final String TOKEN_COLUMN = "provsql";

  private static final Pattern TOKEN =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  /** A longer cell is no name, and may be a huge lineage that is not worth folding. */
  private static final int LONGEST_NAME = 200;

  private ProvSql() {}

  static boolean isToken(String cell) {
    return TOKEN.matcher(cell).matches();
  }

  /** A column's name in a form that is the same for {@code SR Why} and {@code sr_why}. */
  static String columnName(String cell) {
    return cell.length() > LONGEST_NAME
        ? ""
        : cell.toLowerCase(Locale.ROOT).replaceAll("[\\h_-]+", "_");
  }

  /** Whether only a header of ProvSQL's would hold this. */
  static boolean isOwnColumn(String cell) {
    return columnName(cell).equals(TOKEN_COLUMN) || Notation.named(cell).isPresent();
  }
}
