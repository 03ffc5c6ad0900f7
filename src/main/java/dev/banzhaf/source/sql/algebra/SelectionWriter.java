package dev.banzhaf.source.sql.algebra;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.Selection.Aggregation;
import dev.banzhaf.source.sql.algebra.Selection.Choice;
import dev.banzhaf.source.sql.algebra.Selection.Name;
import dev.banzhaf.source.sql.database.ColumnKind;
import dev.banzhaf.source.sql.database.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/**
 * Writes the one statement that gives all answers, sorted so that each group's rows come together.
 * The database thus decides which values are equal, and which is least. The columns are:
 *
 * <ol>
 *   <li>a number for the group, which rises in the order of the answers;
 *   <li>0 for a row of the choice, which comes first and has only names, and 1 for a clause;
 *   <li>the names;
 *   <li>the row's identity, if it needs one;
 *   <li>for each aggregation a <i>weight</i> and a <i>mark</i>. The weight is NULL if the row is
 *       skipped, and empty for a value that is no number. Under DISTINCT the mark stands for the
 *       value. Under MIN and MAX it is NULL unless the row has that extreme;
 *   <li>the cells that name the source rows.
 * </ol>
 */
public final class SelectionWriter {
  private final Selection selection;
  private final Dialect dialect;
  private final boolean sqlite;
  private final SqlWriter writer;
  private final List<ValueType> types;
  private final List<ColumnKind> printed;
  private final List<ColumnKind> items;

  /**
   * @param printed of the columns of the query as it was written
   * @param items of the relation's items, in PostgreSQL and if an aggregation weighs their values
   */
  public SelectionWriter(
      Selection selection, Dialect dialect, List<ColumnKind> printed, List<ColumnKind> items) {
    this.selection = selection;
    this.dialect = dialect;
    this.sqlite = dialect == Dialect.SQLITE;
    this.writer = new SqlWriter(dialect);
    this.types = selection.relation().types();
    this.printed = printed;
    this.items = items;
  }

  public String sql() {
    String rows = writer.write(selection.relation(), selection.needsIdentity());
    List<String> keys = new ArrayList<>();
    for (int i = 0; i < selection.keys(); i++) {
      keys.addAll(sorted(i, types.get(i), selection.keysMerge()));
    }
    Choice choice = selection.choice();
    if (choice == null) {
      String order = clause("ORDER BY", keys);
      return "SELECT %s, 1, %s FROM (%s) q %s"
          .formatted(
              keys.isEmpty() ? "1" : "dense_rank() OVER (" + order + ")",
              columns(keys),
              rows,
              order);
    }
    // A join would not match NULL keys, or not quickly, so both kinds of row are sorted together.
    return """
        WITH %s SELECT * FROM (
          SELECT min(place) OVER (%s) AS answer, CASE WHEN place IS NULL THEN 1 ELSE 0 END, %s
          FROM (%s) q) q
        WHERE answer IS NOT NULL ORDER BY 1, 2"""
        .formatted(chosen(choice), clause("PARTITION BY", keys), columns(keys), both(rows, choice));
  }

  private static String column(int index) {
    return "q." + SqlWriter.item(index);
  }

  private static String clause(String keywords, List<String> terms) {
    return terms.isEmpty() ? "" : keywords + " " + String.join(", ", terms);
  }

  /**
   * What to sort a column by, so that its values are the same if equal, or else if spelled alike.
   */
  private List<String> sorted(int index, ValueType type, boolean merges) {
    String column = column(index);
    if (merges) {
      return List.of(type.collate(column));
    } else if (sqlite) {
      return List.of(column + " COLLATE BINARY");
    }
    return printed.get(index) == ColumnKind.EXACT_NUMBER
        ? List.of(column, dialect.cell(column))
        : List.of(dialect.cell(column));
  }

  private String columns(List<String> keys) {
    StringJoiner columns = new StringJoiner(", ");
    for (Name name : selection.names()) {
      columns.add(sent(name.isKey() ? column(name.key()) : "q.n" + name.column()));
    }
    if (selection.needsIdentity()) {
      columns.add(dialect.bounded("q." + SqlWriter.IDENTITY));
    }
    for (Aggregation aggregation : selection.aggregations()) {
      columns.add(weight(aggregation)).add(mark(aggregation, keys));
    }
    for (int i = 0; i < writer.width(selection.relation()); i++) {
      columns.add(dialect.bounded("q." + SqlWriter.cell(i)));
    }
    return columns.toString();
  }

  private String sent(String value) {
    return sqlite ? value : dialect.bounded(dialect.cell(value));
  }

  private String weight(Aggregation aggregation) {
    String value = column(aggregation.item());
    // Unlike IS NOT NULL, this does not look inside a row.
    String ifAny = "CASE WHEN " + value + " IS DISTINCT FROM NULL THEN %s END";
    if (aggregation.kind() == Selection.Kind.COUNT) {
      return ifAny.formatted("1");
    } else if (sqlite) { // whose sum() reads a number from any text
      return aggregation.isExtreme()
          ? "CASE WHEN typeof(%1$s) IN ('text', 'blob') THEN '' ELSE %1$s END".formatted(value)
          : value + " + 0";
    }
    ColumnKind kind = items.get(aggregation.item());
    if (kind != ColumnKind.OTHER) {
      return dialect.cell(kind == ColumnKind.MONEY ? "CAST(" + value + " AS numeric)" : value);
    } else if (aggregation.isExtreme()) {
      return ifAny.formatted("''");
    }
    throw QueryException.refused(
        "the sum " + aggregation.label(),
        "it adds up something other than numbers; for intervals, sum extract(epoch FROM ...)");
  }

