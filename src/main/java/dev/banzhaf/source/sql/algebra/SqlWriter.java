package dev.banzhaf.source.sql.algebra;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.ValueType;
import java.sql.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;

/**
 * Writes a relation as SQL. Each row has the items, then cells that name its source rows: a table's
 * number, its key, the next table's number, and so on. NULL pads the narrower branches of a UNION,
 * and only ever stands where a number could.
 */
public final class SqlWriter {
  /** Stands for a child or partition that the catalog did not list. */
  public static final int UNKNOWN_TABLE = -1;

  private static final Set<Integer> NUMBERS =
      Set.of(Types.SMALLINT, Types.INTEGER, Types.BIGINT, Types.NUMERIC);

  private final Dialect dialect;
  private final boolean sqlite;

  public SqlWriter(Dialect dialect) {
    this.dialect = dialect;
    this.sqlite = dialect == Dialect.SQLITE;
  }

  public static String item(int index) {
    return "c" + index;
  }

  private static String cell(int index) {
    return "k" + index;
  }

  /**
   * The whole query, sorted so that each answer's rows come together, after a column that numbers
   * the answers. The database thus decides which rows are equal.
   *
   * @param merges whether equal rows are one answer, or only rows that are spelled alike
   * @param jdbcTypes of the items
   */
  public String answers(Relation relation, boolean merges, List<Integer> jdbcTypes) {
    StringJoiner order = new StringJoiner(", ");
    StringJoiner columns = new StringJoiner(", ");
    for (int i = 0; i < jdbcTypes.size(); i++) {
      String item = "q." + item(i);
      columns.add(sqlite ? item : dialect.bounded(dialect.cell(item)));
      if (merges || (!sqlite && NUMBERS.contains(jdbcTypes.get(i)))) {
        order.add(item);
      }
      if (!merges) {
        order.add(sqlite ? item + " COLLATE BINARY" : dialect.cell(item));
      }
    }
    for (int i = 0; i < width(relation); i++) {
      columns.add(dialect.bounded("q." + cell(i)));
    }
    return "SELECT dense_rank() OVER (ORDER BY %1$s), %2$s FROM (%3$s) q ORDER BY %1$s"
        .formatted(order, columns, write(relation));
  }

  String write(Relation relation) {
    return write(relation, relation.types(), width(relation));
  }

  private String write(Relation relation, List<ValueType> types, int width) {
    if (relation instanceof Relation.Union union) {
      return (sqlite ? "%s UNION ALL %s" : "(%s) UNION ALL (%s)")
          .formatted(write(union.left(), types, width), write(union.right(), types, width));
    }
    Relation.Select select = (Relation.Select) relation;
    String rows =
        select.blocks().stream()
            .map(block -> write(block, select.items(), types, width))
            .collect(joining(" UNION ALL "));
    if (sqlite || select.blocks().size() == 1) {
      return rows;
    }
    // A bare literal takes its type from the user's UNION, so it must stay outside of this one.
    StringJoiner columns = new StringJoiner(", ");
    for (int i = 0; i < types.size(); i++) {
      Value value = select.items().get(i);
      columns.add((value.form() == Value.Form.LITERAL ? value.sql() : item(i)) + " AS " + item(i));
    }
    for (int i = 0; i < width; i++) {
      columns.add(cell(i));
    }
    return "SELECT " + columns + " FROM (" + rows + ") q";
  }

  private String write(Block block, List<Value> items, List<ValueType> types, int width) {
    StringJoiner columns = new StringJoiner(", ", "SELECT ", "");
    for (int i = 0; i < items.size(); i++) {
      // Without affinity, no branch's values are converted to suit another's.
      String plus = types.get(i).hasMixedAffinity() ? "+" : "";
      columns.add(plus + items.get(i).operand() + " AS " + item(i));
    }
    List<String> cells = cells(block);
    for (int i = 0; i < width; i++) {
      columns.add(dialect.cell(i < cells.size() ? cells.get(i) : "NULL") + " AS " + cell(i));
    }
    StringJoiner from = new StringJoiner(", ", " FROM ", "").setEmptyValue("");
    for (Block.Source source : block.sources()) {
      from.add(source(source) + " " + source.alias());
    }
    StringJoiner where = new StringJoiner(" AND ", " WHERE ", "").setEmptyValue("");
    block.conditions().forEach(condition -> where.add(condition.test().operand()));
    return columns.toString() + from + where;
  }

