package dev.banzhaf.source.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.PGProperty;
import org.postgresql.hostchooser.HostRequirement;
import org.postgresql.jdbc.GSSEncMode;
import org.postgresql.jdbc.SslMode;

/** A PostgreSQL database: by the driver's own URL, or by the URI that psql takes. */
final class PostgresAddress implements Address {
  private static final String JDBC = "jdbc:postgresql:";
  private static final Pattern SCHEME = Pattern.compile("(?i)postgres(ql)?(\\+\\w+)?://");

  /** What follows the scheme. An @ in any other place means that a password was not escaped. */
  private static final Pattern URI =
      Pattern.compile(
          "(?s)((?<user>[^:/?]*)(:(?<password>[^/?]*))?@)?(?<host>[^/?@]*)(/(?<dbname>[^?@]*))?(\\?(?<more>.*))?");

  private static final Pattern HOST = Pattern.compile("(\\[[\\p{XDigit}:.]+]|[\\w.-]*)(:\\d+)?");
  private static final Pattern USER_BEFORE_HOST = Pattern.compile("(?s)//([^?]*|[^/?=]*:[^=]*)@.*");

  /** The parameters that psql and the driver spell differently. */
  private static final Map<String, String> DRIVER_NAMES =
      Map.of(
          "application_name", "ApplicationName",
          "channel_binding", "channelBinding",
          "connect_timeout", "connectTimeout",
          "gssencmode", "gssEncMode",
          "sslnegotiation", "sslNegotiation",
          "target_session_attrs", "targetServerType");

  private static final Map<String, String> SERVER_TYPES =
      Map.of(
          "read-write", "primary",
          "read-only", "secondary",
          "standby", "secondary",
          "prefer-standby", "preferSecondary");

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

  /** This driver logs a URL that it cannot parse. A logger that nothing holds forgets its level. */
  private static final Logger DRIVER_LOG = Logger.getLogger("org.postgresql");

  private final String url;
  private final Properties properties = new Properties();
  private final List<String> secrets = new ArrayList<>();

  static boolean takes(String text) {
    return text.startsWith(JDBC) || SCHEME.matcher(text).lookingAt();
  }

  PostgresAddress(String text) {
    DRIVER_LOG.setLevel(Level.OFF);
    properties.setProperty("ApplicationName", "banzhaf");
    properties.setProperty("tcpKeepAlive", "true");
    String password = System.getenv("PGPASSWORD");
    if (password != null) {
      properties.setProperty("password", password);
    }
    url = text.startsWith(JDBC) ? text : translate(SCHEME.matcher(text).replaceFirst(""));
    // The driver would take all of "user:password@host" for a host, and look that name up.
    if (USER_BEFORE_HOST.matcher(url.substring(JDBC.length())).matches()
        || !new Driver().acceptsURL(url)) {
      throw malformed();
    }
  }

  /** Returns the driver's URL for a URI, and moves all else that it says to the properties. */
  private String translate(String text) {
    Matcher uri = URI.matcher(text);
    if (!uri.matches()) {
      throw malformed();
    }
    for (String variable : List.of("PGSERVICE", "PGHOSTADDR")) {
      if (!Objects.requireNonNullElse(System.getenv(variable), "").isEmpty()) {
        throw unread(variable);
      }
    }
    Map<String, String> given = new HashMap<>();
    for (String name :
        List.of("host", "port", "user", "database", "options", "sslmode", "sslrootcert")) {
      String variable = "PG" + name.toUpperCase(Locale.ROOT);
      put(given, name.equals("database") ? "dbname" : name, System.getenv(variable));
    }
    for (String name : List.of("user", "password", "host", "dbname")) {
      put(given, name, decoded(uri.group(name)));
    }
    readParameters(Objects.requireNonNullElse(uri.group("more"), ""), given);
    String hosts = hosts(given.remove("host"), given.remove("port"));
    String database = Objects.requireNonNullElse(given.remove("dbname"), "");
    given.computeIfPresent(
        "targetServerType", (key, type) -> SERVER_TYPES.getOrDefault(type, type));
    properties.putAll(given);
    secrets.add(Objects.requireNonNullElse(uri.group("password"), ""));
    secrets.add(given.getOrDefault("password", ""));
    return JDBC + "//" + hosts + "/" + URLEncoder.encode(database, UTF_8);
  }

