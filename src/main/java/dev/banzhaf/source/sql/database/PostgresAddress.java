package dev.banzhaf.source.sql.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.source.sql.QueryException;
import java.net.URLDecoder;
import java.net.URLEncoder;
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
import org.postgresql.PGProperty;

/** What the driver is to be given, read from its own URL or from the URI that psql takes. */
final class PostgresAddress {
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

  /** This driver logs a URL that it cannot parse. A logger that nothing holds forgets its level. */
  private static final Logger DRIVER_LOG = Logger.getLogger("org.postgresql");

  final String url;
  final Properties properties = new Properties();
  final List<String> passwords = new ArrayList<>();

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
    passwords.add(Objects.requireNonNullElse(uri.group("password"), ""));
    passwords.add(given.getOrDefault("password", ""));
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
}
