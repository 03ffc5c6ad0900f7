package dev.banzhaf.source.sql.rewrite;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.Relation;
import dev.banzhaf.source.sql.algebra.SqlWriter;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.Catalog;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import dev.banzhaf.source.sql.rewrite.Translator.Result;
import dev.banzhaf.source.sql.syntax.Piece;
import dev.banzhaf.source.sql.syntax.Token;
import dev.banzhaf.source.sql.syntax.TokenReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds a subquery at its value on the whole database, by leaving its text to the database as it
 * was written. So it may use any syntax.
 *
 * <p>The rewriting renames the tables around it, and only the database can tell which names in it
 * mean those. So each name that could is defined again just outside it: {@code (SELECT max(b) FROM
 * s WHERE s.a = r.a)} becomes {@code (SELECT (SELECT max(b) ...) FROM (SELECT _t1.a AS a) r)}.
 */
final class Freezer {
  private static final String DIFFERENCE =
      "frozen subqueries keep their values on the whole database, and rows get no credit through them";

  private final Translator translator;
  private final Catalog catalog;
  private final Dialect dialect;
  private boolean allowed;

  Freezer(Translator translator, Catalog catalog, boolean allowed) {
    this.translator = translator;
    this.catalog = catalog;
    this.dialect = translator.dialect;
    this.allowed = allowed;
  }

  /** Refuses this construct unless it may be frozen, which is then said. */
  private void require(String construct) {
    if (!allowed) {
      throw Refusals.unfrozen(construct);
    }
    translator.differences.add(DIFFERENCE);
  }

  boolean wasUsed() {
    return translator.differences.contains(DIFFERENCE);
  }

  /** Reads what needs no {@code --freeze}. */
  <T> T allowing(Supplier<T> reading) {
    boolean before = allowed;
    allowed = true;
    T read = reading.get();
    allowed = before;
    return read;
  }

  /** The text of a subquery that is used as a value. */
  List<Token> text(Piece.Subquery subquery, Scope scope) {
    String own = translator.wholeness(subquery.tokens());
    require(
        own == null
            ? "a subquery used as a value (a scalar subquery, or one under CASE, a function or an operator)"
            : "a subquery with " + own);
    List<Token> text = steady(scope.with().around(subquery.tokens(), dialect));
    if (calls(text).anyMatch(name -> catalog.isAggregate(name, 1))) {
      requireOwnAggregates(text, scope);
    }
    return text;
  }

  /**
   * An aggregate that names only outer columns belongs to the outer query, which then gives a row
   * even when it reads none. So the database is asked for that row, where the columns are defined.
   */
  private void requireOwnAggregates(List<Token> text, Scope scope) {
    Map<List<String>, Value> outer = outerColumns(text, scope);
    List<String> froms =
        definitions(
            outer,
            value ->
                dialect == Dialect.SQLITE ? "NULL" : "(" + noRows(List.of(value), scope) + ")");
    for (int level = froms.size() - 1; level >= 0; level--) {
      String sql = Token.sql(text);
      for (int i = 0; i < froms.size(); i++) {
        String form =
            i <= level ? "SELECT EXISTS (%s) FROM %s" : "SELECT 1 FROM %2$s WHERE EXISTS (%1$s)";
        sql = form.formatted(sql, froms.get(i)) + (i == level ? " WHERE 1 = 0" : "");
      }
      translator.checks.givesNoRow(
          sql,
          QueryException.refused(
              "an aggregate over an outer query's columns, inside a subquery",
              "it aggregates that query's rows; move it there"));
    }
  }

  /** An expression that holds these texts, given the columns of the scope that they could name. */
  Value value(Value expression, List<Token> texts, Scope scope) {
    Map<List<String>, Value> outer = outerColumns(texts, scope);
    String sql = expression.sql();
    for (String from : definitions(outer, Value::sql)) {
      sql = "(SELECT " + sql + " FROM " + from + ")";
    }
    ValueType type = expression.type();
    List<Value> inputs = Lists.concat(List.of(expression), List.copyOf(outer.values()));
    return Value.computed(type.explicit() ? type.collate("(" + sql + ")") : sql, type, inputs);
  }

  /** The rows of a query with this aggregate, window or LIMIT. */
  Result table(String own, List<Token> query, CommonTables with, @Nullable Scope scope) {
    require("a subquery or a branch of a set operation with " + own);
    List<Token> text = steady(with.around(query, dialect));
    Map<List<String>, Value> outer = scope == null ? Map.of() : outerColumns(text, scope);
    String sql = Token.sql(text);
    List<BaseTable.Field> fields;
    Set<String> named = new HashSet<>();
    if (scope == null || outer.isEmpty()) {
      fields = catalog.columns(sql);
    } else if (dialect == Dialect.SQLITE) {
      fields = uncorrelatedColumns(text, outer.keySet());
    } else {
      fields = lateralColumns(sql, outer, scope);
      sql = lateral(sql, definitions(outer, Value::sql));
      outer.values().forEach(value -> named.addAll(value.aliases()));
    }
    String alias = translator.newAlias();
    List<Column> columns = new ArrayList<>();
    for (BaseTable.Field field : fields) {
      String item = SqlWriter.item(columns.size());
      columns.add(
          new Column(field.name(), Value.column(alias, item, field.type(), Set.of(), null)));
    }
    List<Block> rows = Block.of(new Block.Frozen(alias, sql, fields.size(), named));
    return new Result(
        new Relation.Select(rows, columns.stream().map(Column::value).toList()), columns, false);
  }

