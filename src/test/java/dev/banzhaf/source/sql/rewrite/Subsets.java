package dev.banzhaf.source.sql.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The independent method: runs queries, as written, on every subset of a few rows. */
final class Subsets {
  private final TestDatabase database;
  private final List<Fact> facts = new ArrayList<>();

  private record Fact(String table, int key, String values) {
    String insert() {
      return "INSERT INTO " + table + " VALUES (" + key + ", " + values + ")";
    }

    String delete() {
      return "DELETE FROM " + table + " WHERE " + table + "id = " + key;
    }
  }

  Subsets(TestDatabase database) {
    this.database = database;
  }

  /** Inserts a row into a table whose first column is its key, named after it: rid for r. */
  void insert(String table, String values) {
    Fact fact = new Fact(table, facts.size(), values);
    facts.add(fact);
    database.execute(fact.insert());
  }

  /** The ids of the rows. Row i is present in the subsets whose number has bit i. */
  List<String> facts() {
    return facts.stream().map(fact -> fact.table + ":" + fact.key).toList();
  }

  /**
   * For each query that the database takes, its rows on each subset. A table that is marked as
   * frozen keeps all its rows.
   *
   * @param monotone whether no subset can give a row if all the rows give none
   */
  Map<String, List<List<List<String>>>> run(List<String> queries, boolean monotone)
      throws SQLException {
    Map<String, List<List<List<String>>>> truth = new LinkedHashMap<>();
    List<String> live = new ArrayList<>();
    for (String sql : new LinkedHashSet<>(queries)) {
      List<List<String>> whole = rows(sql);
      if (whole != null) {
        truth.put(sql, new ArrayList<>(Collections.nCopies(size(), List.of())));
        live.addAll(monotone && whole.isEmpty() ? List.of() : List.of(sql));
      }
    }
    List<String> texts =
        live.stream().map(sql -> sql.replace(RandomQueries.FROZEN, "whole_")).toList();
    List<PreparedStatement> statements = new ArrayList<>();
    // The server gets them all at once, since the round trips would take longer than the queries.
    boolean together = database.dialect == Dialect.POSTGRESQL && !live.isEmpty();
    for (String sql : together ? List.of(String.join(";\n", texts)) : texts) {
      statements.add(database.connection.prepareStatement(sql));
    }
    database.connection.setAutoCommit(false);
    int subset = size() - 1;
    for (int step = 1; step <= size(); step++) {
      for (int i = 0; i < live.size(); i++) {
        PreparedStatement statement = statements.get(together ? 0 : i);
        assertThat(together && i > 0 ? statement.getMoreResults() : statement.execute()).isTrue();
        truth.get(live.get(i)).set(subset, rows(statement.getResultSet()));
      }
      // A Gray code reaches every subset by changing one row at a time.
      int row = Integer.numberOfTrailingZeros(step) % facts.size();
      subset ^= 1 << row;
      Fact fact = facts.get(row);
      database.execute((subset >> row & 1) == 1 ? fact.insert() : fact.delete());
    }
    database.connection.rollback();
    database.connection.setAutoCommit(true);
    return truth;
  }

  /** How many subsets there are. The last has all the rows. */
  int size() {
    return 1 << facts.size();
  }

  /** What a query gives on all the rows, or null if the database rejects it. */
  List<List<String>> rows(String sql) {
    try (PreparedStatement statement = database.connection.prepareStatement(sql)) {
      return rows(statement.executeQuery());
    } catch (SQLException invalid) {
      return null;
    }
  }

  private List<List<String>> rows(ResultSet results) throws SQLException {
    List<List<String>> rows = new ArrayList<>();
    try (results) {
      int columns = results.getMetaData().getColumnCount();
      while (results.next()) {
        List<String> row = new ArrayList<>();
        for (int i = 1; i <= columns; i++) {
          row.add(spell(results, i));
        }
        rows.add(row);
      }
    }
    return rows;
  }

  static String id(List<String> values) {
    return "q/" + String.join("/", values);
  }

  /** For each answer of a query with no aggregate, the subsets that give it. */
  static Map<String, BitSet> answers(List<List<List<String>>> rowsBySubset) {
    Map<String, BitSet> answers = new HashMap<>();
    for (int subset = 0; subset < rowsBySubset.size(); subset++) {
      for (List<String> row : rowsBySubset.get(subset)) {
        answers.computeIfAbsent(id(row), id -> new BitSet()).set(subset);
      }
    }
    return answers;
  }

  private String spell(ResultSet rows, int column) throws SQLException {
    Object value = rows.getObject(column);
    if (value == null) {
      return "NULL";
    } else if (value instanceof String text && text.matches("[-0-9.]+")) {
      return "'" + text + "'";
    } else if (database.dialect == Dialect.POSTGRESQL) {
      String text = rows.getString(column);
      boolean padded = rows.getMetaData().getColumnTypeName(column).equals("bpchar");
      return padded ? text.stripTrailing() : text;
    } else if (value instanceof String text) {
      return text;
    }
    return new BigDecimal(value.toString()).stripTrailingZeros().toPlainString();
  }

  /** The subsets in which one of these clauses holds. */
  BitSet models(List<List<String>> clauses) {
    BitSet models = new BitSet();
    for (List<String> clause : clauses) {
      int needed = mask(clause);
      for (int subset = 0; subset < 1 << facts.size(); subset++) {
        if ((subset & needed) == needed) {
          models.set(subset);
        }
      }
    }
    return models;
  }

  /** An aggregate's result on each subset, by the definition of its event. */
  double[] results(Event event) {
    List<BitSet> holds = event.terms().stream().map(term -> models(term.clauses())).toList();
    double[] results = new double[size()];
    for (int subset = 0; subset < size(); subset++) {
      int present = subset;
      DoubleStream weights =
          IntStream.range(0, holds.size())
              .filter(term -> holds.get(term).get(present))
              .mapToDouble(term -> event.terms().get(term).weight().doubleValue());
      results[subset] =
          switch (event.aggregate()) {
            case MIN -> weights.min().orElse(0);
            case MAX -> weights.max().orElse(0);
            default -> weights.sum();
          };
    }
    return results;
  }

  /** The power by its definition: the mean of what the row adds to the result. */
  double power(double[] results, String fact) {
    int row = mask(List.of(fact));
    return IntStream.range(0, size())
        .mapToDouble(subset -> results[subset | row] - results[subset & ~row])
        .average()
        .orElseThrow();
  }

  int mask(List<String> ids) {
    List<String> all = facts();
    int mask = 0;
    for (String id : ids) {
      if (!all.contains(id)) {
        throw new AssertionError(id + " is not one of " + all);
      }
      mask |= 1 << all.indexOf(id);
    }
    return mask;
  }

  /** The Banzhaf value by its definition, among the rows that are not always present. */
  BigInteger value(BitSet models, String fact, int always) {
    int row = mask(List.of(fact));
    long value = 0;
    for (int subset = 0; subset < 1 << facts.size(); subset++) {
      if ((subset & row) == 0 && (subset & always) == always) {
        value += (models.get(subset | row) ? 1 : 0) - (models.get(subset) ? 1 : 0);
      }
    }
    return BigInteger.valueOf(value);
  }

  @Override
  public String toString() {
    return facts.stream().map(Fact::insert).toList().toString();
  }
}