  /** The driver ignores a parameter that it does not know, though it may choose the tables. */
  private static void readParameters(String query, Map<String, String> given) {
    for (String parameter : query.isEmpty() ? new String[0] : query.split("&", -1)) {
      String[] sides = parameter.split("=", 2);
      String name = DRIVER_NAMES.getOrDefault(sides[0], sides[0]);
      if (sides.length < 2) {
        throw malformed();
      } else if (name.equals("service")) {
        throw unread("a service");
      } else if (PGProperty.forName(name) == null && !name.matches("host|port|dbname")) {
        // An unescaped password can spill into the parameters.
        throw query.contains("@") || query.contains("password=")
            ? QueryException.invalid("--jdbc: the PostgreSQL driver does not know a parameter")
            : QueryException.invalid("--jdbc: the PostgreSQL driver has no parameter " + name);
      }
      put(given, name, decoded(sides[1]));
    }
  }

  private static String hosts(@Nullable String list, @Nullable String port) {
    StringJoiner hosts = new StringJoiner(",");
    for (String host : Objects.requireNonNullElse(list, "").split(",", -1)) {
      Matcher parts = HOST.matcher(host);
      if (host.startsWith("/")) {
        throw QueryException.invalid(
            "--jdbc: the PostgreSQL driver cannot use a Unix socket; name a host, such as localhost");
      } else if (!parts.matches() || (port != null && !port.matches("\\d+"))) {
        throw malformed();
      }
      hosts.add(
          (parts.group(1).isEmpty() ? "localhost" : parts.group(1))
              + Objects.requireNonNullElse(parts.group(2), port == null ? "" : ":" + port));
    }
    return hosts.toString();
  }

  private static void put(Map<String, String> given, String name, @Nullable String value) {
    if (value != null && !value.isEmpty()) {
      given.put(name, value);
    }
  }

  /** Unlike in the driver's URL, a plus sign is no space here. */
  private static @Nullable String decoded(@Nullable String text) {
    try {
      return text == null ? null : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw malformed();
    }
  }

  private static QueryException unread(String setting) {
    return QueryException.invalid(
        "--jdbc: psql would follow %s, which is not read here; leave it out, and put what it says in the URI"
            .formatted(setting));
  }

  private static QueryException malformed() {
    return QueryException.invalid(
        "--jdbc: expected jdbc:postgresql://HOST:PORT/DATABASE?user=NAME or"
            + " postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with special characters"
            + " percent-encoded");
  }

  @Override
  public Dialect dialect() {
    return Dialect.POSTGRESQL;
  }

  @Override
  public List<String> secrets() {
    return secrets;
  }

  @Override
  public Connection connect() throws SQLException {
    // The driver reports a wrong value of these as it does a server that is away.
    Properties all = Objects.requireNonNull(Driver.parseURL(url, properties));
    try {
      SslMode.of(all);
      GSSEncMode.of(all);
      HostRequirement.getTargetServerType(PGProperty.TARGET_SERVER_TYPE.getOrDefault(all));
    } catch (SQLException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    return new Driver().connect(url, properties);
  }

  @Override
  public void begin(Statement statement) throws SQLException {
    // The float digits keep different floats different as text, and the lexer counts on standard
    // strings. The last has a server that can do so stop the statement of a client that was killed.
    statement.execute(
        """
        SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
        SET LOCAL extra_float_digits = 3;
        SET LOCAL standard_conforming_strings = on;
        SELECT set_config('client_connection_check_interval', '1s', true)
        WHERE current_setting('client_connection_check_interval', true) = '0'
          AND version() LIKE '%linux%'
        """);
  }

  @Override
  public void cancel(Connection connection) throws SQLException {
    // Statement.cancel() does nothing while further rows are being fetched.
    connection.unwrap(PGConnection.class).cancelQuery();
  }

  @Override
  public QueryException failure(SQLException e, String message, boolean connecting) {
    String state = String.valueOf(e.getSQLState());
    if (connecting && WRONG_SETTING.contains(state)) {
      return QueryException.invalid("--jdbc: a parameter has a wrong value: " + message);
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
