package dev.banzhaf.source.sql;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Times TPC-H queries and their cores at two sizes, beside the database running the same SQL as
 * written.
 */
@Command(
    name = "src/bench/sql",
    description =
        "Fails if ten times the rows cost more than 15 times the time, or if explaining a whole query costs more than 5 times running it.")
final class SqlBenchmark implements Callable<Integer> {
  private static final double MAX_GROWTH = 15;
  private static final double MAX_COST = 5;
  private static final List<Integer> WHOLE_QUERIES = List.of(3, 5, 10);

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  @Option(names = "--database", description = "sqlite or postgresql. Default: both.")
  private Dialect[] dialects = Dialect.values();

  @Option(names = "--scale", description = "The smaller TPC-H scale. Default: ${DEFAULT-VALUE}.")
  private double scale = 0.01;

  @Option(names = "--runs", description = "Runs for each median. Default: ${DEFAULT-VALUE}.")
  private int runs = 5;

  private final List<String> wholeRows = new ArrayList<>();
  private final List<String> coreRows = new ArrayList<>();
  private double worstGrowth;
  private double worstCost;

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new SqlBenchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(args));
  }

  @Override
  public Integer call() throws Exception {
    for (Dialect dialect : dialects) {
      try (TestDatabase small = Tpch.generate(dialect, scale);
          TestDatabase large = Tpch.generate(dialect, 10 * scale)) {
        // A cold JVM would slow the small database most, and flatter the growth.
        for (String sql : Tpch.CORES.values()) {
          clauses(large, sql);
        }
        for (Map.Entry<String, String> core : Tpch.CORES.entrySet()) {
          measureCore(core.getKey(), core.getValue(), small, large);
        }
        for (int number : WHOLE_QUERIES) {
          measureWhole(number, small, large);
        }
      }
    }
    System.out.println(
        "| Database | Query | Clauses | Plain query, ms | `--explain`, ms | Against the plain query | Growth |");
    System.out.println("|---|---|--:|--:|--:|--:|--:|");
    wholeRows.forEach(System.out::println);
    System.out.println(
        "\n| Database | Core | Clauses | Lineage, ms | Growth | Against the plain query | Growth with `--explain` |");
    System.out.println("|---|---|--:|--:|--:|--:|--:|");
    coreRows.forEach(System.out::println);
    System.out.printf(
        Locale.ROOT,
        "%nWorst growth: %.1f; the target is %.0f. Worst cost of a whole query: %.1f; the target is %.0f.%n",
        worstGrowth,
        MAX_GROWTH,
        worstCost,
        MAX_COST);
    return worstGrowth <= MAX_GROWTH && worstCost <= MAX_COST ? 0 : 1;
  }

  private void measureWhole(int number, TestDatabase small, TestDatabase large) throws Exception {
    String sql = Tpch.query(number, small.dialect);
    double[] times =
        millis(
            List.of(() -> explain(small, sql), () -> explain(large, sql), () -> rows(large, sql)));
    worstGrowth = Math.max(worstGrowth, times[1] / times[0]);
    worstCost = Math.max(worstCost, times[1] / times[2]);
    wholeRows.add(
        start("q%02d".formatted(number), sql, small, large)
            + String.format(
                Locale.ROOT,
                " %.0f | %.0f to %.0f | %.1f | %.1f |",
                times[2],
                times[0],
                times[1],
                times[1] / times[2],
                times[1] / times[0]));
  }

  private void measureCore(String name, String sql, TestDatabase small, TestDatabase large)
      throws Exception {
    double[] times =
        millis(
            List.of(() -> clauses(small, sql), () -> clauses(large, sql), () -> rows(large, sql)));
    worstGrowth = Math.max(worstGrowth, times[1] / times[0]);
    String explained = "";
    // Elsewhere nothing promises that ranking scales, and the engine has its own benchmark.
    if (small.query(sql).err().contains("is hierarchical")) {
      double[] ranked = millis(List.of(() -> explain(small, sql), () -> explain(large, sql)));
      worstGrowth = Math.max(worstGrowth, ranked[1] / ranked[0]);
      explained = String.format(Locale.ROOT, "%.1f", ranked[1] / ranked[0]);
    }
    coreRows.add(
        start(name, sql, small, large)
            + String.format(
                Locale.ROOT,
                " %.0f to %.0f | %.1f | %.1f | %s |",
                times[0],
                times[1],
                times[1] / times[0],
                times[1] / times[2],
                explained));
  }

  private static String start(String name, String sql, TestDatabase small, TestDatabase large) {
    return String.format(
        Locale.ROOT,
        "| %s | %s | %,d to %,d |",
        small.dialect == Dialect.SQLITE ? "SQLite" : "PostgreSQL",
        name,
        clauses(small, sql),
        clauses(large, sql));
  }

  /** The median time of each. They take turns, so that a busy moment slows them all. */
  private double[] millis(List<Callable<Long>> works) throws Exception {
    double[][] times = new double[works.size()][runs];
    for (int run = 0; run < runs; run++) {
      for (int i = 0; i < works.size(); i++) {
        long start = System.nanoTime();
        if (works.get(i).call() == 0) {
          throw new IllegalStateException("a query has no answers at this scale");
        }
        times[i][run] = (System.nanoTime() - start) / 1e6;
      }
    }
    return Stream.of(times)
        .mapToDouble(all -> Arrays.stream(all).sorted().toArray()[runs / 2])
        .toArray();
  }

  private static long clauses(TestDatabase database, String sql) {
    long clauses = 0;
    try (QueryAnswers answers = database.lineageQuery(sql).open()) {
      for (KeyedEvent next = answers.next(); next != null; next = answers.next()) {
        clauses += next.event().clauses().size();
        clauses += next.event().terms().stream().mapToLong(term -> term.clauses().size()).sum();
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