  private String source(Block.Source source) {
    if (source instanceof Block.Stored stored) {
      return (stored.only() ? "ONLY " : "") + stored.table().sql();
    }
    Relation relation = ((Block.Derived) source).relation();
    return (relation.outerAliases().isEmpty() ? "(" : "LATERAL (") + write(relation) + ")";
  }

  private List<String> cells(Block block) {
    List<String> cells = new ArrayList<>();
    for (Block.Source source : block.sources()) {
      if (source instanceof Block.Stored stored) {
        if (stored.isMixed()) {
          cells.addAll(cellsByHolder(stored));
        } else {
          cells.add(Integer.toString(stored.holders().get(0).number()));
          cells.addAll(key(stored, stored.holders().get(0)));
        }
      } else {
        int width = width(((Block.Derived) source).relation());
        for (int i = 0; i < width; i++) {
          cells.add(source.alias() + "." + cell(i));
        }
      }
    }
    return cells;
  }

  private static List<String> key(Block.Stored stored, KeyedTable holder) {
    List<String> cells = new ArrayList<>();
    for (BaseTable.Field field : holder.key()) {
      // A column that only a child has cannot be read through its parent.
      cells.add(
          stored.table().field(field.name()).isPresent()
              ? stored.alias() + "." + field.sql()
              : "(SELECT own.%s FROM ONLY %s own WHERE own.ctid = %s.ctid)"
                  .formatted(field.sql(), holder.table().sql(), stored.alias()));
    }
    return cells;
  }

  /**
   * Each row gets the cells of the child or partition that holds it. The planner copies them for
   * every child, so tables are listed in constant arrays, and those with one key share a branch.
   */
  private List<String> cellsByHolder(Block.Stored stored) {
    String tableOid = stored.alias() + ".tableoid";
    List<String> oids = new ArrayList<>();
    List<String> numbers = new ArrayList<>();
    Map<List<String>, List<String>> oidsByKey = new LinkedHashMap<>();
    for (KeyedTable holder : stored.holders()) {
      String oid = holder.table().inheritance().oid();
      oids.add(oid);
      numbers.add(Integer.toString(holder.number()));
      oidsByKey.computeIfAbsent(key(stored, holder), key -> new ArrayList<>()).add(oid);
    }
    List<String> cells = new ArrayList<>();
    cells.add(
        "coalesce((%s)[array_position(%s, %s)], %s)"
            .formatted(array(numbers, "int"), array(oids, "oid"), tableOid, UNKNOWN_TABLE));
    int longest = oidsByKey.keySet().stream().mapToInt(List::size).max().orElse(0);
    for (int i = 0; i < longest; i++) {
      StringJoiner branches = new StringJoiner(" ", "CASE ", " END");
      for (Map.Entry<List<String>, List<String>> key : oidsByKey.entrySet()) {
        if (i < key.getKey().size()) {
          branches.add(
              "WHEN %s = ANY (%s) THEN %s"
                  .formatted(
                      tableOid, array(key.getValue(), "oid"), dialect.cell(key.getKey().get(i))));
        }
      }
      cells.add(branches.toString());
    }
    return cells;
  }

  private static String array(List<String> numbers, String type) {
    return "CAST('{%s}' AS %s[])".formatted(String.join(",", numbers), type);
  }

  private int width(Relation relation) {
    return relation.selects().stream()
        .flatMap(select -> select.blocks().stream())
        .mapToInt(block -> cells(block).size())
        .max()
        .orElse(0);
  }
}
