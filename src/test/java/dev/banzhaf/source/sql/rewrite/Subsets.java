package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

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

  /** For each query that the database takes, and each answer, the subsets that give it. */
  Map<String, Map<String, BitSet>> run(List<String> queries) throws SQLException {
    Map<String, PreparedStatement> statements = new LinkedHashMap<>();
    Map<String, Map<String, BitSet>> truth = new LinkedHashMap<>();
    for (String sql : queries) {
      try {
        PreparedStatement statement = database.connection.prepareStatement(sql);
        // These queries are monotone: what all the rows do not give, no subset does.
        if (!answers(statement).isEmpty()) {
          statements.put(sql, statement);
        }
        truth.put(sql, new HashMap<>());
      } catch (SQLException invalid) {
        truth.remove(sql);
      }
    }
    database.connection.setAutoCommit(false);
    int subset = (1 << facts.size()) - 1;
    for (int step = 1; step <= 1 << facts.size(); step++) {
      for (Map.Entry<String, PreparedStatement> query : statements.entrySet()) {
        for (String answer : answers(query.getValue())) {
          truth.get(query.getKey()).computeIfAbsent(answer, id -> new BitSet()).set(subset);
        }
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

  private List<String> answers(PreparedStatement query) throws SQLException {
    List<String> answers = new ArrayList<>();
    try (ResultSet rows = query.executeQuery()) {
      int columns = rows.getMetaData().getColumnCount();
      while (rows.next()) {
        StringJoiner id = new StringJoiner("/", "q/", "");
        for (int i = 1; i <= columns; i++) {
          id.add(spell(rows, i));
        }
        answers.add(id.toString());
      }
    }
    return answers;
  }

  private String spell(ResultSet rows, int column) throws SQLException {
    Object value = rows.getObject(column);
    if (value == null) {
      return "NULL";
    } else if (database.dialect == Dialect.POSTGRESQL) {
      String text = rows.getString(column);
      boolean padded = rows.getMetaData().getColumnTypeName(column).equals("bpchar");
      return padded ? text.stripTrailing() : text;
    } else if (value instanceof String text) {
      return text.matches("[-0-9.]+") ? "'" + text + "'" : text;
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
