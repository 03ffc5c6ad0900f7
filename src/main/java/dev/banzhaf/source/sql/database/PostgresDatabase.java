package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Pattern;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.PGProperty;
import org.postgresql.hostchooser.HostRequirement;
import org.postgresql.jdbc.GSSEncMode;
import org.postgresql.jdbc.SslMode;

/** A PostgreSQL server, through its JDBC driver. */
final class PostgresDatabase extends Database {
  /**
   * The SQLSTATEs that blame the query or the values that it meets: what is not supported, data and
   * domain errors, a write, errors that a function raises, names, syntax, and limits on a query's
   * size. All others are failures of the database, such as timeouts, shutdowns and a full disk.
   */
  private static final Pattern BAD_INPUT =
      Pattern.compile("(0A|20|21|22|23|2F|38|39|3F|42(?!P05)|54|P0)...|25006");

  /** While connecting: a setting's value is wrong, its name is unknown, or it is no setting. */
  private static final List<String> WRONG_SETTING = List.of("22023", "42704", "42601");

  private static final String NO_PRIVILEGE = "42501";

  private final PostgresAddress address;

  PostgresDatabase(String text, PostgresAddress address) {
    super(text, address.passwords);
    this.address = address;
  }

  @Override
  public Dialect dialect() {
    return Dialect.POSTGRESQL;
  }

  @Override
  Connection connect() throws SQLException {
    // The driver reports a wrong value of these as it does a server that is away.
    Properties all = Objects.requireNonNull(Driver.parseURL(address.url, address.properties));
    try {
      SslMode.of(all);
      GSSEncMode.of(all);
      HostRequirement.getTargetServerType(PGProperty.TARGET_SERVER_TYPE.getOrDefault(all));
    } catch (SQLException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    return new Driver().connect(address.url, address.properties);
  }

  @Override
  String beginning() {
    // The float digits keep different floats different as text, and the lexer counts on standard
    // strings. The last has a server that can do so stop the statement of a client that was killed.
    return """
        SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
        SET LOCAL extra_float_digits = 3;
        SET LOCAL standard_conforming_strings = on;
        SELECT set_config('client_connection_check_interval', '1s', true)
        WHERE current_setting('client_connection_check_interval', true) = '0'
          AND version() LIKE '%linux%'
        """;
  }

  @Override
  void cancel(Connection connection) throws SQLException {
    // Statement.cancel() does nothing while further rows are being fetched.
    connection.unwrap(PGConnection.class).cancelQuery();
  }

  @Override
  QueryException failure(SQLException e, boolean connecting) {
    String message = words(e);
    String state = String.valueOf(e.getSQLState());
    if (connecting && WRONG_SETTING.contains(state)) {
      return QueryException.wrongParameter(message);
    } else if (connecting) {
      return QueryException.unavailable("cannot connect to PostgreSQL: " + message);
    } else if (state.equals(NO_PRIVILEGE)) {
      return QueryException.denied(message);
    }
    return BAD_INPUT.matcher(state).matches()
        ? QueryException.rejected(message)
        : QueryException.failed(message);
  }
}