  private String mark(Aggregation aggregation, List<String> keys) {
    if (aggregation.countsRows()) {
      return "NULL";
    }
    String column = column(aggregation.item());
    String value = types.get(aggregation.item()).collate(column);
    if (aggregation.isExtreme()) {
      return "CASE WHEN %1$s = %2$s(%1$s) OVER (%3$s) THEN 1 END"
          .formatted(value, aggregation.kind(), clause("PARTITION BY", keys));
    }
    return "min(%s) OVER (%s)"
        .formatted(
            dialect.bounded(dialect.exact(List.of(column))),
            clause("PARTITION BY", Lists.concat(keys, List.of(value))));
  }

  /** Defines _chosen: the rows of the choice, each with the number of its answer. */
  private String chosen(Choice choice) {
    String tables = "_groups(%s) AS (%s)".formatted(SqlWriter.items(choice.width()), choice.sql());
    String placed = "SELECT row_number() OVER () AS place, * FROM _groups";
    List<String> row = new ArrayList<>();
    boolean plain = selection.aggregations().isEmpty();
    for (int i = 0; i < printed.size(); i++) {
      ValueType type = plain ? selection.names().get(i).type() : ValueType.UNKNOWN;
      row.addAll(sorted(i, type, selection.namesMerge()));
    }
    String sameRow = clause("PARTITION BY", row);
    if (choice.printed() != null) {
      tables += ", _printed AS (" + choice.printed() + ")";
      placed =
          """
          SELECT * FROM (SELECT min(p) OVER (%s) AS place, * FROM (
            SELECT CAST(NULL AS bigint) AS p, * FROM _groups
            UNION ALL SELECT row_number() OVER (), *%s FROM _printed) q) q
          WHERE p IS NULL AND place IS NOT NULL"""
              .formatted(sameRow, ", NULL".repeat(choice.width() - printed.size()));
    }
    String number;
    if (plain) {
      number =
          choice.ordered()
              ? "min(place) OVER (" + sameRow + ")"
              : "dense_rank() OVER (" + clause("ORDER BY", row) + ")";
    } else {
      List<String> order = new ArrayList<>(choice.ordered() ? List.of("place") : List.of());
      choice.keyColumns().forEach(key -> order.add(column(key)));
      number = "row_number() OVER (" + clause("ORDER BY", order) + ")";
    }
    return "%s, _chosen AS (SELECT %s AS answer, * FROM (%s) q)".formatted(tables, number, placed);
  }

  /**
   * The rows of the choice, which alone have a place, and the relation's. SQLite plans the choice
   * where it is first named, and inside a filter would plan it as if it ran for every row.
   */
  private String both(String rows, Choice choice) {
    StringJoiner own = new StringJoiner(", ", "SELECT NULL, ", "");
    StringJoiner chosen = new StringJoiner(", ", "SELECT answer AS place, ", " FROM _chosen q");
    List<String> names =
        new ArrayList<>(IntStream.range(0, types.size()).mapToObj(SqlWriter::item).toList());
    IntStream.range(0, writer.width(selection.relation()))
        .mapToObj(SqlWriter::cell)
        .forEach(names::add);
    names.addAll(selection.needsIdentity() ? List.of(SqlWriter.IDENTITY) : List.of());
    // Without affinity, SQLite converts neither branch's values to suit the other's.
    String plus = sqlite ? "+" : "";
    for (int i = 0; i < names.size(); i++) {
      own.add(plus + "q." + names.get(i));
      String value = i < selection.keys() ? plus + column(choice.keyColumns().get(i)) : "NULL";
      chosen.add(value + " AS " + names.get(i));
    }
    for (Name name : selection.names()) {
      if (!name.isKey()) {
        own.add("NULL");
        chosen.add(dialect.cell(column(name.column())) + " AS n" + name.column());
      }
    }
    String clauses = own + " FROM (" + rows + ") q";
    return chosen
        + filters(choice).stream()
            .map(filter -> " UNION ALL " + clauses + filter)
            .collect(joining());
  }

  /**
   * Conditions that together pass all rows of the chosen groups, and few others. The first lets the
   * database look them up. The second is for NULL keys, and costs little if none is chosen.
   */
  private List<String> filters(Choice choice) {
    if (!choice.drops() || selection.keys() == 0) {
      return List.of("");
    }
    List<String> own = new ArrayList<>();
    List<String> chosen = new ArrayList<>();
    for (int i = 0; i < selection.keys(); i++) {
      own.add(sorted(i, types.get(i), selection.keysMerge()).get(0));
      chosen.add(sorted(choice.keyColumns().get(i), types.get(i), selection.keysMerge()).get(0));
    }
    return List.of(
        " WHERE (%s) IN (SELECT %s FROM _chosen q)"
            .formatted(String.join(", ", own), String.join(", ", chosen)),
        " WHERE (%s) AND EXISTS (SELECT 1 FROM _chosen q WHERE %s)"
            .formatted(anyNull(own), anyNull(chosen)));
  }

  private static String anyNull(List<String> values) {
    return String.join(" IS NULL OR ", values) + " IS NULL";
  }
}
