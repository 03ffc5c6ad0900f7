package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Ids;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.database.BaseTable.Field;
import dev.banzhaf.source.sql.database.ReadTransaction.Row;
import dev.banzhaf.source.sql.syntax.Lexer;
import dev.banzhaf.source.sql.syntax.Token;
import dev.banzhaf.source.sql.syntax.TokenReader;
import java.sql.ResultSetMetaData;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Asks SQLite, through its pragmas. */
final class SqliteCatalog implements Catalog {
  /** SQLITE_DETERMINISTIC. The date functions have it too: 'now' is fixed while a query runs. */
  private static final int DETERMINISTIC = 0x800;

  /** Functions that pass on their argument's name and collation. */
  private static final Set<String> HINTS = Set.of("likely", "unlikely", "likelihood");

  private final ReadTransaction transaction;
  private final Map<List<String>, List<Row>> functions = new HashMap<>();

  SqliteCatalog(ReadTransaction transaction) {
    this.transaction = transaction;
  }

  @Override
  public Optional<Entry> find(List<String> path) {
    String wanted = path.get(path.size() - 1);
    if (path.size() > 1 && !path.equals(List.of("main", wanted))) {
      return Optional.empty();
    }
    String sql =
        """
        SELECT l.name, l.type, l.wr, l.strict, s.sql
        FROM pragma_table_list(?) l
        JOIN main.sqlite_schema s ON s.name = l.name AND s.type IN ('table', 'view')
        WHERE l.schema = 'main'
        """;
    List<Row> found = transaction.rows(sql, wanted);
    // A file is like this for a moment while it is copied over, or made anew.
    if (found.isEmpty() && transaction.rows("PRAGMA schema_version").get(0).number(0) == 0) {
      throw QueryException.absent("there is no table " + wanted + ": the database is empty");
    }
    return found.stream().findFirst().map(this::entry);
  }

  private Entry entry(Row row) {
    String name = row.text(0);
    if (row.text(1).equals("virtual")) {
      throw QueryException.refused(
          "the virtual table " + name, "its rows may be computed from other rows");
    }
    List<Row> columns =
        transaction.rows("SELECT name, type, pk, \"notnull\" FROM pragma_table_xinfo(?)", name);
    if (row.text(1).equals("view")) {
      List<Token> tokens = Lexer.tokens(row.text(4), Dialect.SQLITE);
      TokenReader in = new TokenReader(tokens);
      while (!in.accept("as")) {
        in.next();
      }
      List<Token> query = tokens.subList(in.position(), tokens.size());
      return new View(
          "main", query, columns.stream().map(column -> Dialect.lower(column.text(0))).toList());
    }
    return table(row, columns);
  }

  private BaseTable table(Row row, List<Row> columns) {
    String sql = "main." + Dialect.quote(row.text(0));
    boolean collates = Dialect.lower(row.text(4)).contains("collate");
    List<Field> fields = new ArrayList<>();
    TreeMap<Integer, Field> key = new TreeMap<>();
    boolean keyMayBeNull = false;
    for (Row column : columns) {
      boolean untyped = row.flag(3) && column.text(1).equalsIgnoreCase("any");
      String collation = collates ? collation(sql, Dialect.quote(column.text(0))) : "binary";
      Field field =
          new Field(
              Dialect.lower(column.text(0)),
              ValueType.declared(untyped ? "" : column.text(1), collation));
      fields.add(field);
      if (column.number(2) > 0) {
        key.put(column.number(2), field);
        keyMayBeNull |= !column.flag(3);
      }
    }
    List<Field> rowIds =
        Stream.of("rowid", "_rowid_", "oid")
            .filter(id -> !row.flag(2) && fields.stream().noneMatch(f -> f.name().equals(id)))
            .map(id -> new Field(id, ValueType.declared("integer", "binary")))
            .toList();
    return new BaseTable(
        Ids.table(List.of(row.text(0))),
        sql,
        "main",
        fields,
        List.copyOf(key.values()),
        keyMayBeNull,
        rowIds,
        BaseTable.Inheritance.NONE);
  }

  @Override
  public List<Field> columns(String query) {
    return transaction.describe(
        query,
        results -> {
          ResultSetMetaData columns = results.getMetaData();
          List<Field> fields = new ArrayList<>();
          for (int i = 1; i <= columns.getColumnCount(); i++) {
            String name = columns.getColumnLabel(i);
            String type = columns.getColumnTypeName(i);
            String collation =
                collation("(SELECT * FROM (" + query + ") LIMIT 0)", Dialect.quote(name));
            // That is also what the driver says of any expression.
            fields.add(
                new Field(
                    Dialect.lower(name),
                    type.equals("NUMERIC")
                        ? ValueType.untold(collation)
                        : ValueType.declared(type, collation)));
          }
          return fields;
        });
  }

  /** No pragma tells a column's collation, but a UNION that starts with the column uses it. */
  private String collation(String table, String column) {
    String probe =
        "SELECT count(*) FROM (SELECT t.%s FROM %s t WHERE 0 UNION VALUES ('a'), ('A'), ('a '), ('b'), ('B'))";
    try {
      return switch (transaction.rows(probe.formatted(column, table)).get(0).number(0)) {
        case 3 -> "nocase";
        case 4 -> "rtrim";
        default -> "binary";
      };
    } catch (QueryException e) {
      if (e.mayPass()) {
        throw e;
      }
      return "unknown"; // an application's own, which fails any query that needs it
    }
  }

  @Override
  public void requireRowFunction(List<Token> path, int arguments) {
    String name = path.get(0).name(Dialect.SQLITE);
    List<Row> matches = overloads(name, arguments);
    if (matches.isEmpty()) {
      throw QueryException.unclear("there is no function " + name + "()");
    } else if (!matches.get(0).text(0).equals("s")) {
      throw Refusals.aggregate(name + "()");
    } else if ((matches.get(0).number(1) & DETERMINISTIC) == 0) {
      throw Refusals.volatileFunction(name);
    } else if (HINTS.contains(name)) {
      throw QueryException.refused("the hint " + name + "()", "write its argument alone");
    }
  }

  @Override
  public void requireSteady(String name) {
    for (Row function : overloads(name, 0)) {
      if (function.text(0).equals("s") && (function.number(1) & DETERMINISTIC) == 0) {
        throw Refusals.volatileFunction(name);
      }
    }
  }

  @Override
  public boolean isAggregate(String name, int arguments) {
    List<Row> matches = overloads(name, arguments);
    return !matches.isEmpty() && !matches.get(0).text(0).equals("s");
  }

  /** The best match first. One name can be both: min(x) is an aggregate, and min(x, y) is not. */
  private List<Row> overloads(String name, int arguments) {
    return functions.computeIfAbsent(
        List.of(name, Integer.toString(arguments)),
        call ->
            transaction.rows(
                "SELECT type, flags FROM pragma_function_list WHERE name = ?1"
                    + " ORDER BY narg = CAST(?2 AS INTEGER) DESC, narg < 0 DESC",
                call.toArray(String[]::new)));
  }
}
