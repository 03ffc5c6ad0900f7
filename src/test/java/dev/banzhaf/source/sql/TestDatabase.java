package dev.banzhaf.source.sql;

import static org.assertj.core.api.SoftAssertions.assertSoftly;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.database.Database;
import dev.banzhaf.source.sql.lineage.LineageQuery;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import dev.banzhaf.source.sql.rewrite.Options;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** An empty SQLite file, or an empty schema on the PostgreSQL server. */
public final class TestDatabase implements AutoCloseable {
  private static final AtomicInteger SCHEMAS = new AtomicInteger();

  public final Dialect dialect;
  public final String schema;
  public final String url;
  public final Connection connection;

  /** Whether {@link #lineageQuery}, and all that uses it, freezes subqueries. */
  public boolean freeze;

  /** Likewise, what {@code --chance-column} would be given. */
  public List<String> chances = List.of();

  private Path folder;

  public TestDatabase(Dialect dialect, String... statements) {
    this.dialect = dialect;
    try {
      if (dialect == Dialect.SQLITE) {
        folder = Files.createTempDirectory("banzhaf-test-sqlite");
        schema = "main";
        url = "jdbc:sqlite:" + file();
      } else {
        schema = "s" + SCHEMAS.incrementAndGet();
        url = TestPostgres.url("postgres") + "&currentSchema=" + schema;
      }
      // The driver would spell floats in two ways, once it has prepared a statement.
      connection =
          DriverManager.getConnection(
              dialect == Dialect.SQLITE
                  ? url
                  : url + "&binaryTransfer=false&reWriteBatchedInserts=true");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    execute(dialect == Dialect.SQLITE ? "PRAGMA synchronous = OFF" : "CREATE SCHEMA " + schema);
    execute(statements);
  }

  public void execute(String... statements) {
    for (String sql : statements) {
      try (Statement statement = connection.createStatement()) {
        statement.execute(sql);
      } catch (SQLException e) {
        throw new IllegalStateException(sql, e);
      }
    }
  }

  /** The SQLite file. */
  public Path file() {
    return folder.resolve("test.db");
  }

  /** The first column of a query's rows. */
  public List<String> column(String sql) {
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      List<String> values = new ArrayList<>();
      while (rows.next()) {
        values.add(rows.getString(1));
      }
      return values;
    } catch (SQLException e) {
      throw new IllegalStateException(sql, e);
    }
  }

  /** Makes a role that has only these grants in this schema, each as in {@code SELECT ON r}. */
  public String urlOfNewRole(String... grants) {
    String role = schema + "_reader";
    execute("CREATE ROLE " + role + " LOGIN PASSWORD 'hunter2'");
    execute("GRANT USAGE ON SCHEMA " + schema + " TO " + role);
    Stream.of(grants).forEach(grant -> execute("GRANT " + grant + " TO " + role));
    return TestPostgres.address("postgres")
        + "?user=%s&password=hunter2&currentSchema=%s".formatted(role, schema);
  }

  /** Runs the query command. */
  public Cli query(String sql, Object... flags) {
    return Cli.run(
        Stream.concat(Stream.of("query", sql, "--jdbc", url), Stream.of(flags)).toArray());
  }

  public LineageQuery lineageQuery(String sql, String... exogenous) {
    Options options = new Options(List.of(), List.of(), chances, List.of(exogenous), freeze);
    return new LineageQuery(Database.at(url), sql, "q", options, null);
  }

  public List<KeyedEvent> events(String sql, String... exogenous) {
    List<KeyedEvent> events = new ArrayList<>();
    try (QueryAnswers answers = lineageQuery(sql, exogenous).open()) {
      answers.drain(events::add);
    }
    return events;
  }

  /** Each answer's lineage, as in {@code r:1 s:1 | r:2} or {@code SUM 5(r:1) 7(r:2 | r:3)}. */
  public Map<String, String> lineage(String sql) {
    Map<String, String> lineage = new LinkedHashMap<>();
    for (KeyedEvent keyed : events(sql)) {
      Event event = keyed.event();
      String clauses =
          event.aggregate() == null
              ? spell(event.clauses())
              : event.terms().stream()
                  .map(term -> " " + term.weight() + "(" + spell(term.clauses()) + ")")
                  .sorted()
                  .collect(Collectors.joining("", event.aggregate().name(), ""));
      if (lineage.put(keyed.answer(), clauses) != null) {
        throw new AssertionError("two answers have the id " + keyed.answer());
      }
    }
    return lineage;
  }

  private static String spell(List<List<String>> clauses) {
    return clauses.stream()
        .map(clause -> String.join(" ", clause))
        .collect(Collectors.joining(" | "));
  }

  /** Each line is a query, an arrow, and its lineage. */
  public void assertLineages(String table) {
    assertSoftly(
        softly -> {
          for (String line : table.lines().toList()) {
            String sql = line.substring(0, line.lastIndexOf(" => "));
            softly
                .assertThat(outcome(sql))
                .as("%s", sql)
                .isEqualTo(line.substring(sql.length() + 4));
          }
        });
  }

  private String outcome(String sql) {
    try {
      return lineage(sql).toString();
    } catch (QueryException e) {
      return e.getMessage();
    }
  }

  /** Each line is a query, an arrow, and what its refusal must name. */
  public void assertRefused(String table) {
    assertSoftly(
        softly -> {
          for (String line : table.lines().toList()) {
            String[] parts = line.split(" => ");
            softly
                .assertThatThrownBy(() -> events(parts[0]), "%s", parts[0])
                .hasMessageContaining(parts[1])
                .matches(e -> e instanceof QueryException refusal && !refusal.isUnavailable());
          }
        });
  }

  @Override
  public void close() throws SQLException {
    connection.close();
    if (folder != null) {
      FileUtils.deleteQuietly(folder.toFile());
    }
  }
}
