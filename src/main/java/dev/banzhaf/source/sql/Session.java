package dev.banzhaf.source.sql;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.postgresql.util.PSQLWarning;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One read-only transaction, in which every statement sees the same rows. */
final class Session implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Session.class);
  private static final int FETCH_ROWS = 2_000;

  private final Database database;
  private final Connection connection;
  private final BooleanSupplier cancelled;
  private boolean closed;

  /** A row of a small result. NULL reads as empty text. */
  record Row(List<String> values) {
    String text(int index) {
      return values.get(index);
    }

    int number(int index) {
      return Integer.parseInt(text(index));
    }

    boolean flag(int index) {
      return List.of("1", "t", "true").contains(text(index));
    }
  }

  Session(Database database) {
    this(database, () -> false);
  }

  /** Once {@code cancelled} holds, it starts no statement and reads no further row. */
  Session(Database database, BooleanSupplier cancelled) {
    this.cancelled = cancelled;
    this.database = database;
    this.connection = database.connect();
    try (Statement statement = connection.createStatement()) {
      connection.setAutoCommit(false);
      database.address().begin(statement);
    } catch (SQLException e) {
      close();
      throw database.failure(e);
    }
  }

  Catalog catalog() {
    return database.dialect() == Dialect.SQLITE
        ? new SqliteCatalog(this)
        : new PostgresCatalog(this);
  }

  /** Rows as they come. The statement closes with the session. */
  ResultSet stream(String sql) throws SQLException {
    requireWanted();
    // Not prepared: a question mark is an operator in PostgreSQL.
    Statement statement = connection.createStatement();
    if (database.dialect() == Dialect.POSTGRESQL) {
      statement.setEscapeProcessing(false);
      statement.setFetchSize(FETCH_ROWS);
    }
    statement.closeOnCompletion();
    return statement.executeQuery(sql);
  }

  boolean next(ResultSet rows) throws SQLException {
    requireWanted();
    return rows.next();
  }

  private void requireWanted() {
    if (cancelled.getAsBoolean()) {
      throw Visit.cancellation();
    }
  }

  List<Row> rows(String sql) {
    try (ResultSet results = stream(sql)) {
      return all(results);
    } catch (SQLException e) {
      throw database.failure(e);
    }
  }

  List<Row> rows(String sql, String first, String... more) {
    requireWanted();
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      statement.setString(1, first);
      for (int i = 0; i < more.length; i++) {
        statement.setString(i + 2, more[i]);
      }
      try (ResultSet results = statement.executeQuery()) {
        return all(results);
      }
    } catch (SQLException e) {
      throw database.failure(e);
    }
  }

  private static List<Row> all(ResultSet results) throws SQLException {
    List<Row> rows = new ArrayList<>();
    while (results.next()) {
      List<String> values = new ArrayList<>();
      for (int i = 1; i <= results.getMetaData().getColumnCount(); i++) {
        values.add(Objects.requireNonNullElse(results.getString(i), ""));
      }
      rows.add(new Row(values));
    }
    return rows;
  }

  /** Has the database check a query without running it, and returns its columns' JDBC types. */
  List<Integer> describe(String query) {
    try (ResultSet results = stream("SELECT * FROM (\n" + query + "\n) q LIMIT 0")) {
      List<Integer> types = new ArrayList<>();
      for (int i = 1; i <= results.getMetaData().getColumnCount(); i++) {
        types.add(results.getMetaData().getColumnType(i));
      }
      return types;
    } catch (SQLException e) {
      throw database.failure(e);
    }
  }

  /**
   * How PostgreSQL has resolved a query, views included, in its own notation. It tells that only in
   * a message, which goes to its log too.
   */
  String parseTree(String query) {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      statement.execute(
          "SET LOCAL client_min_messages = log; SET LOCAL debug_pretty_print = off;"
              + " SET LOCAL debug_print_rewritten = on");
      statement.execute("SELECT FROM (\n" + query + "\n) q LIMIT 0");
      StringBuilder tree = new StringBuilder();
      for (SQLWarning said = statement.getWarnings(); said != null; said = said.getNextWarning()) {
        if (said instanceof PSQLWarning warning && warning.getServerErrorMessage() != null) {
          tree.append(warning.getServerErrorMessage().getDetail());
        }
      }
      statement.execute("SET LOCAL debug_print_rewritten = off");
      if (tree.indexOf("{QUERY") < 0) {
        throw QueryException.refused(
            "the query",
            "some operators or casts could read rows, and the server does not say which it uses");
      }
      return tree.toString();
    } catch (SQLException e) {
      throw database.failure(e);
    }
  }

  /** Stops the statement that is running, if any. Another thread may call it. */
  synchronized void cancel() {
    try {
      if (!closed) {
        database.address().cancel(connection);
      }
    } catch (SQLException e) {
      LOG.debug("cancelling: {}", database.failure(e).getMessage());
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      connection.close();
    } catch (SQLException e) {
      LOG.debug("closing: {}", database.failure(e).getMessage()); // nothing was written
    }
  }
}
