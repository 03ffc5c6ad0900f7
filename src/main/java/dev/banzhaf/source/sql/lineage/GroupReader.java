package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.source.sql.Ids;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.KeyedTable;
import dev.banzhaf.source.sql.algebra.Selection;
import dev.banzhaf.source.sql.algebra.Selection.Aggregation;
import dev.banzhaf.source.sql.algebra.Selection.Name;
import dev.banzhaf.source.sql.algebra.SqlWriter;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.ReadTransaction;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.lineage.AnswerQueue.Fact;
import dev.banzhaf.source.sql.rewrite.RewrittenQuery;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Spells the rows that {@link SelectionWriter} lays out as ids, and queues them group by group. */
final class GroupReader {
  private static final int FIRST_NAME = 3;

  private final ReadTransaction transaction;
  private final Selection selection;
  private final List<KeyedTable> tables;
  private final String prefix;
  private final List<AnswerQueue> queues;
  private final List<TermReader> terms = new ArrayList<>();
  private final boolean identified;
  private final boolean countsRows;
  private final int firstCell;

  /** Fills a queue for each aggregation, or one if there is none. */
  GroupReader(
      ReadTransaction transaction,
      RewrittenQuery query,
      String prefix,
      List<AnswerQueue> queues,
      Set<String> differences) {
    this.transaction = transaction;
    this.selection = query.selection();
    this.tables = query.tables();
    this.prefix = prefix;
    this.queues = queues;
    identified = selection.needsIdentity();
    countsRows = selection.aggregations().stream().anyMatch(Aggregation::countsRows);
    int column = FIRST_NAME + selection.names().size() + (identified ? 1 : 0);
    for (Aggregation one : selection.aggregations()) {
      terms.add(
          new TermReader(one, query.isNumeric(one), column, queues.get(terms.size()), differences));
      column += 2;
    }
    firstCell = column;
  }

  /** Returns how many groups there are. */
  long read(ResultSet rows) throws SQLException {
    int last = rows.getMetaData().getColumnCount();
    long groups = 0;
    for (boolean onRow = transaction.next(rows); onRow; groups++) {
      long group = rows.getLong(1);
      List<String> chosen = names(rows, null);
      while (onRow && rows.getLong(1) == group && rows.getInt(2) == 0) {
        chosen = firstSpelling(chosen, names(rows, null));
        onRow = transaction.next(rows);
      }
      begin(chosen);
      List<String> names = null;
      for (; onRow && rows.getLong(1) == group; onRow = transaction.next(rows)) {
        List<String> own = names(rows, chosen);
        names = names == null ? own : firstSpelling(names, own);
        clause(rows, facts(rows, last));
      }
      if (names == null && selection.keys() > 0) {
        throw QueryException.refused(
            "the row " + Refusals.shortened(String.join(", ", chosen)),
            "the query prints it, but no rows are found behind it when it is run again");
      }
      end(names == null ? chosen : names);
    }
    if (groups == 0 && selection.keys() == 0 && selection.choice() == null) {
      begin(List.of());
      end(List.of());
      groups++;
    }
    return groups;
  }

  private void begin(List<String> names) {
    if (terms.isEmpty()) {
      queues.get(0).begin(Ids.answer(prefix, names));
    }
    for (int i = 0; i < terms.size(); i++) {
      terms.get(i).begin(id(names, i));
    }
  }

  private void clause(ResultSet row, List<Fact> facts) throws SQLException {
    if (terms.isEmpty()) {
      queues.get(0).addPlain(facts);
    }
    String term = "";
    if (identified) {
      // Its text may be no UTF-8.
      term =
          Ids.term(
              List.of(
                  ValueSpelling.of(row, FIRST_NAME + selection.names().size(), ValueType.UNKNOWN)));
    } else if (countsRows) {
      term = Ids.term(facts.stream().map(Fact::id).toList());
    }
    for (TermReader reader : terms) {
      reader.read(row, term, facts);
    }
  }

  private void end(List<String> names) {
    if (terms.isEmpty()) {
      queues.get(0).end(Ids.answer(prefix, names), Aggregate.ANY);
    }
    for (int i = 0; i < terms.size(); i++) {
      terms.get(i).end(id(names, i));
    }
  }

  private String id(List<String> names, int aggregation) {
    String label = selection.aggregations().get(aggregation).label();
    return Ids.answer(prefix, Lists.concat(names, List.of(label)));
  }

  /** Equal rows can be spelled differently, and come in any order. */
  private static List<String> firstSpelling(List<String> one, List<String> other) {
    return one.equals(other) || Ids.uncutAnswer("", one).compareTo(Ids.uncutAnswer("", other)) < 0
        ? one
        : other;
  }

  /** A clause has only the keys, and takes the other names from the choice. */
  private List<String> names(ResultSet row, @Nullable List<String> chosen) throws SQLException {
    List<String> values = new ArrayList<>();
    for (Name name : selection.names()) {
      values.add(
          chosen == null || name.isKey()
              ? ValueSpelling.of(row, FIRST_NAME + values.size(), name.type())
              : chosen.get(values.size()));
    }
    return values;
  }

  private List<Fact> facts(ResultSet row, int last) throws SQLException {
    List<Fact> facts = new ArrayList<>();
    int column = firstCell;
    while (column <= last) {
      int number = row.getInt(column++);
      if (number == SqlWriter.UNKNOWN_TABLE) {
        throw QueryException.unavailable("a table gained a child or partition while it was read");
      } else if (!row.wasNull()) {
        KeyedTable table = tables.get(number);
        String id = Ids.fact(table.table().label(), values(row, column, table.key()));
        column += table.key().size();
        if (!table.label().isEmpty()) {
          id = Ids.labelled(id, values(row, column, table.label()));
          column += table.label().size();
        }
        Double chance = table.chance() == null ? null : ChanceCell.read(row, column++, table, id);
        facts.add(new Fact(id, table.exogenous(), chance));
      }
    }
    return facts;
  }

  private static List<String> values(ResultSet row, int first, List<BaseTable.Field> fields)
      throws SQLException {
    List<String> values = new ArrayList<>();
    for (BaseTable.Field field : fields) {
      values.add(ValueSpelling.of(row, first + values.size(), field.type()));
    }
    return values;
  }
}
