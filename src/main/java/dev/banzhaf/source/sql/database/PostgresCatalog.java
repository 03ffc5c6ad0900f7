package dev.banzhaf.source.sql.database;

import static dev.banzhaf.source.sql.QueryException.refused;
import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Ids;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.database.BaseTable.Field;
import dev.banzhaf.source.sql.database.ReadTransaction.Row;
import dev.banzhaf.source.sql.syntax.Lexer;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/** Asks PostgreSQL, through its system catalogs. */
final class PostgresCatalog implements Catalog {
  private static final String TABLES =
      """
      SELECT c.oid, n.nspname, c.relname, c.relkind, pg_table_is_visible(c.oid),
        EXISTS (SELECT 1 FROM pg_catalog.pg_inherits WHERE inhparent = c.oid),
        row_security_active(c.oid), pg_get_viewdef(c.oid),
        EXISTS (SELECT 1 FROM pg_partition_tree(c.oid) p
          JOIN pg_catalog.pg_class f ON f.oid = p.relid AND f.relkind = 'f')
      FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
      WHERE
      """;

  private static final List<Field> ROW_IDS =
      List.of(
          new Field("ctid", ValueType.postgres("tid")),
          new Field("tableoid", ValueType.postgres("oid")));

  private final ReadTransaction transaction;
  private final PostgresFunctions functions;

  PostgresCatalog(ReadTransaction transaction) {
    this.transaction = transaction;
    this.functions = new PostgresFunctions(transaction);
  }

  @Override
  public Optional<Entry> find(List<String> path) {
    String name = path.stream().map(Dialect::quote).collect(joining("."));
    return transaction.rows(TABLES + "c.oid = to_regclass(?)", name).stream()
        .findFirst()
        .map(this::entry);
  }

  @Override
  public List<BaseTable> descendants(BaseTable table) {
    // A temporary child belongs to another session, and no query of this one sees it.
    String under =
        """
        c.relkind <> 'p' AND c.relpersistence <> 't' AND c.oid IN (
          WITH RECURSIVE under(oid) AS (
            SELECT inhrelid FROM pg_catalog.pg_inherits WHERE inhparent = CAST(? AS oid)
            UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN under ON inhparent = under.oid)
          SELECT oid FROM under)
        ORDER BY n.nspname, c.relname
        """;
    return transaction.rows(TABLES + under, table.inheritance().oid()).stream()
        .map(row -> (BaseTable) entry(row))
        .toList();
  }

  private Entry entry(Row row) {
    String name = row.text(2);
    String kind = row.text(3);
    if (kind.equals("m")) {
      throw refused("the materialized view " + name, "its rows do not follow those of its tables");
    } else if (!List.of("r", "p", "v").contains(kind) || row.flag(8)) {
      throw refused("the foreign table or sequence " + name, "it lies outside the snapshot");
    } else if (row.flag(6)) {
      throw rowSecurity(name);
    }
    List<Row> columns =
        transaction.rows(
            """
            SELECT a.attname, concat_ws(' ', a.atttypid, a.atttypmod, a.attcollation),
              coalesce(array_position(k.conkey, a.attnum), 0)
            FROM pg_catalog.pg_attribute a
            LEFT JOIN pg_catalog.pg_constraint k ON k.conrelid = a.attrelid AND k.contype = 'p'
            WHERE a.attrelid = CAST(? AS oid) AND a.attnum > 0 AND NOT a.attisdropped
            ORDER BY a.attnum
            """,
            row.text(0));
    if (kind.equals("v")) {
      requireNoPolicyUnder(row);
      List<Token> query = Lexer.tokens(row.text(7), Dialect.POSTGRESQL);
      return new View(
          row.text(1),
          query.stream().filter(token -> !token.is(";")).toList(),
          columns.stream().map(column -> column.text(0)).toList());
    }
    return table(row, columns);
  }

  /** A view reads its tables under its owner's policies, which need not be this user's. */
  private void requireNoPolicyUnder(Row view) {
    String sql =
        """
        SELECT c.relname FROM pg_catalog.pg_rewrite r
        JOIN pg_catalog.pg_depend d ON d.objid = r.oid AND d.classid = 'pg_rewrite'::regclass
        JOIN pg_catalog.pg_class c ON c.oid = d.refobjid AND d.refclassid = 'pg_class'::regclass
        WHERE r.ev_class = CAST(? AS oid) AND c.relrowsecurity
        """;
    for (Row table : transaction.rows(sql, view.text(0))) {
      throw rowSecurity(table.text(0)).inView(view.text(2));
    }
  }

  private static QueryException rowSecurity(String table) {
    return refused(
        "the table " + table + ", which has row-level security",
        "its policies may depend on other rows");
  }

  private BaseTable table(Row row, List<Row> columns) {
    List<Field> fields = new ArrayList<>();
    TreeMap<Integer, Field> key = new TreeMap<>();
    for (Row column : columns) {

      Field field = new Field(column.text(0), ValueType.postgres(column.text(1)));
      fields.add(field);
      if (column.number(2) > 0) {
        key.put(column.number(2), field);
      }
    }
    String ancestors =
        """
        WITH RECURSIVE above(oid, depth) AS (
          SELECT CAST(? AS oid), 0
          UNION SELECT inhparent, depth + 1 FROM pg_catalog.pg_inherits JOIN above ON inhrelid = above.oid)
        SELECT n.nspname, c.relname FROM above a
        JOIN pg_catalog.pg_class c ON c.oid = a.oid
        JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
        WHERE depth > 0 ORDER BY depth, 1, 2
        """;
    boolean partitioned = row.text(3).equals("p");
    return new BaseTable(
        Ids.table(row.flag(4) ? List.of(row.text(2)) : List.of(row.text(1), row.text(2))),
        qualified(row.text(1), row.text(2)),
        row.text(1),
        fields,
        List.copyOf(key.values()),
        false,
        ROW_IDS,
        new BaseTable.Inheritance(
            row.text(0),
            partitioned,
            !partitioned && row.flag(5),
            transaction.rows(ancestors, row.text(0)).stream()
                .map(parent -> qualified(parent.text(0), parent.text(1)))
                .toList()));
  }

  private static String qualified(String schema, String name) {
    return Dialect.quote(schema) + "." + Dialect.quote(name);
  }

  @Override
  public void requireRowFunction(List<Token> path, int arguments) {
    functions.requireCall(path, arguments);
  }

  @Override
  public void requireSteady(String name) {
    functions.requireSteady(name);
  }

  @Override
  public boolean isAggregate(String name, int arguments) {
    return functions.isAggregate(name);
  }

  @Override
  public List<Field> columns(String query) {
    return transaction.describe(
        query,
        results -> {
          List<Field> fields = new ArrayList<>();
          for (int i = 1; i <= results.getMetaData().getColumnCount(); i++) {
            fields.add(new Field(results.getMetaData().getColumnLabel(i), ValueType.UNKNOWN));
          }
          return fields;
        });
  }

  @Override
  public void requirePlainOperators(List<String> queries) {
    functions.requireOperatorsAndCasts(queries);
  }
}
