package dev.banzhaf.source.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.banzhaf.Needs;
import dev.banzhaf.cli.Cli;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Queries that other people wrote. They are simple enough for patterns to find their aggregates, so
 * the database can be asked for each answer with no help from the product.
 */
class PublicQueriesTest {
  private static final Pattern AGGREGATE =
      Pattern.compile("(?i)\\b(count|sum|avg|min|max) ?(\\([^()]*\\))");
  private static final Pattern SUBQUERY =
      Pattern.compile("(?i)\\( ?select([^()]|\\([^()]*\\))*+\\)");
  private static final Pattern SELECT =
      Pattern.compile(
          "(?i)(?:select (?:distinct )?)(.*?) from .*?(?: group by (.*?))?(?: (?:having|order by|limit) .*)?");

  @Test
  void mostAreExplainedAndEveryResultIsTheDatabasesOwn() throws IOException, SQLException {
    List<String> lines = Files.readAllLines(Needs.shared("queries/queries.jsonl"));
    int explained = 0;
    int results = 0;
    for (String line : lines) {
      JsonNode query = new ObjectMapper().readTree(line);
      String sql = query.get("sql").asText();
      String url = "jdbc:sqlite:" + Needs.shared("queries/" + query.get("database").asText());
      Cli run = Cli.run("query", sql, "--jdbc", url, "--freeze", "--explain", "--json");
      if (run.exitCode() != 0) {
        assertThat(run.err()).as(sql).contains("cannot explain negation");
        continue;
      }
      explained++;
      Map<List<String>, Object> expected = expected(url, sql);
      assertThat(run.json()).as(sql).hasSameSizeAs(expected.keySet());
      for (JsonNode update : run.json()) {
        List<String> id = parts(update.get("answer").asText());
        assertThat(expected).as(sql).containsKey(id);
        if (update.has("result")) {
          double value = expected.get(id) == null ? 0 : ((Number) expected.get(id)).doubleValue();
          assertThat(Double.parseDouble(update.get("result").asText()))
              .as("%s of %s", id, sql)
              .isCloseTo(value, within(1e-9 * Math.abs(value)));
          results++;
        } else {
          assertThat(expected.get(id) instanceof Number).as("%s of %s", id, sql).isFalse();
        }
      }
    }
    System.out.printf(
        "%d of %d public queries explained, with %d results%n", explained, lines.size(), results);
    assertThat(explained).isGreaterThanOrEqualTo((int) Math.ceil(0.85 * lines.size()));
    assertThat(results).isPositive();
  }

  private static List<String> parts(String id) {
    return Stream.of(id.split("/", -1))
        .skip(1)
        .map(part -> URLDecoder.decode(part.replace("+", "%2B"), UTF_8))
        .map(part -> part.replaceFirst("^'(.*)'$", "$1"))
        .toList();
  }

  /** The parts of each answer's id, and its value if it is an aggregate. */
  private static Map<List<String>, Object> expected(String url, String written)
      throws SQLException {
    String sql = written.replaceAll("[\\s;]+", " ").strip();
    String outer = SUBQUERY.matcher(sql).replaceAll("()");
    Map<String, String> labels =
        outer.matches("(?i).* (union|intersect) .*") ? Map.of() : labels(outer);
    String asked = written;
    int names = -1;
    if (!labels.isEmpty()) {
      Matcher select = SELECT.matcher(outer);
      assertThat(select.matches()).as(sql).isTrue();
      List<String> items = List.of(select.group(1).split(" ?, ?"));
      List<String> added = new ArrayList<>(items);
      added.removeIf(AGGREGATE.asPredicate());
      for (String key : select.group(2) == null ? new String[0] : select.group(2).split(" ?, ?")) {
        if (added.stream().noneMatch(item -> isSame(item, key))) {
          added.add(key);
        }
      }
      names = added.size();
      added.addAll(labels.keySet());
      asked =
          sql.substring(0, select.end(1))
              + ", "
              + String.join(", ", added)
              + sql.substring(select.end(1));
    }
    Map<List<String>, Object> answers = new HashMap<>();
    try (Connection connection = DriverManager.getConnection(url + "?open_mode=1");
        ResultSet rows = connection.createStatement().executeQuery(asked)) {
      int columns = rows.getMetaData().getColumnCount();
      int firstValue = columns - labels.size() + 1;
      while (rows.next()) {
        List<String> id = new ArrayList<>();
        for (int i = names < 0 ? 1 : firstValue - names; i < firstValue; i++) {
          id.add(spell(rows.getObject(i)));
        }
        int column = firstValue;
        for (String label : labels.values()) {
          answers.put(Lists.concat(id, List.of(label)), rows.getObject(column++));
        }
        if (labels.isEmpty()) {
          answers.put(id, null);
        }
      }
    }
    return answers;
  }

  /** Each aggregate that has answers, and their label. */
  private static Map<String, String> labels(String sql) {
    Map<String, String> labels = new LinkedHashMap<>();
    Map<String, Integer> repeats = new HashMap<>();
    for (MatchResult call : AGGREGATE.matcher(Dialect.lower(sql)).results().toList()) {
      for (String name : call.group(1).replace("avg", "sum count").split(" ")) {
        labels.computeIfAbsent(
            name + call.group(2).replaceAll("\\( | \\)", "").replaceAll("^\\(?(.*?)\\)?$", "($1)"),
            text -> name + ("-" + repeats.merge(name, 1, Integer::sum)).replace("-1", ""));
      }
    }
    return labels;
  }

  private static boolean isSame(String item, String key) {
    String one = Dialect.lower(item.strip());
    String other = Dialect.lower(key.strip());
    return one.equals(other) || one.endsWith("." + other) || other.endsWith("." + one);
  }

  private static String spell(Object value) {
    if (value instanceof Double real) {
      BigDecimal digits = BigDecimal.valueOf(real).stripTrailingZeros();
      return digits.setScale(Math.max(1, digits.scale())).toPlainString();
    }
    return value == null ? "NULL" : value.toString();
  }
}
