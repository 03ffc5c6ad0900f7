package dev.banzhaf.source.sql;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** Where a database is, and what differs between the two drivers. It may hold a password. */
sealed interface Address permits SqliteAddress, PostgresAddress {
  /** Reads the value of {@code --jdbc}. It does not connect. */
  static Address of(String text) {
    return PostgresAddress.takes(text) ? new PostgresAddress(text) : new SqliteAddress(text);
  }

  Dialect dialect();

  /** The passwords in it that no parameter's name gives away. */
  List<String> secrets();

  /** What the user should know about reading the database at this address now. */
  default List<String> notes() {
    return List.of();
  }

  Connection connect() throws SQLException;

  /** Makes a new connection's transaction read-only, with one view of the rows throughout. */
  void begin(Statement statement) throws SQLException;

  /** Stops the statement that another thread is running on this connection, if any. */
  void cancel(Connection connection) throws SQLException;

  /** Whose fault a failure is, by its code. {@code message} is the driver's, without secrets. */
  QueryException failure(SQLException e, String message, boolean connecting);
}