  /** SQLite has no LATERAL, so the query must stand by itself. */
  private List<BaseTable.Field> uncorrelatedColumns(List<Token> text, Set<List<String>> outer) {
    List<Token> strict = new ArrayList<>(text);
    // In double quotes, a name that it lacks would pass for text.
    strict.replaceAll(
        token ->
            token.kind() == Token.Kind.QUOTED_NAME && outer.contains(List.of(token.name(dialect)))
                ? token.rewritten("`" + token.unquoted().replace("`", "``") + "`")
                : token);
    try {
      return catalog.columns(Token.sql(strict));
    } catch (QueryException e) {
      throw e.mayPass()
          ? e
          : QueryException.unclear(
              "SQLite cannot join a frozen subquery that names a column of an outer query;"
                  + " write it as a value");
    }
  }

  private List<BaseTable.Field> lateralColumns(
      String sql, Map<List<String>, Value> outer, Scope scope) {
    List<Value> values = List.copyOf(outer.values());
    List<String> froms = definitions(outer, value -> "_o." + SqlWriter.item(values.indexOf(value)));
    String rows = "(" + noRows(values, scope) + ") _o";
    return catalog.columns(lateral(sql, Lists.concat(froms, List.of(rows))));
  }

  /** A query that stands by itself, and has just the types of these values. */
  private String noRows(List<Value> values, Scope scope) {
    List<Block> context = Block.ALWAYS;
    for (Scope level = scope; level != null; level = level.outer()) {
      List<Block.Source> sources = level.from().blocks().get(0).sources();
      context = Block.and(List.of(new Block(sources, List.of(), Set.of())), context);
    }
    String rows = new SqlWriter(dialect).write(new Relation.Select(context, values).emptied());
    return "SELECT %s FROM (%s) _o".formatted(SqlWriter.items(values.size()), rows);
  }

  private static String lateral(String query, List<String> froms) {
    String sql = query;
    for (String from : froms) {
      sql = "SELECT _q.* FROM " + from + ", LATERAL (" + sql + ") _q";
    }
    return sql;
  }

  /** It can be run more than once, and must give the same each time. */
  private List<Token> steady(List<Token> text) {
    calls(text).forEach(catalog::requireSteady);
    return text;
  }

  /** The names that stand before a parenthesis. */
  private Stream<String> calls(List<Token> text) {
    return IntStream.range(1, text.size())
        .filter(i -> text.get(i - 1).isName() && text.get(i).is("("))
        .mapToObj(i -> text.get(i - 1).name(dialect));
  }

  /** What each name in the text means in this scope, if anything. */
  private Map<List<String>, Value> outerColumns(List<Token> text, Scope scope) {
    Set<List<String>> names = new TokenReader(text).possibleColumns(dialect);
    Map<List<String>, Value> outer = new LinkedHashMap<>();
    for (List<String> path : names) {
      // In PostgreSQL a table's name stands for its whole row, which must then lack no column.
      boolean whole =
          dialect == Dialect.POSTGRESQL && path.size() == 2 && names.contains(path.subList(0, 1));
      for (List<String> one :
          Lists.concat(whole ? scope.row(path.get(0)) : List.of(), List.of(path))) {
        Value value = one.size() > 2 ? null : scope.offer(one);
        if (value != null) {
          outer.put(one, value);
        }
      }
    }
    return outer;
  }

  /** FROM clauses that define these names, the inner first. Bare names must hide qualified ones. */
  private static List<String> definitions(
      Map<List<String>, Value> columns, Function<Value, String> spell) {
    Map<String, StringJoiner> tables = new LinkedHashMap<>();
    columns.forEach(
        (path, value) ->
            tables
                .computeIfAbsent(
                    path.size() == 1 ? "_e" : Dialect.quote(path.get(0)),
                    alias -> new StringJoiner(", ", "(SELECT ", ") " + alias))
                .add(spell.apply(value) + " AS " + Dialect.quote(path.get(path.size() - 1))));
    String bare = Objects.toString(tables.remove("_e"), "");
    String qualified = tables.values().stream().map(String::valueOf).collect(joining(", "));
    return Stream.of(bare, qualified).filter(from -> !from.isEmpty()).toList();
  }
}
