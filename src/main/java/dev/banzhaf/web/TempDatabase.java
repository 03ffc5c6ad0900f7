package dev.banzhaf.web;

import dev.banzhaf.stream.temp.NativeLibrary;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/**
 * A private SQLite database for what would not fit the heap. Its file is unlinked as soon as it is
 * made, so nothing is left behind however the process ends. Thread-safe.
 */
final class TempDatabase implements AutoCloseable {
  private static final int CACHE_KIB = 16 << 10;

  /** Fair, so that a reader gets its turn while a topic is being loaded. */
  private final Lock lock = new ReentrantLock(true);

  private final Map<String, PreparedStatement> prepared = new HashMap<>();
  private final Connection connection;

  /** Reads the current row. */
  interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  private interface Work<T> {
    T run() throws SQLException;
  }

  TempDatabase(String schema) {
    NativeLibrary.SQLITE.load();
    SQLiteConfig settings = new SQLiteConfig();
    settings.setCacheSize(-CACHE_KIB);
    settings.setGetGeneratedKeys(false); // it would cost a query after each insert
    try {
      connection = settings.createConnection("jdbc:sqlite:");
      try (Statement statement = connection.createStatement()) {
        statement.executeUpdate(schema);
      }
      connection.setAutoCommit(false);
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /** Runs changes that others see all at once, or not at all. */
  void change(Runnable changes) {
    locked(
        () -> {
          try {
            changes.run();
            connection.commit();
            return true;
          } catch (SQLException | RuntimeException e) {
            rollBack();
            throw e;
          }
        });
  }

  /** A change of one statement. */
  void change(String sql, @Nullable Object... arguments) {
    change(() -> execute(sql, arguments));
  }

  private void rollBack() throws SQLException {
    try {
      connection.rollback();
    } catch (SQLException alreadyRolledBack) {
      execute("BEGIN"); // a full disk ends the transaction, and the driver does not notice
    }
  }

  /** Runs queries with no change between them. */
  <T> T atOnce(Supplier<T> queries) {
    return locked(queries::get);
  }

  /** One statement of a {@link #change(Runnable)}. */
  void execute(String sql, @Nullable Object... arguments) {
    locked(() -> bound(sql, arguments).executeLargeUpdate());
  }

  <T> List<T> list(String sql, RowReader<T> reader, @Nullable Object... arguments) {
    return locked(
        () -> {
          try (ResultSet rows = bound(sql, arguments).executeQuery()) {
            List<T> all = new ArrayList<>();
            while (rows.next()) {
              all.add(reader.read(rows));
            }
            return all;
          }
        });
  }

  <T> Optional<T> first(String sql, RowReader<T> reader, @Nullable Object... arguments) {
    return list(sql + " LIMIT 1", reader, arguments).stream().findFirst();
  }

  private PreparedStatement bound(String sql, @Nullable Object[] arguments) throws SQLException {
    PreparedStatement statement = prepared.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      prepared.put(sql, statement);
    }
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  private <T> T locked(Work<T> work) {
    lock.lock();
    try {
      return work.run();
    } catch (SQLException e) {
      prepared.clear(); // the driver closes a statement that fails
      throw failure(e);
    } finally {
      lock.unlock();
    }
  }

  private static IllegalStateException failure(SQLException e) {
    return new IllegalStateException(
        "the dashboard's temporary file in $SQLITE_TMPDIR, $TMPDIR or /var/tmp failed: "
            + e.getMessage(),
        e);
  }

  @Override
  public void close() {
    locked(
        () -> {
          connection.close();
          return true;
        });
  }
}
