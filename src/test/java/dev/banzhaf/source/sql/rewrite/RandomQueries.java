package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;

/**
 * Makes queries of every supported form over r(a, x), s(a, b), t(b, x) and the view v(a, x), where
 * a and b are numbers and x is text. It reuses aliases and leaves names unqualified on purpose, so
 * that they shadow each other. Some of its queries are thus ambiguous, and the database says so.
 */
final class RandomQueries {
  /** Stands before each table that a frozen subquery reads. */
  static final String FROZEN = "/*frozen*/";

  private final Random random;
  private final boolean sqlite;
  private final String schema;
  private final boolean awkward;
  private final List<Source> tables = new ArrayList<>();

  private boolean wider;
  private int frozen;

  /**
   * A query with aggregates.
   *
   * @param core the same without what only chooses answers. Its columns are the keys, and then one
   *     for each label
   */
  record Aggregated(String sql, String core, int keys, List<String> labels) {}

  private record Source(String sql, List<String> columns) {}

  private record Column(String alias, String name) {}

  /** With {@code awkward}, it also tells equal values apart and, in SQLite, mixes types. */
  RandomQueries(Random random, TestDatabase database, boolean awkward) {
    this.random = random;
    this.sqlite = database.dialect == Dialect.SQLITE;
    this.schema = database.schema;
    this.awkward = awkward;
    tables.add(new Source("r", List.of("a", "x")));
    tables.add(new Source("s", List.of("a", "b")));
    tables.add(new Source("t", List.of("b", "x")));
  }

  String view() {
    String sql = "CREATE VIEW v AS " + query(List.of("a", "x"), List.of(), 1);
    tables.add(new Source("v", List.of("a", "x")));
    return sql;
  }

  String query() {
    if (chance(8)) {
      return "SELECT * FROM " + from(new ArrayList<>(), List.of(), 1);
    }
    return query(shape(), List.of(), 2) + (chance(10) ? " ORDER BY 1 DESC" : "");
  }

  /** From now on it also makes INTERSECT and, unless it is awkward, subqueries to freeze. */
  void widen() {
    wider = true;
  }

  Aggregated aggregated() {
    List<Column> own = new ArrayList<>();
    String from = " FROM " + from(own, List.of(), 2);
    from += chance(45) ? " WHERE " + condition(own, 1, 1) : "";
    List<String> keys = new ArrayList<>();
    List<String> places = new ArrayList<>();
    StringJoiner groups = new StringJoiner(", ", " GROUP BY ", "").setEmptyValue("");
    for (int i = pick(List.of(0, 1, 1, 2)); i > 0; i--) {
      String key = chance(70) ? column(own, chance(50)) : value(own, chance(50));
      places.add(Integer.toString(keys.size() + 1));
      groups.add(key.contains(".") && chance(50) ? key : pick("g" + i, "" + (keys.size() + 1)));
      keys.add(key + " AS g" + i);
    }
    List<String> items = new ArrayList<>(keys);
    List<String> core = new ArrayList<>(keys);
    List<String> labels = new ArrayList<>();
    List<String> calls = new ArrayList<>();
    for (String function : pick("count sum", "sum max", "count min", "avg", "min max").split(" ")) {
      boolean text = chance(30) && ((awkward && sqlite) || function.matches("count|m.."));
      String argument =
          function.equals("count") && chance(50)
              ? "(*)"
              : pick("(", "(", "(DISTINCT ") + value(own, text) + pick(")", text ? ")" : " - 2)");
      argument += chance(20) ? " FILTER (WHERE " + condition(own, 0, 0) + ")" : "";
      calls.add(function + argument);
      items.add(function + argument + " AS the_" + function);
      for (String part : function.equals("avg") ? List.of("sum", "count") : List.of(function)) {
        core.add(part + argument);
        labels.add("the_" + function + (part.equals(function) ? "" : "-" + part));
      }
    }
    String choice = chance(20) ? " HAVING " + pick(calls) + " IS NOT NULL" : "";
    if (chance(40)) {
      places.add(0, keys.size() + 1 + pick("", " DESC"));
      choice +=
          " ORDER BY " + String.join(", ", places) + pick("", " LIMIT 1", " LIMIT 2 OFFSET 1");
    }
    return new Aggregated(
        "SELECT " + String.join(", ", items) + from + groups + choice,
        "SELECT " + String.join(", ", core) + from + groups,
        keys.size(),
        labels);
  }

  private boolean freezes(int percent) {
    return wider && !awkward && chance(percent);
  }

