package dev.banzhaf.source.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.banzhaf.answer.Limits;
import java.util.List;

/** How a database spells names, and the few expressions that the rewriting needs. */
public enum Dialect {
  SQLITE,
  POSTGRESQL;

  private static final int POSTGRESQL_NAME_BYTES = 63;

  /** A name in the form in which equal names are equal strings. */
  public String name(String unquoted, boolean wasQuoted) {
    if (this == SQLITE) {
      return lower(unquoted);
    }
    String name = wasQuoted ? unquoted : lower(unquoted);
    name = name.substring(0, Math.min(name.length(), POSTGRESQL_NAME_BYTES + 1));
    while (name.getBytes(UTF_8).length > POSTGRESQL_NAME_BYTES) {
      name = name.substring(0, name.offsetByCodePoints(name.length(), -1));
    }
    return name;
  }

  /** A value that can share a column of a UNION ALL with any other, and is not changed by it. */
  public String cell(String sql) {
    return this == SQLITE ? "+" + sql : "CAST(" + sql + " AS text) COLLATE \"C\"";
  }

  /**
   * A cell as it is sent. PostgreSQL's rows come thousands at a time, so a value that no id could
   * hold anyway is replaced by a start that is still too long, and a digest of the whole. In
   * SQL_ASCII left() counts bytes, so the rest of a split character is added.
   */
  public String bounded(String cell) {
    if (this == SQLITE) {
      return cell;
    }
    return ("CASE WHEN octet_length(%1$s) > %2$s"
            + " THEN left(%1$s, %2$s) || substring(substr(%1$s, %2$s + 1, 3), '^[\\x80-\\xBF]*')"
            + " || encode(sha256(convert_to(%1$s, 'UTF8')), 'hex')"
            + " ELSE %1$s END")
        .formatted(cell, 4 * Limits.MAX_NAME_LENGTH);
  }

  /** Text that is equal for two rows only if no expression could tell their values apart. */
  public String exact(List<String> values) {
    if (this == POSTGRESQL) {
      return cell("ROW(" + String.join(", ", values) + ")");
    }
    // quote() stops at a NUL character.
    return values.stream()
        .map("quote(%1$s) || iif(instr(%1$s, char(0)), hex(%1$s), '')"::formatted)
        .collect(joining(" || ',' || ", "('(' || ", " || ')') COLLATE BINARY"));
  }

  public static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** Both databases fold ASCII letters only. */
  public static String lower(String text) {
    char[] letters = text.toCharArray();
    for (int i = 0; i < letters.length; i++) {
      if (letters[i] >= 'A' && letters[i] <= 'Z') {
        letters[i] = Character.toLowerCase(letters[i]);
      }
    }
    return new String(letters);
  }
}
