package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.stream.temp.NativeLibrary;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteErrorCode;

/** A SQLite file: a path, or a {@code file:}, {@code sqlite:} or {@code jdbc:sqlite:} URL. */
final class SqliteDatabase extends Database {
  private static final Pattern URL =
      Pattern.compile("(?is)(jdbc:sqlite:|sqlite3?:|(?=file:))(file:)?([^?]*)(.*)");
  private static final Pattern BUSY_TIMEOUT = Pattern.compile("[?&]busy_timeout=(\\d+)");
  private static final int BUSY_MILLIS = 10_000;

  /** The byte of a file's header that is 2 in WAL mode. */
  private static final int READ_VERSION = 19;

  /** As the user named it. Empty, or starting with a colon, it is no file but the driver's own. */
  private final String file;

  private final String uri;

  SqliteDatabase(String text) {
    super(text, List.of());
    Matcher url = URL.matcher(text);
    if (!url.matches()) {
      file = new File(text).exists() ? text : text.replaceFirst("(?s)\\?.*", "");
      requireFile(file);
      uri = uri(file) + text.substring(file.length());
    } else if (url.group(2) != null) {
      file = decoded(url.group(3).replaceFirst("^//(localhost)?(?=/)", "").replace("+", "%2B"));
      uri = "file:" + url.group(3) + url.group(4);
    } else {
      boolean jdbc = Dialect.lower(url.group(1)).startsWith("jdbc");
      file = jdbc ? url.group(3) : afterSlashes(url.group(3));
      uri = (file.isEmpty() || file.startsWith(":") ? file : uri(file)) + url.group(4);
    }
  }

  private static void requireFile(String path) {
    if (!new File(path).exists()) {
      // Anything but a plain path may be some other database's address, with its password.
      String missing = path.matches("[^:=@]+") ? "there is no file " + path + "; " : "";
      throw QueryException.invalid(
          "--jdbc: "
              + missing
              + "expected jdbc:sqlite:FILE, the path of a SQLite file, or"
              + " postgresql://USER@HOST:PORT/DATABASE");
    }
  }

  /** Some tools read {@code sqlite:///a.db} as {@code a.db}, and others as {@code /a.db}. */
  private static String afterSlashes(String text) {
    if (!text.startsWith("///") || text.startsWith("////")) {
      return text.replaceFirst("^//", "").replaceFirst("^//", "/");
    }
    File absolute = new File(text.substring(2));
    File relative = new File(text.substring(3));
    if (absolute.exists() && relative.exists() && !absolute.equals(relative.getAbsoluteFile())) {
      throw QueryException.invalid(
          "--jdbc: this could be " + absolute + " or ./" + relative + "; give the path alone");
    }
    return (relative.exists() ? relative : absolute).getPath();
  }

  /**
   * SQLite reads parameters in a URI only. And given a path that is missing, the driver creates and
   * deletes it as a test, which could delete a file that is just being moved back.
   */
  private static String uri(String path) {
    return "file://" + new File(path).toURI().getRawPath();
  }

  @Override
  public Dialect dialect() {
    return Dialect.SQLITE;
  }

  @Override
  public List<String> notes() {
    return uri.matches("(?is).*[?&]immutable=(1|on|true|yes).*")
            && new File(file + "-wal").length() > 0
        ? List.of(
            "immutable=1 ignores %s-wal, so the latest changes may be missing; copy both files to a writable folder, and read them there without it"
                .formatted(file))
        : List.of();
  }

  @Override
  Connection connect() throws SQLException {
    NativeLibrary.SQLITE.load();
    SQLiteConfig config = new SQLiteConfig();
    config.setReadOnly(true); // and so it cannot create a missing file either
    Matcher wait = BUSY_TIMEOUT.matcher(uri);
    config.setBusyTimeout(wait.find() ? Integer.parseInt(wait.group(1)) : BUSY_MILLIS);
    return config.createConnection("jdbc:sqlite:" + uri);
  }

  @Override
  String beginning() {
    return "PRAGMA query_only = 1";
  }

  @Override
  void cancel(Connection connection) throws SQLException {
    connection.unwrap(SQLiteConnection.class).getDatabase().interrupt();
  }

  @Override
  QueryException failure(SQLException e, boolean connecting) {
    String message = words(e);
    SQLiteErrorCode code = SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xFF);
    String cannotOpen = "cannot open " + file.replaceFirst("(?s);.*", "") + ": ";
    boolean barred =
        code == SQLiteErrorCode.SQLITE_CANTOPEN || code == SQLiteErrorCode.SQLITE_READONLY;
    if (new File(file).isDirectory()) {
      return QueryException.absent(cannotOpen + "it is a folder, not a SQLite file");
    } else if (barred && isWalInReadOnlyFolder()) {
      return QueryException.unavailable(
          cannotOpen
              + "it is in WAL mode, which needs to create files beside it, and its folder is"
              + " read-only. If nothing writes to it, give --jdbc '"
              + uri(file)
              + "?immutable=1'");
    }
    return switch (code) {
      case SQLITE_NOTADB -> QueryException.absent(cannotOpen + message);
      case SQLITE_CANTOPEN, SQLITE_PERM ->
          connecting ? QueryException.absent(cannotOpen + message) : QueryException.failed(message);
      case SQLITE_ERROR, SQLITE_TOOBIG, SQLITE_MISMATCH, SQLITE_RANGE ->
          QueryException.rejected(message);
      // The driver's own complaints, such as of a parameter's value, have no code.
      case SQLITE_OK ->
          connecting
              ? QueryException.invalid(cannotOpen + message)
              : QueryException.failed(message);
      default -> QueryException.failed(message);
    };
  }

  private boolean isWalInReadOnlyFolder() {
    try (InputStream in = new FileInputStream(file)) {
      byte[] header = in.readNBytes(READ_VERSION + 1);
      File folder = new File(file).getCanonicalFile().getParentFile();
      return header.length > READ_VERSION
          && header[READ_VERSION] == 2
          && folder != null
          && !folder.canWrite();
    } catch (IOException e) {
      return false;
    }
  }
}