  /** A query of one number, which may name these outer columns and use what has no lineage. */
  private String frozen(List<Column> outer, boolean scalar) {
    frozen++;
    List<Column> own = new ArrayList<>();
    String from = source(own, List.of(), 0);
    from += chance(20) ? " LEFT JOIN " + source(own, List.of(), 0) + " ON 1 = 0" : "";
    String a = own.get(0).alias + "." + own.get(0).name;
    own.addAll(outer);
    from += chance(70) ? " WHERE " + condition(own, 0, 0) : "";
    frozen--;
    return switch (random.nextInt(scalar ? 2 : 4)) {
      case 0 ->
          "SELECT %s AS a FROM %s"
              .formatted(typed(pick("count(*)", "max(" + a + ")"), false), from);
      case 1 -> "SELECT %s AS a FROM %s ORDER BY 1 LIMIT 1".formatted(a, from);
      case 2 -> "SELECT %s AS a FROM %s".formatted(typed("count(*) OVER ()", false), from);
      default -> "SELECT %1$s AS a FROM %2$s GROUP BY %1$s HAVING count(*) < 2".formatted(a, from);
    };
  }

  private List<String> shape() {
    return pick(List.of(List.of("a"), List.of("x"), List.of("b", "x"), List.of("a", "b")));
  }

  private String query(List<String> shape, List<Column> outer, int depth) {
    String with = "";
    int known = tables.size();
    if (depth > 0 && chance(15)) {
      // In PostgreSQL it can hide the very table that it reads.
      Source common = new Source(sqlite || chance(50) ? "w" + depth : "s", List.of("a", "b"));
      with =
          "WITH %s%s AS (%s) "
              .formatted(
                  common.sql, pick("", "(a, b)"), query(common.columns, List.of(), depth - 1));
      tables.addAll(List.of(common, common));
    }
    StringBuilder sql = new StringBuilder(with + select(shape, outer, depth));
    for (int i = 0; i < 2 && chance(22); i++) {
      String operator =
          wider && chance(40) ? " INTERSECT " : pick(" UNION ", " UNION ", " UNION ALL ");
      sql.append(operator).append(select(shape, outer, depth - 1));
    }
    tables.subList(known, tables.size()).clear();
    return sql.toString();
  }

  private String select(List<String> shape, List<Column> outer, int depth) {
    List<Column> own = new ArrayList<>();
    String from = from(own, outer, depth);
    List<Column> visible = new ArrayList<>(own);
    visible.addAll(outer);
    StringJoiner items = new StringJoiner(", ");
    StringJoiner keys = new StringJoiner(", ");
    String value = "";
    for (int i = 0; i < shape.size(); i++) {
      value = value(own, shape.get(i).equals("x"));
      items.add(value + pick(" AS ", " ") + shape.get(i));
      keys.add(value.contains(".") && chance(60) ? value : Integer.toString(i + 1));
    }
    String where = chance(60) ? " WHERE " + condition(visible, depth, 2) : "";
    String group = "";
    if (chance(15)) {
      group = " GROUP BY " + keys + (chance(30) ? ", " + column(own, false) : "");
      group += chance(30) ? " HAVING " + value + " IS NOT NULL" : "";
    }
    return "SELECT " + pick("", "", "DISTINCT ") + items + " FROM " + from + where + group;
  }

  private String from(List<Column> own, List<Column> outer, int depth) {
    StringBuilder sql = new StringBuilder(source(own, outer, depth));
    for (int i = 0; i < 2 && chance(35); i++) {
      List<Column> left = List.copyOf(own);
      String right = source(own, outer, depth);
      if (chance(10)) {
        right = "(" + right + " JOIN " + source(own, outer, 0) + pick(" ON TRUE)", " USING (a))");
      }
      List<Column> added = own.subList(left.size(), own.size());
      boolean text = chance(30);
      String on = column(left, text) + " = " + column(added, text);
      sql.append(
          switch (random.nextInt(8)) {
            case 0 -> ", " + right;
            case 1 -> " CROSS JOIN " + right;
            case 2 -> pick(" NATURAL JOIN ", " NATURAL INNER JOIN ") + right;
            case 3, 4 -> " JOIN " + right + " USING (" + pick(added).name + ")";
            case 5 -> " INNER JOIN " + right + " ON " + condition(own, depth, 1);
            default -> " JOIN " + right + " ON " + on;
          });
    }
    return sql.toString();
  }

