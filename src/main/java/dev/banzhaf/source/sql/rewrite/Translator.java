package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.DataChecks;
import dev.banzhaf.source.sql.algebra.Relation;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import dev.banzhaf.source.sql.syntax.Outline;
import dev.banzhaf.source.sql.syntax.Piece;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.statement.select.AllColumns;
import net.sf.jsqlparser.statement.select.AllTableColumns;
import net.sf.jsqlparser.statement.select.ParenthesedSelect;
import net.sf.jsqlparser.statement.select.PlainSelect;
import net.sf.jsqlparser.statement.select.Select;
import net.sf.jsqlparser.statement.select.SelectItem;
import net.sf.jsqlparser.statement.select.SetOperationList;
import net.sf.jsqlparser.statement.select.UnionOp;
import net.sf.jsqlparser.statement.select.WithItem;
import org.jspecify.annotations.Nullable;

/**
 * Turns a query into a {@link Relation}.
 *
 * <p>DISTINCT, UNION and GROUP BY are dropped, as each duplicate is one more clause. That keeps the
 * answers on every subset of the rows, provided that the rows which they merge are identical, and
 * not merely equal as 'a' and 'A' or 1 and 1.0 can be. {@link DataChecks} proves that on the whole
 * database, which proves it for its subsets. Only the last merge of a query needs no proof: there,
 * equal rows are one answer.
 */
final class Translator {
  /** Views and WITH are expanded at each use, which can be exponential. */
  private static final int MAX_SOURCES = 400;

  // What the readers of all clauses of one query share.
  final Dialect dialect;
  final Outline outline;
  final QueryTables tables;
  final DataChecks checks;
  final Set<String> notes;

  private final Set<Object> expanding = new HashSet<>();
  private int size;

  /** What is made of a query's rows. */
  enum Use {
    /** They are the result. */
    ANSWERS,
    /** An enclosing query reads their values. */
    ROWS,
    /** EXISTS asks only whether there is one. */
    EXISTENCE
  }

  /**
   * A translated query.
   *
   * @param columns the names, and the values in its first branch
   * @param merges whether rows that the database finds equal are one answer
   */
  record Result(Relation relation, List<Column> columns, boolean merges) {}

  Translator(
      Dialect dialect, Outline outline, QueryTables tables, DataChecks checks, Set<String> notes) {
    this.dialect = dialect;
    this.outline = outline;
    this.notes = notes;
    this.tables = tables;
    this.checks = checks;
  }

  Result translate(List<Token> tokens, CommonTables with, @Nullable Scope outer, Use use) {
    return translate(outline.parse(tokens), with, outer, use);
  }

  Result translate(Select query, CommonTables enclosing, @Nullable Scope outer, Use use) {
    grow();
    CommonTables with = with(query.getWithItemsList(), enclosing, outer);
    if (query instanceof ParenthesedSelect parentheses) {
      return translate(parentheses.getSelect(), with, outer, use);
    } else if (query instanceof SetOperationList union) {
      return union(union, with, outer, use);
    }
    return select((PlainSelect) query, with, outer, use);
  }

  private CommonTables with(
      @Nullable List<WithItem<?>> items, CommonTables enclosing, @Nullable Scope outer) {
    if (items == null || items.isEmpty()) {
      return enclosing;
    }
    List<CommonTables.Definition> definitions = new ArrayList<>();
    for (WithItem<?> item : items) {
      List<SelectItem<?>> columns = Objects.requireNonNullElse(item.getWithItemList(), List.of());
      definitions.add(
          new CommonTables.Definition(
              outline.name(item.getAliasName()),
              columns.stream().map(column -> outline.name(column.toString())).toList(),
              item.getSelect()));
    }
    // SQLite needs no RECURSIVE, and gives a WITH no outer columns where it is defined.
    return dialect == Dialect.SQLITE
        ? new CommonTables(definitions, true, null, enclosing)
        : new CommonTables(definitions, items.get(0).isRecursive(), outer, enclosing);
  }

  private Result union(SetOperationList list, CommonTables with, @Nullable Scope outer, Use use) {
    Use branchUse = use == Use.ANSWERS ? Use.ROWS : use;
    Result first = translate(list.getSelect(0), with, outer, branchUse);
    Relation relation = first.relation;
    int count = list.getOperations().size();
    boolean merges = false;
    for (int i = 0; i < count; i++) {
      Relation next = translate(list.getSelect(i + 1), with, outer, branchUse).relation;
      relation = Relation.Union.of(relation, next, dialect);
      merges = removesDuplicates(list, i);
      if (merges && use != Use.EXISTENCE) {
        requireOneCollation(relation);
        // SQLite converts nothing on the way, so the next UNION would merge the same rows.
        boolean subsumed =
            i + 1 < count
                ? dialect == Dialect.SQLITE && removesDuplicates(list, i + 1)
                : use == Use.ANSWERS;
        if (!subsumed) {
          checks.equalRowsAreIdentical("UNION", relation);
        }
      }
    }
    return new Result(relation, first.columns, merges);
  }

  private static boolean removesDuplicates(SetOperationList list, int index) {
    return !((UnionOp) list.getOperation(index)).isAll();
  }

