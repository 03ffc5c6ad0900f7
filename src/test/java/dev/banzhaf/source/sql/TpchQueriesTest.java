package dev.banzhaf.source.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.cli.Cli;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The queries of the TPC-H library on PostgreSQL, against the results that it gives for them. */
class TpchQueriesTest {
  private static TestDatabase database;

  @BeforeAll
  static void generate() throws SQLException {
    database = Tpch.generate(Dialect.POSTGRESQL, 0.01);
  }

  @AfterAll
  static void close() throws SQLException {
    if (database != null) {
      database.close();
    }
  }

  /**
   * Each column is a value of the id (_), a comment (?), which the tests generate from fewer words,
   * or made of the results with these labels.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1  | false | _ _ sum_qty sum_base_price sum_disc_price sum_charge avg_qty-sum/avg_qty-count avg_price-sum/avg_price-count avg_disc-sum/avg_disc-count count_order
          2  | true  | _ _ _ _ _ _ _ ?
          3  | false | _ revenue _ _
          4  | false | _ order_count
          5  | false | _ revenue
          6  | false | revenue
          7  | false | _ _ _ revenue
          8  | false | _ sum/sum-2
          9  | false | _ _ sum_profit
          10 | false | _ _ revenue _ _ _ _ ?
          11 | false | _ value
          12 | false | _ high_line_count low_line_count
          14 | false | sum/sum-2/0.01
          15 | true  | _ _ _ _ _
          17 | true  | sum/7
          18 | true  | _ _ _ _ _ sum
          19 | false | revenue
          20 | true  | _ _
          """)
  void givesTheLibrarysResults(int number, boolean freeze, String columns) throws IOException {
    String[] statements = Tpch.query(number, Dialect.POSTGRESQL).strip().split(";");
    String sql = statements[statements.length - 1];
    database.execute(Arrays.copyOf(statements, statements.length - 1));
    if (freeze) {
      assertThat(database.query(sql).err()).contains("With --freeze");
    }
    Cli run = database.query(sql, "--explain", "--json", "--freeze=" + freeze);
    assertThat(run.exitCode()).as(run.err()).isZero();

    Map<String, Map<String, BigDecimal>> groups = new LinkedHashMap<>();
    for (JsonNode update : run.json()) {
      String id = update.get("answer").asText();
      int end = update.has("result") ? id.lastIndexOf('/') : id.length();
      Map<String, BigDecimal> results =
          groups.computeIfAbsent(id.substring(0, end), group -> new HashMap<>());
      if (update.has("result")) {
        results.put(id.substring(end + 1), new BigDecimal(update.get("result").asText()));
      }
    }
    List<String> expected = Tpch.resource("q" + number + ".result").lines().toList();
    assertThat(groups).hasSameSizeAs(expected);
    int row = 0;
    for (Map.Entry<String, Map<String, BigDecimal>> group : groups.entrySet()) {
      compare(
          columns.split(" "), expected.get(row++).split("\\|"), group.getKey(), group.getValue());
    }
  }

  private static void compare(
      String[] columns, String[] expected, String id, Map<String, BigDecimal> results) {
    String[] names = id.split("/");
    for (int i = 0, name = 1; i < columns.length; i++) {
      if (!List.of("_", "?").contains(columns[i])) {
        BigDecimal found =
            Stream.of(columns[i].split("/"))
                .map(part -> part.matches("[\\d.]+") ? new BigDecimal(part) : results.get(part))
                .reduce((left, right) -> left.divide(right, MathContext.DECIMAL128))
                .orElseThrow();
        BigDecimal wanted = new BigDecimal(expected[i].replace("null", "0"));
        // The library rounds quotients, and no sum.
        BigDecimal rounding =
            columns[i].contains("/") && wanted.signum() != 0
                ? wanted.ulp().divide(BigDecimal.valueOf(2))
                : BigDecimal.ZERO;
        assertThat(found).as(id + " " + columns[i]).isCloseTo(wanted, within(rounding));
      } else if (columns[i].equals("?")) {
        name++;
      } else if (expected[i].matches("-?[\\d.]+")) {
        assertThat(new BigDecimal(names[name++])).isEqualByComparingTo(expected[i]);
      } else {
        assertThat(names[name++].strip()).isEqualTo(expected[i].strip());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 21, 22})
  void freezingDoesNotHideNegation(int number) throws IOException {
    Cli run = database.query(Tpch.query(number, Dialect.POSTGRESQL), "--freeze");

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains("negation");
  }
}