  private String source(List<Column> own, List<Column> outer, int depth) {
    Source source = pick(frozen > 0 ? tables.subList(0, 3) : tables);
    String sql = source.sql;
    if (frozen > 0) {
      sql = schema + "." + FROZEN + sql;
    } else if (depth > 0 && freezes(8)) {
      source = new Source("", List.of("a"));
      sql = sqlite ? "(" + frozen(List.of(), false) + ")" : "LATERAL (" + frozen(own, false) + ")";
      if (sql.startsWith("(SELECT CAST")) { // whose affinity SQLite does not tell
        sql = "(SELECT " + typed("a", false) + " AS a FROM " + sql + ")";
      }
    } else if (depth > 0 && chance(25)) {
      List<String> shape = shape();
      boolean lateral = !sqlite && chance(25);
      List<Column> seen = lateral ? List.copyOf(own) : chance(30) ? outer : List.of();
      source = new Source("", shape);
      sql = (lateral ? "LATERAL (" : "(") + query(shape, seen, depth - 1) + ")";
    } else if (sql.matches("[rt]")) {
      sql = pick(sql, sql, '"' + sql + '"', schema + "." + sql, sql.equals("r") ? "R" : "T");
    }
    String alias = pick("p", "q", "r", "s", "t1", "t2");
    while (own.stream().map(Column::alias).toList().contains(alias)) {
      alias += "z";
    }
    for (String name : source.columns) {
      own.add(new Column(alias, name));
    }
    return sql + pick(" ", " AS ") + alias;
  }

  private String condition(List<Column> visible, int depth, int size) {
    if (size > 0 && chance(35)) {
      String both =
          condition(visible, depth, size - 1)
              + pick(" AND ", " OR ", " OR ")
              + condition(visible, depth, size - 1);
      return chance(50) ? "(" + both + ")" : both;
    }
    boolean text = chance(35);
    String left = value(visible, text);
    if (depth > 0 && freezes(20)) {
      String test = pick(" <= (", " = (", " IN (", " NOT IN (");
      return value(visible, false) + test + frozen(visible, !test.contains("IN")) + ")";
    } else if (depth > 0 && chance(60)) {
      List<String> shape = List.of(text ? "x" : "a");
      return switch (random.nextInt(6)) {
        case 0, 1 -> "EXISTS (" + query(shape(), visible, depth - 1) + ")";
        case 2 ->
            "(%s, %s) IN (%s)"
                .formatted(
                    value(visible, false),
                    value(visible, true),
                    query(List.of("b", "x"), visible, depth - 1));
        default ->
            left
                + (sqlite ? " IN (" : pick(" IN (", " IN (", " = ANY (", " <= SOME ("))
                + query(shape, visible, depth - 1)
                + ")";
      };
    }
    String right = value(visible, text);
    return switch (random.nextInt(10)) {
      case 0 -> left + pick(" IS NULL", " IS NOT NULL", " NOTNULL");
      case 1 -> "NOT " + left + " = " + right;
      case 2 -> left + pick(" BETWEEN ", " NOT BETWEEN ") + literal(text) + " AND " + right;
      case 3 -> left + pick(" IN (", " NOT IN (") + literal(text) + ", " + right + ")";
      case 4 -> left + pick(" IS DISTINCT FROM ", " IS NOT DISTINCT FROM ") + right;
      // PostgreSQL fails a LIKE under a caseless collation, but only if its plan gets that far.
      case 5 ->
          value(visible, true)
              + (awkward && !sqlite ? " COLLATE \"C\"" : "")
              + pick(" LIKE 'a%' ESCAPE '!'", " NOT LIKE '_'");
      default -> left + pick(" = ", " = ", " <> ", " <= ", " > ") + right;
    };
  }

  private String value(List<Column> visible, boolean text) {
    String column = column(visible, text);
    if (awkward && chance(25)) {
      String other = column(visible, !text);
      return text
          ? pick("CAST(" + other + " AS text)", column + (sqlite ? " COLLATE NOCASE" : " || '.'"))
          : pick(column + " / 2", "length(" + other + ")", sqlite ? "+" + column : column);
    }
    return switch (random.nextInt(14)) {
      case 0 -> literal(text);
      case 1 -> typed(text ? "lower(" + column + ")" : column + " + 1", text);
      case 2 -> typed("coalesce(" + column + ", " + literal(text) + ")", text);
      case 3 ->
          typed(
              "CASE WHEN %s > 1 AND TRUE THEN %s END".formatted(column(visible, false), column),
              text);
      default -> column;
    };
  }

  /** Plain queries keep to one affinity for each kind of value, so that none may be refused. */
  private String typed(String sql, boolean text) {
    return sqlite && !awkward ? "CAST(" + sql + (text ? " AS TEXT)" : " AS INTEGER)") : sql;
  }

  private String column(List<Column> visible, boolean text) {
    boolean anyType = awkward && sqlite && chance(30);
    List<Column> fitting =
        visible.stream().filter(column -> anyType || column.name.equals("x") == text).toList();
    if (fitting.isEmpty()) {
      return literal(text);
    }
    Column column = pick(fitting);
    return chance(8) ? column.name : column.alias + "." + column.name;
  }

  private String literal(boolean text) {
    return typed(text ? pick("'a'", "'b'") : pick("1", "2"), text);
  }

  private boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  private String pick(String... choices) {
    return pick(List.of(choices));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