  private Result select(PlainSelect select, CommonTables with, @Nullable Scope outer, Use use) {
    FromClause clause = new FromClause(this, with, outer);
    From from = clause.read(select.getFromItem(), select.getJoins());
    Scope bare = new Scope(this, from, List.of(), outer);
    List<Column> columns = new ArrayList<>();
    List<Column> aliases = new ArrayList<>();
    for (SelectItem<?> item : select.getSelectItems()) {
      columns.addAll(columns(item, bare));
      if (item.getAlias() != null || dialect == Dialect.POSTGRESQL) {
        aliases.addAll(columns.subList(Math.max(0, columns.size() - 1), columns.size()));
      }
    }
    requireNoTruthName(Lists.concat(from.columns(), aliases));
    Scope aliased = new Scope(this, from, aliases, outer);
    Scope rows = dialect == Dialect.SQLITE ? aliased : bare;
    Conditions conditions = new Conditions(this, with, rows);
    List<Block> blocks = from.blocks();
    for (Expression condition : clause.deferred()) {
      blocks = Block.and(blocks, conditions.read(outline.expression(condition)));
    }
    if (select.getWhere() != null) {
      blocks = Block.and(blocks, conditions.read(outline.expression(select.getWhere())));
    }
    List<Value> items = columns.stream().map(Column::use).toList();
    boolean distinct = select.getDistinct() != null;
    if (select.getGroupBy() != null) {
      List<Value> keys = new ArrayList<>();
      for (Expression key : select.getGroupBy().getGroupByExpressionList()) {
        keys.add(groupKey(outline.expression(key), items, aliased));
      }
      boolean byItems = texts(keys).equals(texts(items));
      distinct |= byItems;
      List<Value> picked = new ArrayList<>(byItems || use == Use.EXISTENCE ? List.of() : items);
      List<Block> having = Block.ALWAYS;
      if (select.getHaving() != null) {
        List<Piece> test = outline.expression(select.getHaving());
        picked.add(rows.bind(test));
        having = conditions.read(test);
      }
      checks.groupsAgree("GROUP BY", blocks, keys, picked);
      blocks = Block.and(blocks, having);
    } else if (select.getHaving() != null) {
      throw Refusals.aggregate("HAVING without GROUP BY");
    }
    Relation relation = new Relation.Select(blocks, items);
    if (distinct && use != Use.EXISTENCE) {
      requireOneCollation(relation);
      if (use == Use.ROWS) {
        checks.equalRowsAreIdentical(
            select.getGroupBy() == null ? "DISTINCT" : "GROUP BY", relation);
      }
    }
    return new Result(relation, columns, distinct);
  }

  private static void requireOneCollation(Relation merged) {
    if (merged.types().stream().anyMatch(ValueType::hasMixedCollation)) {
      throw Refusals.mixedUnion("a column of the result");
    }
  }

  private void requireNoTruthName(List<Column> columns) {
    for (String word : List.of("true", "false")) {
      if (dialect == Dialect.SQLITE && !From.named(columns, word).isEmpty()) {
        throw QueryException.refused("a column named " + word, "SQLite takes the keyword for it");
      }
    }
  }

  private static Set<String> texts(List<Value> values) {
    return new HashSet<>(values.stream().map(Value::sql).toList());
  }

  private Value groupKey(List<Piece> expression, List<Value> items, Scope scope) {
    List<Piece> key = Piece.bare(expression);
    if (key.isEmpty()) {
      throw Refusals.aggregate("GROUP BY ()");
    }
    Value value = scope.bind(key);
    if (value.form() == Value.Form.LITERAL
        && key.get(0) instanceof Piece.Literal literal
        && literal.sql().matches("\\d{1,4}")) {
      int place = Integer.parseInt(literal.sql());
      if (place < 1 || place > items.size()) {
        throw QueryException.unclear("GROUP BY " + place + " is not in the select list");
      }
      value = items.get(place - 1);
    }
    if (value.type().hasMixedCollation()) {
      throw Refusals.mixedUnion("a column of GROUP BY");
    }
    return value;
  }

  private List<Column> columns(SelectItem<?> item, Scope scope) {
    if (item.getExpression() instanceof AllTableColumns star) {
      return scope.star(outline.path(star.getTable().getFullyQualifiedName()));
    } else if (item.getExpression() instanceof AllColumns) {
      return scope.star(List.of());
    }
    List<Piece> pieces = outline.expression(item.getExpression());
    String name = item.getAlias() == null ? ownName(pieces) : outline.name(item.getAliasName());
    return List.of(new Column(name, scope.bind(pieces)));
  }

  /** The name of a column that has no alias, where the database's rule is a simple one. */
  private @Nullable String ownName(List<Piece> expression) {
    List<Piece> pieces = Piece.bare(expression);
    Piece last = pieces.isEmpty() ? Piece.COMMA : pieces.get(pieces.size() - 1);
    if (pieces.size() == 1 && last instanceof Piece.Name name) {
      return name.path().get(name.path().size() - 1);
    } else if (last instanceof Piece.Collate
        || (last instanceof Piece.Operator operator && operator.sql().startsWith("::"))) {
      return ownName(pieces.subList(0, pieces.size() - 1));
    } else if (dialect == Dialect.POSTGRESQL
        && pieces.size() == 1
        && last instanceof Piece.Group call) {
      return switch (call.name()) {
        case "cast" -> ownName(call.pieces());
        case "", "case", "trim" -> null;
        default -> call.name();
      };
    }
    return null;
  }

  /** Translates the text of a view or a WITH, unless that is already under way. */
  Result expand(Object definition, String name, Supplier<Result> translation) {
    if (!expanding.add(definition)) {
      throw QueryException.refused(
          "recursion (" + name + " refers to itself)", "its joins have no fixed number");
    }
    Result result = translation.get();
    expanding.remove(definition);
    return result;
  }

  String newAlias() {
    return "t" + grow();
  }

  private int grow() {
    if (++size > MAX_SOURCES) {
      throw QueryException.refused(
          "so large a query", "it expands to more than " + MAX_SOURCES + " tables and subqueries");
    }
    return size;
  }
}
