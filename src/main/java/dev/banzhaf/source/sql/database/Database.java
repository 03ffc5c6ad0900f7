package dev.banzhaf.source.sql.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import java.net.URLDecoder;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a database is, and what differs between the two drivers. Its address may hold a password,
 * so that goes nowhere but to the driver, and is struck out of all that the driver says.
 */
public abstract sealed class Database permits SqliteDatabase, PostgresDatabase {
  private static final Pattern PASSWORD = Pattern.compile("(?i)(password|passwd|pwd)=([^&]*)");

  private final List<String> secrets;

  /** Besides those that a parameter's name gives away, the address holds these passwords. */
  Database(String address, List<String> passwords) {
    secrets = new ArrayList<>(passwords);
    for (Matcher found = PASSWORD.matcher(address); found.find(); ) {
      secrets.addAll(List.of(found.group(2), decoded(found.group(2))));
    }
    secrets.removeIf(String::isEmpty);
    secrets.sort(Comparator.comparing(String::length).reversed());
  }

  /** Reads the value of {@code --jdbc}. It does not connect. */
  public static Database at(String address) {
    return PostgresAddress.takes(address)
        ? new PostgresDatabase(address, new PostgresAddress(address))
        : new SqliteDatabase(address);
  }

  /** Undoes a URL's escapes. A percent sign that starts none stands for itself. */
  static String decoded(String text) {
    return URLDecoder.decode(text.replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
  }

  public abstract Dialect dialect();

  /** What the user should know about reading this database now. */
  public List<String> notes() {
    return List.of();
  }

  /** Throws {@link IllegalArgumentException} if a parameter has a wrong value. */
  abstract Connection connect() throws SQLException;

  /** The SQL that makes a new transaction read-only, with one view of the rows throughout. */
  abstract String beginning();

  /** Stops the statement that another thread is running on this connection, if any. */
  abstract void cancel(Connection connection) throws SQLException;

  /** A driver's exception without its secrets, as the fault of the input or of the database. */
  abstract QueryException failure(SQLException e, boolean connecting);

  /** The driver's message without its secrets. */
  String words(Exception e) {
    // A position would count the characters of a text that the user never wrote.
    String safe = String.valueOf(e.getMessage()).replaceAll("\\s+Position: \\d+", "");
    for (String secret : secrets) {
      safe = safe.replace(secret, "***");
    }
    // A server cuts long names short, and with them a password that ended up in one.
    return safe.replaceAll("(?i)(password|passwd|pwd)=(?!\\*\\*\\*).*", "$1=***");
  }
}
