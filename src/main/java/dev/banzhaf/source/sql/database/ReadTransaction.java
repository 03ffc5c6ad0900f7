package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One read-only transaction, in which every statement sees the same rows. */
public final class ReadTransaction implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ReadTransaction.class);
  private static final int FETCH_ROWS = 2_000;

  private final Database database;
  private final Connection connection;
  private volatile boolean cancelled;
  private boolean closed;

  /** Makes something of a result, whose rows it steps through with {@link #next}. */
  public interface Reader<T> {
    T read(ResultSet results) throws SQLException;
  }

  /** A row of a small result. NULL reads as empty text. */
  public record Row(List<String> values) {
    public String text(int index) {
      return values.get(index);
    }

    int number(int index) {
      return Integer.parseInt(text(index));
    }

    boolean flag(int index) {
      return List.of("1", "t", "true").contains(text(index));
    }
  }

  ReadTransaction(Database database) {
    this.database = database;
    try {
      connection = database.connect();
    } catch (SQLException e) {
      throw database.failure(e, true);
    } catch (IllegalArgumentException e) {
      throw QueryException.wrongParameter(database.words(e));
    }
    try (Statement statement = connection.createStatement()) {
      connection.setAutoCommit(false);
      statement.execute(database.beginning());
    } catch (SQLException e) {
      close();
      throw database.failure(e, false);
    }
  }

  public Dialect dialect() {
    return database.dialect();
  }

  public Catalog catalog() {
    return dialect() == Dialect.SQLITE ? new SqliteCatalog(this) : new PostgresCatalog(this);
  }

  /** Runs a query, and hands its rows to the reader as they come. */
  public <T> T read(String sql, Reader<T> reader, String... parameters) {
    requireWanted();
    // Not prepared unless it must be: a question mark is an operator in PostgreSQL.
    try (Statement statement =
        parameters.length == 0 ? connection.createStatement() : connection.prepareStatement(sql)) {
      if (parameters.length > 0 && statement instanceof PreparedStatement prepared) {
        for (int i = 0; i < parameters.length; i++) {
          prepared.setString(i + 1, parameters[i]);
        }
        return reader.read(prepared.executeQuery());
      } else if (dialect() == Dialect.POSTGRESQL) {
        statement.setEscapeProcessing(false);
        statement.setFetchSize(FETCH_ROWS);
      }
      return reader.read(statement.executeQuery(sql));
    } catch (SQLException e) {
      throw database.failure(e, false);
    }
  }

  /** Has the database check a query without running it. The reader gets a result with no rows. */
  public <T> T describe(String query, Reader<T> reader) {
    return read("SELECT * FROM (\n" + query + "\n) q LIMIT 0", reader);
  }

  /** Moves to the next row, unless the work has been cancelled. */
  public boolean next(ResultSet rows) throws SQLException {
    requireWanted();
    return rows.next();
  }

  private void requireWanted() {
    if (cancelled) {
      throw CancellableRead.cancellation();
    }
  }

  public List<Row> rows(String sql, String... parameters) {
    return read(sql, ReadTransaction::all, parameters);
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

  /**
   * Stops the statement that is running, if any, and all later ones. Another thread may call it.
   */
  synchronized void cancel() {
    cancelled = true;
    try {
      if (!closed) {
        database.cancel(connection);
      }
    } catch (SQLException e) {
      LOG.debug("cancelling: {}", database.words(e));
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      connection.close();
    } catch (SQLException e) {
      LOG.debug("closing: {}", database.words(e)); // nothing was written
    }
  }
}
