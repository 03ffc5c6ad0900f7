package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.DataChecks;
import dev.banzhaf.source.sql.algebra.Relation;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.Catalog;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import dev.banzhaf.source.sql.syntax.Lexer;
import dev.banzhaf.source.sql.syntax.Select;
import dev.banzhaf.source.sql.syntax.SelectReader;
import dev.banzhaf.source.sql.syntax.Statement;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns a subquery into a {@link Relation}, and holds what the readers of one query share.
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

  final Dialect dialect;
  final QueryTables tables;
  final DataChecks checks;
  final Freezer freezer;
  final Set<String> notes;

  /** How what is explained differs from what the query prints. */
  final Set<String> differences = new LinkedHashSet<>();

  /** The {@link #words} of each item with no alias, in any select list that has been read. */
  final Set<List<String>> unnamed = new HashSet<>();

  /** Whether it matters how often a row comes, as it does to a count or a sum. */
  boolean counting;

  private final Catalog catalog;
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

  Translator(Dialect dialect, Catalog catalog, Options options, Set<String> notes) {
    this.dialect = dialect;
    this.catalog = catalog;
    this.notes = notes;
    checks = new DataChecks(dialect);
    tables = new QueryTables(catalog, new TableFlags(catalog, dialect, options), checks, notes);
    freezer = new Freezer(this, catalog, options.freeze());
  }

  SelectReader reader(List<Token> tokens) {
    return new SelectReader(tokens, dialect, catalog);
  }

  /** The aggregate, window or LIMIT of its own for which a subquery must be frozen, if any. */
  @Nullable String wholeness(List<Token> query) {
    return Statement.of(query, dialect).wholeness(dialect, catalog);
  }

  Result translate(List<Token> query, CommonTables enclosing, @Nullable Scope outer, Use use) {
    grow();
    String own = wholeness(query);
    if (own != null) {
      return freezer.table(own, query, enclosing, outer);
    }
    Statement statement = Statement.of(query, dialect);
    CommonTables with = enclosing.and(statement, outer, dialect);
    reader(statement.order())
        .order(); // which changes no row, unless a function in it returns a set
    List<Token> inner = statement.inner();
    if (inner != null) {
      return translate(inner, with, outer, use);
    } else if (statement.branches().size() > 1) {
      return new SetOperations(this, statement, with, outer, use).read();
    }
    return select(reader(statement.branches().get(0)).select(), with, outer, use);
  }

  private Result select(Select select, CommonTables with, @Nullable Scope outer, Use use) {
    SelectRows rows = new SelectRows(this, select, with, outer);
    List<Block> blocks = rows.blocks;
    List<Value> items = rows.columns.stream().map(Column::use).toList();
    List<Value> keys = select.groupBy().stream().map(rows::groupKey).toList();
    boolean byItems = !keys.isEmpty() && forms(keys).equals(forms(items));
    boolean distinct = select.distinct() || byItems;
    if (!keys.isEmpty()) {
      List<Value> picked = new ArrayList<>(byItems || use == Use.EXISTENCE ? List.of() : items);
      picked.addAll(counting && !distinct && use == Use.ROWS ? keys : List.of());
      if (!select.having().isEmpty()) {
        blocks = Block.and(blocks, new Conditions(rows.scope).read(select.having()));
        picked.add(rows.scope.bind(select.having()));
      }
      checks.groupsAgree("GROUP BY", rows.blocks, keys, picked);
    }
    Relation relation = new Relation.Select(blocks, items, distinct ? items : keys);
    if (distinct && use != Use.EXISTENCE) {
      requireOneCollation(relation);
      checks.equalRowsAreIdentical(keys.isEmpty() ? "DISTINCT" : "GROUP BY", relation);
    }
    return new Result(relation, rows.columns, distinct);
  }

  static void requireOneCollation(Relation merged) {
    if (merged.types().stream().anyMatch(ValueType::hasMixedCollation)) {
      throw Refusals.mixedUnion("a column of the result");
    }
  }

  /** What is equal for an expression that is written twice, in whatever case and spacing. */
  List<String> form(Value value) {
    return Token.keywords(Lexer.tokens(value.sql(), dialect));
  }

  Set<List<String>> forms(List<Value> values) {
    return new HashSet<>(values.stream().map(this::form).toList());
  }

  /** Whether this is the text of an item with no alias, in any select list that has been read. */
  boolean isUnnamedItem(String text) {
    try {
      return unnamed.contains(words(Lexer.tokens(text, dialect)));
    } catch (QueryException e) {
      return false; // it is no SQL at all
    }
  }

  static List<String> words(List<Token> tokens) {
    return tokens.stream().map(token -> Dialect.lower(token.text())).toList();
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

  /** Unlike those that people write, since a frozen subquery keeps its own. */
  String newAlias() {
    return "_t" + grow();
  }

  /** Counts the sources of a relation that is written once more. */
  void growBy(Relation copy) {
    for (Relation.Select select : copy.selects()) {
      for (Block.Source source : select.blocks().get(0).sources()) {
        grow();
        if (source instanceof Block.Derived derived) {
          growBy(derived.relation());
        }
      }
    }
  }

  private int grow() {
    if (++size > MAX_SOURCES) {
      throw QueryException.refused(
          "so large a query", "it expands to more than " + MAX_SOURCES + " tables and subqueries");
    }
    return size;
  }
}
