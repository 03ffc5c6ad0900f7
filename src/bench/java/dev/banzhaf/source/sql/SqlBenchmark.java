package dev.banzhaf.source.sql;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times the TPC-H cores at two sizes, beside the database running the same SQL as written. */
@Command(
    name = "src/bench/sql",
    description = "Fails if ten times the rows cost more than 15 times the time.")
final class SqlBenchmark implements Callable<Integer> {
  private static final double MAX_GROWTH = 15;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  @Option(names = "--database", description = "sqlite or postgresql. Default: both.")
  private Dialect[] dialects = Dialect.values();

  @Option(names = "--scale", description = "The smaller TPC-H scale. Default: ${DEFAULT-VALUE}.")
  private double scale = 0.01;

  @Option(names = "--runs", description = "Runs for each median. Default: ${DEFAULT-VALUE}.")
  private int runs = 5;

  private double worst;

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new SqlBenchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(args));
  }

  @Override
  public Integer call() throws Exception {
    System.out.println(
        "| Database | Query | Clauses | Lineage, ms | Growth | Against the plain query | Growth with `--explain` |");
    System.out.println("|---|---|--:|--:|--:|--:|--:|");
    for (Dialect dialect : dialects) {
      try (TestDatabase small = Tpch.generate(dialect, scale);
          TestDatabase large = Tpch.generate(dialect, 10 * scale)) {
        // A cold JVM would slow the small database most, and flatter the growth.
        for (String sql : Tpch.CORES.values()) {
          clauses(large, sql);
        }
        for (Map.Entry<String, String> core : Tpch.CORES.entrySet()) {
          measure(core.getKey(), core.getValue(), small, large);
        }
      }
    }
    System.out.printf(
        Locale.ROOT, "%nWorst growth: %.1f; the target is %.0f.%n", worst, MAX_GROWTH);
    return worst <= MAX_GROWTH ? 0 : 1;
  }

  private void measure(String name, String sql, TestDatabase small, TestDatabase large)
      throws Exception {
    double after = millis(() -> clauses(large, sql));
    double before = millis(() -> clauses(small, sql));
    double plain = millis(() -> rows(large, sql));
    worst = Math.max(worst, after / before);
    String explained = "";
    // Elsewhere nothing promises that ranking scales, and the engine has its own benchmark.
    if (small.query(sql).err().contains("is hierarchical")) {
      double growth = millis(() -> explain(large, sql)) / millis(() -> explain(small, sql));
      worst = Math.max(worst, growth);
      explained = String.format(Locale.ROOT, "%.1f", growth);
    }
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %,d to %,d | %.0f to %.0f | %.1f | %.1f | %s |%n",
        small.dialect == Dialect.SQLITE ? "SQLite" : "PostgreSQL",
        name,
        clauses(small, sql),
        clauses(large, sql),
        before,
        after,
        after / before,
        after / plain,
        explained);
  }

  private double millis(Callable<Long> work) throws Exception {
    double[] times = new double[runs];
    for (int i = 0; i < runs; i++) {
      long start = System.nanoTime();
      if (work.call() == 0) {
        throw new IllegalStateException("a query has no answers at this scale");
      }
      times[i] = (System.nanoTime() - start) / 1e6;
    }
    Arrays.sort(times);
    return times[runs / 2];
  }

  private static long clauses(TestDatabase database, String sql) {
    long clauses = 0;
    try (QueryAnswers answers = database.lineageQuery(sql).open()) {
      for (KeyedEvent next = answers.next(); next != null; next = answers.next()) {
        clauses += next.event().clauses().size();
      }
    }
    return clauses;
  }

  private static long rows(TestDatabase database, String sql) throws SQLException {
    long count = 0;
    try (Statement statement = database.connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      while (rows.next()) {
        count++;
      }
    }
    return count;
  }

  private static long explain(TestDatabase database, String sql) {
    Cli run = database.query(sql, "--explain", "--json");
    if (run.exitCode() != 0 || !run.out().lines().allMatch(line -> line.contains("\"SETTLED\""))) {
      throw new IllegalStateException("an answer did not settle: " + run.err());
    }
    return run.out().lines().count();
  }
}
