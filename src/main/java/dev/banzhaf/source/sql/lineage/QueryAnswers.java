package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.source.sql.Ids;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.Dichotomy;
import dev.banzhaf.source.sql.algebra.KeyedTable;
import dev.banzhaf.source.sql.algebra.SqlWriter;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.CancellableRead;
import dev.banzhaf.source.sql.database.ReadTransaction;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.RewrittenQuery;
import dev.banzhaf.source.sql.syntax.Outline;
import dev.banzhaf.source.sql.syntax.QueryText;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A query's lineage at one moment, handed out answer by answer. It is read whole when it is opened,
 * so no transaction waits for the engine, a pipe or a broker. Until then rows are only spelled and
 * queued: sorting a large answer's clauses takes longer than some servers let a transaction idle.
 *
 * <p>In the queue, an answer is its id as first spelled, its clauses, and its final id. An id is a
 * list of one text. A clause has two for each fact: its id, and whether it is exogenous.
 */
public final class QueryAnswers implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(QueryAnswers.class);

  private final LineageQuery query;
  private final TextQueue queue = new TextQueue();
  private final List<String> notes;

  QueryAnswers(LineageQuery query) {
    this.query = query;
    QueryText text = QueryText.of(query.sql(), query.database().dialect());
    Outline.loadParser();
    try {
      notes = new CancellableRead<>(query.database(), transaction -> read(transaction, text)).run();
    } catch (RuntimeException e) {
      queue.close();
      throw e;
    }
  }

  /** Queues the answers, and returns the notes. */
  private List<String> read(ReadTransaction transaction, QueryText text) {
    Set<String> said = new LinkedHashSet<>();
    RewrittenQuery rewritten =
        new RewrittenQuery(transaction, text, query.keys(), query.exogenous(), said);
    long answers = rewritten.run(rows -> enqueue(transaction, rows, rewritten));
    LOG.debug("read {} answers", answers);
    said.addAll(query.database().notes());
    said.add(Dichotomy.verdict(rewritten.relation()));
    return List.copyOf(said);
  }

  /** Returns how many answers there are. The first column numbers them from 1. */
  private long enqueue(ReadTransaction transaction, ResultSet rows, RewrittenQuery rewritten)
      throws SQLException {
    List<ValueType> types = rewritten.relation().types();
    List<KeyedTable> tables = rewritten.tables();
    int columnCount = rows.getMetaData().getColumnCount();
    String prefix = query.prefix();
    long answer = 0;
    for (boolean onRow = transaction.next(rows); onRow; ) {
      answer = rows.getLong(1);
      List<String> values = values(rows, types);
      String id = Ids.answer(prefix, values);
      queue.add(List.of(id));
      // Gathering what is past the limit ends a huge answer before the disk is full.
      ClauseSet excess = new ClauseSet();
      for (long count = 1; onRow && rows.getLong(1) == answer; count++) {
        values = firstSpelling(values, values(rows, types));
        List<String> clause = clause(rows, 2 + types.size(), columnCount, tables);
        queue.add(clause);
        if (count > Limits.MAX_CLAUSES) {
          add(clause, excess, id);
        }
        onRow = transaction.next(rows);
      }
      queue.add(List.of(Ids.answer(prefix, values)));
    }
    return answer;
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
      values.add(ValueSpelling.of(row, 2 + i, types.get(i)));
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
          key.add(ValueSpelling.of(row, column++, field.type()));
        }
        clause.add(Ids.fact(table.table().label(), key));
        clause.add(table.exogenous() ? "exogenous" : "");
      }
    }
    return clause;
  }

  /** What the user should know: tables without a key, and what the dichotomy says of the query. */
  public List<String> notes() {
    return notes;
  }

  /** The next answer's whole lineage, as a {@code REPLACE}, or null after the last. */
  public @Nullable KeyedEvent next() {
    if (queue.isEmpty()) {
      return null;
    }
    String id = queue.take().get(0);
    ClauseSet clauses = new ClauseSet();
    List<String> next = queue.take();
    for (; next.size() != 1; next = queue.take()) {
      add(next, clauses, id);
    }
    return clauses.event(next.get(0), query.policy());
  }

  /** Hands out all the answers that are left, and returns how many they were. */
  public long drain(Consumer<KeyedEvent> action) {
    long count = 0;
    for (KeyedEvent next = next(); next != null; next = next(), count++) {
      action.accept(next);
    }
    return count;
  }

  private static void add(List<String> clause, ClauseSet clauses, String answer) {
    List<String> facts = new ArrayList<>();
    for (int i = 0; i < clause.size(); i += 2) {
      facts.add(clauses.fact(clause.get(i), !clause.get(i + 1).isEmpty()));
    }
    clauses.add(facts, answer);
  }

  @Override
  public void close() {
    queue.close();
  }
}
