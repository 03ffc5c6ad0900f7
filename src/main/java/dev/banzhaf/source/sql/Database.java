package dev.banzhaf.source.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A database by its address. That may hold a password, so it goes nowhere but the driver. */
public final class Database {
  private static final Pattern PASSWORD = Pattern.compile("(?i)(password|passwd|pwd)=([^&]*)");

  private final Address address;
  private final List<String> secrets = new ArrayList<>();

  /** Refuses what names neither a SQLite nor a PostgreSQL database. It does not connect. */
  public Database(String url) {
    address = Address.of(url);
    secrets.addAll(address.secrets());
    for (Matcher found = PASSWORD.matcher(url); found.find(); ) {
      secrets.add(found.group(2));
      secrets.add(decoded(found.group(2)));
    }
    secrets.removeIf(String::isEmpty);
    secrets.sort(Comparator.comparing(String::length).reversed());
  }

  private static String decoded(String text) {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException e) {
      return text;
    }
  }

  Dialect dialect() {
    return address.dialect();
  }

  Address address() {
    return address;
  }

  Connection connect() {
    try {
      return address.connect();
    } catch (SQLException e) {
      throw address.failure(e, words(e), true);
    } catch (IllegalArgumentException e) {
      throw QueryException.invalid("--jdbc: a parameter has a wrong value: " + words(e));
    }
  }

  /** A driver's exception without its secrets, as the fault of the input or of the database. */
  QueryException failure(SQLException e) {
    return address.failure(e, words(e), false);
  }

  private String words(Exception e) {
    // A position would count the characters of a text that the user never wrote.
    return redact(String.valueOf(e.getMessage()).replaceAll("\\s+Position: \\d+", ""));
  }

  private String redact(String message) {
    String safe = message;
    for (String secret : secrets) {
      safe = safe.replace(secret, "***");
    }
    // A server cuts long names short, and with them a password that ended up in one.
    return safe.replaceAll("(?i)(password|passwd|pwd)=(?!\\*\\*\\*).*", "$1=***");
  }
}
