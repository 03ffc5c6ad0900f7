package dev.banzhaf.source.sql;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.banzhaf.Needs;
import dev.banzhaf.TestBroker;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.function.Executable;

/** One real PostgreSQL server for all the tests of a JVM, in a folder that goes with it. */
public final class TestPostgres {
  public static final String PASSWORD = "s3cr3t-w0rd";

  /** For a URL. The server would notice a lost client by itself, and hide a missing cancel. */
  public static final String UNWATCHED = "&options=-c%20client_connection_check_interval=1h";

  private static final boolean ROOT = "root".equals(System.getProperty("user.name"));
  private static int port;
  private static Path folder;
  private static volatile Process server;

  private TestPostgres() {}

  /** The URL of a database, with no user. Starts the server on first use. */
  public static synchronized String address(String database) {
    if (port == 0) {
      try {
        port = start(binaries());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      } catch (InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }
    return address(port, database);
  }

  private static String address(int port, String database) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + database;
  }

  public static String hostAndPort() {
    return address("").replaceAll(".*//|/$", "");
  }

  /** Stops the server, runs this, and starts it again. */
  public static synchronized void restart(Executable meanwhile)
      throws IOException, InterruptedException {
    run(binaries().resolve("pg_ctl"), "-D data -m fast stop").waitFor();
    try {
      assertDoesNotThrow(meanwhile);
    } finally {
      serve(binaries(), port);
    }
  }

  public static String url(String database) {
    return address(database) + "?user=tester&password=" + PASSWORD;
  }

  private static Path binaries() {
    // Debian keeps the server's programs off the PATH.
    File[] versions = new File("/usr/lib/postgresql").listFiles();
    return Stream.of(versions == null ? new File[0] : versions)
        .map(version -> version.toPath().resolve("bin"))
        .filter(folder -> Files.isExecutable(folder.resolve("initdb")))
        .findFirst()
        .orElseGet(() -> Needs.program("initdb").getParent());
  }

  private static int start(Path binaries) throws IOException, InterruptedException {
    folder = Files.createTempDirectory("banzhaf-test-postgres");
    Files.writeString(folder.resolve("password"), PASSWORD);
    if (ROOT) {
      Files.setOwner(
          folder,
          folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
    }
    // SCRAM is slow by design, and the tests connect hundreds of times.
    String setUp = "-D data -U tester --pwfile=password -A md5 -E UTF8 --no-locale --no-sync";
    if (run(binaries.resolve("initdb"), setUp).waitFor() != 0) {
      throw new IllegalStateException(Files.readString(folder.resolve("log")));
    }
    int free = TestBroker.freePort();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(binaries)));
    serve(binaries, free);
    return free;
  }

  private static void serve(Path binaries, int free) throws IOException {
    String serve = "-D data -h 127.0.0.1 -F --unix_socket_directories= --jit=off -p " + free;
    server = run(binaries.resolve("postgres"), serve);
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptionsInstanceOf(SQLException.class)
        .until(
            () -> {
              try (Connection connection =
                  DriverManager.getConnection(address(free, "postgres"), "tester", PASSWORD)) {
                return connection.isValid(10);
              }
            });
  }

  private static void stop(Path binaries) {
    try {
      run(binaries.resolve("pg_ctl"), "-D data -m immediate stop").waitFor();
    } catch (IOException | InterruptedException e) {
      server.destroy();
    }
    FileUtils.deleteQuietly(folder.toFile());
  }

  private static Process run(Path program, String arguments) throws IOException {
    List<String> command = new ArrayList<>();
    if (ROOT) { // as which the server refuses to run
      command.add(Needs.program("setpriv").toString());
      command.addAll(List.of("--reuid=postgres", "--regid=postgres", "--clear-groups"));
    }
    command.add(program.toString());
    command.addAll(List.of(arguments.split(" ")));
    return new ProcessBuilder(command)
        .directory(folder.toFile())
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("log").toFile())
        .start();
  }
}
