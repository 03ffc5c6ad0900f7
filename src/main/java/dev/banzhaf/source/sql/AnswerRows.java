package dev.banzhaf.source.sql;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Limits;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the rows of a rewritten query, laid out as {@link SqlWriter} says, into answers. While
 * the transaction is open they are only spelled and spooled: sorting a large answer's clauses takes
 * longer than some servers let a transaction stand idle.
 *
 * <p>In the spool, an answer is its id as first spelled, its clauses, and its final id. An id is a
 * list of one text. A clause has two for each fact: its id, and whether it is exogenous.
 */
final class AnswerRows implements AutoCloseable {
  private final LineageQuery query;
  private final Spool spool = new Spool();

  AnswerRows(LineageQuery query) {
    this.query = query;
  }

  /** Runs the query, whose items have these types, to its last row. */
  void read(Session session, String sql, List<ValueType> types, List<KeyedTable> tables) {
    try {
      ResultSet rows = session.stream(sql);
      int columnCount = rows.getMetaData().getColumnCount();
      String prefix = query.prefix();
      boolean onRow = session.next(rows);
      while (onRow) {
        long answer = rows.getLong(1);
        List<String> values = values(rows, types);
        String id = Ids.answer(prefix, values);
        spool.add(List.of(id));
        Lineage excess = new Lineage();
        long count = 0;
        do {
          values = firstSpelling(values, values(rows, types));
          List<String> clause = clause(rows, 2 + types.size(), columnCount, tables);
          spool.add(clause);
          if (++count > Limits.MAX_CLAUSES) {
            add(
                clause, excess,
                id); // ends an answer that is past the limit before the disk is full
          }
          onRow = session.next(rows);
        } while (onRow && rows.getLong(1) == answer);
        spool.add(List.of(Ids.answer(prefix, values)));
      }
    } catch (SQLException e) {
      throw query.database().failure(e);
    }
  }

  /** Equal rows can be spelled differently, and come in any order. */
  private static List<String> firstSpelling(List<String> one, List<String> other) {
    return one.equals(other) || Ids.uncutAnswer("", one).compareTo(Ids.uncutAnswer("", other)) < 0
        ? one
        : other;
  }

  private static List<String> values(ResultSet row, List<ValueType> types) throws SQLException {
    List<String> values = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      values.add(Ids.value(row, 2 + i, types.get(i)));
    }
    return values;
  }

  private static List<String> clause(ResultSet row, int first, int last, List<KeyedTable> tables)
      throws SQLException {
    List<String> clause = new ArrayList<>();
    int column = first;
    while (column <= last) {
      int number = row.getInt(column++);
      if (number == SqlWriter.UNKNOWN_TABLE) {
        throw QueryException.unavailable("a table gained a child or partition while it was read");
      } else if (!row.wasNull()) {
        KeyedTable table = tables.get(number);
        List<String> key = new ArrayList<>();
        for (BaseTable.Field field : table.key()) {
          key.add(Ids.value(row, column++, field.type()));
        }
        clause.add(Ids.fact(table, key));
        clause.add(table.exogenous() ? "exogenous" : "");
      }
    }
    return clause;
  }

  /** The next answer that was read, or null after the last. */
  @Nullable KeyedEvent next() {
    if (spool.isEmpty()) {
      return null;
    }
    String id = spool.take().get(0);
    Lineage lineage = new Lineage();
    List<String> next = spool.take();
    for (; next.size() != 1; next = spool.take()) {
      add(next, lineage, id);
    }
    return lineage.event(next.get(0), query.policy());
  }

  private static void add(List<String> clause, Lineage lineage, String answer) {
    List<String> facts = new ArrayList<>();
    for (int i = 0; i < clause.size(); i += 2) {
      facts.add(lineage.fact(clause.get(i), !clause.get(i + 1).isEmpty()));
    }
    lineage.add(facts, answer);
  }

  @Override
  public void close() {
    spool.close();
  }
}
