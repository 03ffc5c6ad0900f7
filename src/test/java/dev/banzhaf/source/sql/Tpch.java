package dev.banzhaf.source.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.Distributions;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.PartGenerator;
import io.trino.tpch.PartSupplierGenerator;
import io.trino.tpch.RegionGenerator;
import io.trino.tpch.SupplierGenerator;
import io.trino.tpch.TextPool;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.InputStream;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.Map;
import java.util.TreeMap;

/**
 * A generated TPC-H database, its queries, and the cores of some: without aggregates, LIMIT and
 * negation.
 */
public final class Tpch {
  public static final Map<String, String> CORES =
      new TreeMap<>(
          Map.of(
              "q03",
              """
              SELECT l_orderkey, o_orderdate, o_shippriority FROM customer, orders, lineitem
              WHERE c_mktsegment = 'BUILDING' AND c_custkey = o_custkey AND l_orderkey = o_orderkey
                AND o_orderdate < '1995-03-15' AND l_shipdate > '1995-03-15'
              GROUP BY l_orderkey, o_orderdate, o_shippriority
              """,
              "q04",
              """
              SELECT o_orderpriority FROM orders
              WHERE o_orderdate >= '1993-07-01' AND o_orderdate < '1993-10-01' AND EXISTS (
                SELECT * FROM lineitem WHERE l_orderkey = o_orderkey AND l_commitdate < l_receiptdate)
              GROUP BY o_orderpriority ORDER BY o_orderpriority
              """,
              "q05",
              """
              SELECT n_name FROM customer, orders, lineitem, supplier, nation, region
              WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey
                AND c_nationkey = s_nationkey AND s_nationkey = n_nationkey
                AND n_regionkey = r_regionkey AND r_name = 'ASIA'
                AND o_orderdate >= '1994-01-01' AND o_orderdate < '1995-01-01'
              GROUP BY n_name
              """,
              "q07",
              """
              SELECT supp_nation, cust_nation, l_year FROM (
                SELECT n1.n_name AS supp_nation, n2.n_name AS cust_nation,
                  substr(CAST(l_shipdate AS text), 1, 4) AS l_year
                FROM supplier, lineitem, orders, customer, nation n1, nation n2
                WHERE s_suppkey = l_suppkey AND o_orderkey = l_orderkey AND c_custkey = o_custkey
                  AND s_nationkey = n1.n_nationkey AND c_nationkey = n2.n_nationkey
                  AND (n1.n_name = 'PERU' AND n2.n_name = 'MOROCCO'
                    OR n1.n_name = 'MOROCCO' AND n2.n_name = 'PERU')
                  AND l_shipdate BETWEEN '1995-01-01' AND '1996-12-31') shipping
              GROUP BY supp_nation, cust_nation, l_year
              """,
              "q10",
              """
              SELECT c_custkey, c_name, n_name FROM customer, orders, lineitem, nation
              WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_returnflag = 'R'
                AND o_orderdate >= '1993-10-01' AND o_orderdate < '1994-01-01'
                AND c_nationkey = n_nationkey
              GROUP BY c_custkey, c_name, n_name
              """,
              "q11",
              """
              SELECT ps_partkey FROM partsupp, supplier, nation
              WHERE ps_suppkey = s_suppkey AND s_nationkey = n_nationkey AND n_name = 'PERU'
              GROUP BY ps_partkey
              """,
              "q12",
              """
              SELECT l_shipmode FROM orders, lineitem
              WHERE o_orderkey = l_orderkey AND l_shipmode IN ('MAIL', 'SHIP')
                AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate
                AND l_receiptdate >= '1994-01-01' AND l_receiptdate < '1995-01-01'
              GROUP BY l_shipmode
              """,
              "q16",
              """
              SELECT p_brand, p_type, p_size FROM partsupp, part
              WHERE p_partkey = ps_partkey AND p_brand <> 'Brand#45'
                AND p_type NOT LIKE 'MEDIUM POLISHED%' AND p_size IN (49, 14, 23, 45, 19, 3, 36, 9)
              GROUP BY p_brand, p_type, p_size
              """));

