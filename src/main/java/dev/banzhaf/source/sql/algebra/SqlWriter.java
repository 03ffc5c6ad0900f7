package dev.banzhaf.source.sql.algebra;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.ValueType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a relation as SQL. Each row has the items, then cells that name its source rows: a table's
 * number, its key, label and chance, the next table's number, and so on. NULL pads the narrower
 * branches of a UNION, and only ever stands where a number could.
 *
 * <p>To count rows, one must know which clauses derive the same row. So a row can also be given an
 * <i>identity</i>, a text that is equal in just those. It is made of the keys of the tables in
 * FROM; of a row's values where equal rows are merged; and of its branch in a UNION ALL.
 */
public final class SqlWriter {
  /** Stands for a child or partition that the catalog did not list. */
  public static final int UNKNOWN_TABLE = -1;

  static final String IDENTITY = "r";

  private final Dialect dialect;
  private final boolean sqlite;

  public SqlWriter(Dialect dialect) {
    this.dialect = dialect;
    this.sqlite = dialect == Dialect.SQLITE;
  }

  public static String item(int index) {
    return "c" + index;
  }

  static String cell(int index) {
    return "k" + index;
  }

  /** The names of a number of items, with commas between them. */
  public static String items(int count) {
    return IntStream.range(0, count).mapToObj(SqlWriter::item).collect(joining(", "));
  }

  public String write(Relation relation) {
    return write(relation, false);
  }

  String write(Relation relation, boolean identified) {
    return write(relation, relation.types(), width(relation), identified ? "" : null);
  }

  /** With a branch, which is its place in the unions around it, the rows get their identity. */
  private String write(
      Relation relation, List<ValueType> types, int width, @Nullable String branch) {
    if (relation instanceof Relation.Union union) {
      boolean apart = branch != null && !union.merges();
      String rows =
          (sqlite ? "%s UNION ALL %s" : "(%s) UNION ALL (%s)")
              .formatted(
                  write(union.left(), types, width, apart ? branch + "a" : null),
                  write(union.right(), types, width, apart ? branch + "b" : null));
      if (branch == null || apart) {
        return rows;
      }
      List<String> values = IntStream.range(0, types.size()).mapToObj(SqlWriter::item).toList();
      return "SELECT *, %s FROM (%s) q".formatted(identity(branch, values), rows);
    }
    Relation.Select select = (Relation.Select) relation;
    String rows =
        select.blocks().stream()
            .map(block -> write(block, select, types, width, branch))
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
    return "SELECT " + columns + (branch == null ? "" : ", " + IDENTITY) + " FROM (" + rows + ") q";
  }

  private String write(
      Block block,
      Relation.Select select,
      List<ValueType> types,
      int width,
      @Nullable String branch) {
    List<Value> items = select.items();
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
    List<String> identity =
        new ArrayList<>(select.mergedBy().stream().map(Value::operand).toList());
    for (Block.Source source : block.sources()) {
      boolean counts =
          branch != null
              && select.mergedBy().isEmpty()
              && !block.witnesses().contains(source.alias());
      from.add(source(source, counts) + " " + source.alias());
      if (counts) {
        identity.addAll(
            source instanceof Block.Stored stored
                ? cells(stored, KeyedTable::naming) // a row stays itself when its chance changes
                : List.of(source.alias() + "." + IDENTITY));
      }
    }
    if (branch != null) {
      columns.add(identity(branch, identity));
    }
    StringJoiner where = new StringJoiner(" AND ", " WHERE ", "").setEmptyValue("");
    block.conditions().forEach(condition -> where.add(condition.test().operand()));
    return columns.toString() + from + where;
  }

  private String identity(String branch, List<String> values) {
    String exact = dialect.exact(values.isEmpty() ? List.of("0") : values);
    return "'" + branch + "' || " + exact + " AS " + IDENTITY;
  }

  private String source(Block.Source source, boolean identified) {
    if (source instanceof Block.Stored stored) {
      return (stored.only() ? "ONLY " : "") + stored.table().sql();
    } else if (source instanceof Block.Frozen frozen) {
      return (frozen.outerAliases().isEmpty() ? "(" : "LATERAL (")
          + write(frozen, identified)
          + ")";
    }
    Relation relation = ((Block.Derived) source).relation();
    return (relation.outerAliases().isEmpty() ? "(" : "LATERAL (")
        + write(relation, identified)
        + ")";
  }

  /** Its rows have no key, so those that are alike are numbered. */
  private String write(Block.Frozen frozen, boolean identified) {
    String values =
        dialect.exact(IntStream.range(0, frozen.width()).mapToObj(SqlWriter::item).toList());
    String identity = ", %1$s || row_number() OVER (PARTITION BY %1$s) AS " + IDENTITY;
    return "WITH _frozen(%s) AS (%s) SELECT *%s FROM _frozen"
        .formatted(
            items(frozen.width()), frozen.sql(), identified ? identity.formatted(values) : "");
  }

  private List<String> cells(Block block) {
    List<String> cells = new ArrayList<>();
    for (Block.Source source : block.sources()) {
      if (source instanceof Block.Stored stored) {
        cells.addAll(cells(stored, KeyedTable::fields));
      } else if (source instanceof Block.Derived derived) {
        int width = width(derived.relation());
        for (int i = 0; i < width; i++) {
          cells.add(source.alias() + "." + cell(i));
        }
      }
    }
    return cells;
  }

  private List<String> cells(
      Block.Stored stored, Function<KeyedTable, List<BaseTable.Field>> fields) {
    if (stored.isMixed()) {
      return cellsByHolder(stored, fields);
    }
    KeyedTable holder = stored.holders().get(0);
    return Lists.concat(
        List.of(Integer.toString(holder.number())), key(stored, holder, fields.apply(holder)));
  }

  private static List<String> key(
      Block.Stored stored, KeyedTable holder, List<BaseTable.Field> fields) {
    List<String> cells = new ArrayList<>();
    for (BaseTable.Field field : fields) {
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
  private List<String> cellsByHolder(
      Block.Stored stored, Function<KeyedTable, List<BaseTable.Field>> fields) {
    String tableOid = stored.alias() + ".tableoid";
    List<String> oids = new ArrayList<>();
    List<String> numbers = new ArrayList<>();
    Map<List<String>, List<String>> oidsByKey = new LinkedHashMap<>();
    for (KeyedTable holder : stored.holders()) {
      String oid = holder.table().inheritance().oid();
      oids.add(oid);
      numbers.add(Integer.toString(holder.number()));
      oidsByKey
          .computeIfAbsent(key(stored, holder, fields.apply(holder)), key -> new ArrayList<>())
          .add(oid);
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

  int width(Relation relation) {
    return relation.selects().stream()
        .flatMap(select -> select.blocks().stream())
        .mapToInt(block -> cells(block).size())
        .max()
        .orElse(0);
  }
}