  private Tpch() {}

  /** A file of the library, such as {@code q3.sql} or {@code q3.result}, without its comments. */
  public static String resource(String name) throws IOException {
    try (InputStream in = TpchTable.class.getResourceAsStream("/io/trino/tpch/queries/" + name)) {
      return new String(in.readAllBytes(), UTF_8).replaceAll("(?m)^--.*\\n", "");
    }
  }

  /** One of the library's queries. SQLite has other spellings for dates. */
  public static String query(int number, Dialect dialect) throws IOException {
    String sql = resource("q" + number + ".sql");
    return dialect == Dialect.POSTGRESQL
        ? sql
        : sql.replaceAll("DATE ('[-0-9]+') \\+ INTERVAL '(\\d+)' (\\w+)", "date($1, '+$2 $3')")
            .replace("DATE '", "'");
  }

  public static TestDatabase generate(Dialect dialect, double scale) throws SQLException {
    Distributions words = Distributions.getDefaultDistributions();
    // The default pool of comments takes 300 MB, and no query here reads a comment.
    TextPool text = new TextPool(1 << 16, words);
    TestDatabase db = new TestDatabase(dialect);
    db.connection.setAutoCommit(false);
    load(db, TpchTable.REGION, "r_regionkey", new RegionGenerator(words, text));
    load(db, TpchTable.NATION, "n_nationkey", new NationGenerator(words, text));
    load(db, TpchTable.SUPPLIER, "s_suppkey", new SupplierGenerator(scale, 1, 1, words, text));
    load(db, TpchTable.CUSTOMER, "c_custkey", new CustomerGenerator(scale, 1, 1, words, text));
    load(db, TpchTable.PART, "p_partkey", new PartGenerator(scale, 1, 1, words, text));
    load(
        db,
        TpchTable.PART_SUPPLIER,
        "ps_partkey, ps_suppkey",
        new PartSupplierGenerator(scale, 1, 1, text));
    load(db, TpchTable.ORDERS, "o_orderkey", new OrderGenerator(scale, 1, 1, words, text));
    load(
        db,
        TpchTable.LINE_ITEM,
        "l_orderkey, l_linenumber",
        new LineItemGenerator(scale, 1, 1, words, text));
    db.connection.setAutoCommit(true);
    return db;
  }

  private static <E extends TpchEntity> void load(
      TestDatabase database, TpchTable<E> table, String key, Iterable<E> rows) throws SQLException {
    String name = table.getTableName();
    String columns = table.getColumns().stream().map(Tpch::declare).collect(joining(", "));
    database.execute("CREATE TABLE %s (%s, PRIMARY KEY (%s))".formatted(name, columns, key));
    // At a tiny scale, the generator gives some part the same supplier twice.
    String insert =
        "INSERT INTO %s VALUES (?%s) ON CONFLICT DO NOTHING"
            .formatted(name, ", ?".repeat(table.getColumns().size() - 1));
    try (PreparedStatement statement = database.connection.prepareStatement(insert)) {
      int count = 0;
      for (E row : rows) {
        String[] values = row.toLine().split("\\|");
        for (int i = 0; i < table.getColumns().size(); i++) {
          statement.setObject(i + 1, values[i], Types.OTHER);
        }
        statement.addBatch();
        if (++count % 10_000 == 0) {
          statement.executeBatch();
        }
      }
      statement.executeBatch();
    }
    database.execute("ANALYZE " + name);
  }

  private static String declare(TpchColumn<?> column) {
    return column.getColumnName()
        + switch (column.getType().getBase()) {
          case IDENTIFIER, INTEGER -> " integer";
          case DOUBLE -> " numeric";
          case DATE -> " date";
          case VARCHAR -> " text";
        };
  }
}
