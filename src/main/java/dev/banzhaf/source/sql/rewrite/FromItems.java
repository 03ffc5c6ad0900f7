package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.Relation;
import dev.banzhaf.source.sql.algebra.SqlWriter;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.Catalog;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import dev.banzhaf.source.sql.rewrite.From.Range;
import dev.banzhaf.source.sql.rewrite.Translator.Result;
import dev.banzhaf.source.sql.rewrite.Translator.Use;
import dev.banzhaf.source.sql.syntax.Lexer;
import dev.banzhaf.source.sql.syntax.Select;
import dev.banzhaf.source.sql.syntax.Statement;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads one item of FROM: a table, a view, a name from WITH, or a subquery. */
final class FromItems {
  private final Translator translator;
  private final CommonTables with;

  FromItems(Translator translator, CommonTables with) {
    this.translator = translator;
    this.with = with;
  }

  /** A subquery sees {@code outer}, or {@code lateral} if it is LATERAL. */
  From read(Select.Join item, @Nullable Scope outer, Scope lateral) {
    From from;
    if (item.source() instanceof Select.Table table) {
      from = named(table.path(), table.only(), outer);
    } else {
      Select.Subquery subquery = (Select.Subquery) item.source();
      Scope scope = subquery.lateral() ? lateral : outer;
      from =
          derived(
              translator.translate(subquery.tokens(), with, scope, Use.ROWS),
              null,
              null,
              List.of());
    }
    if (item.alias() == null) {
      return from;
    }
    Range range = from.ranges().get(0);
    Range alias = aliased(from.blocks(), range.columns(), item.alias()).ranges().get(0);
    // SQLite lets a schema qualify an alias.
    String schema = translator.dialect == Dialect.SQLITE ? range.schema() : null;
    return From.of(from.blocks(), new Range(schema, alias.name(), alias.columns(), range.hidden()));
  }

  From aliased(List<Block> blocks, List<Column> columns, Select.Alias alias) {
    return From.of(
        blocks, new Range(null, alias.name(), renamed(columns, alias.columns()), List.of()));
  }

  private From named(List<String> path, boolean only, @Nullable Scope outer) {
    String name = path.get(path.size() - 1);
    CommonTables.Found common = path.size() == 1 ? with.find(name) : null;
    if (common != null) {
      Statement.Definition definition = common.definition();
      // SQLite looks up a WITH's outer columns at each use, which is not followed.
      Scope scope =
          translator.dialect == Dialect.SQLITE && outer != null ? outer.fenced() : common.scope();
      String own = translator.wholeness(definition.query());
      if (own != null) { // by its name, since it may be recursive
        List<Token> all = Lexer.tokens("SELECT * FROM " + Dialect.quote(name), translator.dialect);
        Scope seen = translator.dialect == Dialect.SQLITE ? outer : scope;
        return derived(translator.freezer.table(own, all, with, seen), null, name, List.of());
      }
      Supplier<Result> text =
          () -> translator.translate(definition.query(), common.tables(), scope, Use.ROWS);
      return derived(translator.expand(definition, name, text), null, name, definition.columns());
    }
    Catalog.Entry entry = translator.tables.find(path);
    return entry instanceof Catalog.View view
        ? view(view, name)
        : stored((BaseTable) entry, name, only);
  }

  private From view(Catalog.View view, String name) {
    try {
      Supplier<Result> text =
          () -> translator.translate(view.query(), CommonTables.NONE, null, Use.ROWS);
      return derived(translator.expand(view, name, text), view.schema(), name, view.columns());
    } catch (QueryException e) {
      throw e.inView(name);
    }
  }

  private From stored(BaseTable table, String name, boolean only) {
    String alias = translator.newAlias();
    return From.of(
        Block.of(new Block.Stored(alias, table, only, translator.tables.holders(table, only))),
        new Range(
            table.schema(),
            name,
            columns(alias, table, table.fields()),
            columns(alias, table, table.rowIds())));
  }

  private static List<Column> columns(String alias, BaseTable table, List<BaseTable.Field> fields) {
    List<Column> columns = new ArrayList<>();
    for (BaseTable.Field field : fields) {
      Value.Variable variable = new Value.Variable(alias, table.label() + "." + field.name());
      Value value = Value.column(alias, field.sql(), field.type(), Set.of(variable), variable);
      columns.add(new Column(field.name(), value));
    }
    return columns;
  }

  /** The rows of a subquery as a source. */
  From derived(Result result, @Nullable String schema, @Nullable String name, List<String> names) {
    Relation relation = result.relation();
    boolean sqlite = translator.dialect == Dialect.SQLITE;
    List<Block> blocks;
    List<Column> columns = new ArrayList<>();
    if (sqlite && !relation.outerAliases().isEmpty()) {
      // With no LATERAL it must be merged into its parent, which keeps the types of columns only.
      if (!(relation instanceof Relation.Select select)
          || select.items().stream().anyMatch(item -> item.form() != Value.Form.COLUMN)) {
        throw QueryException.refused(
            "a correlated subquery in FROM that has a UNION or computes a column",
            "SQLite cannot join it; move the condition on the outer row out of it");
      }
      blocks = select.blocks();
      columns.addAll(result.columns());
    } else {
      String alias = translator.newAlias();
      blocks = Block.of(new Block.Derived(alias, relation));
      for (Column column : result.columns()) {
        String item = SqlWriter.item(columns.size());
        ValueType type = relation.types().get(columns.size()).asColumn();
        Value inner = column.value();
        Value value = Value.column(alias, item, type, inner.variables(), inner.variable());
        columns.add(new Column(column.name(), value));
      }
    }
    columns = renamed(columns, names);
    Set<String> seen = new HashSet<>(Set.of("true", "false"));
    if (sqlite) { // which makes up a name in place of these, and for the second of two equal ones
      columns.replaceAll(
          column -> seen.add(column.name()) ? column : new Column(null, column.value()));
    }
    return From.of(blocks, new Range(schema, name, columns, List.of()));
  }

  private static List<Column> renamed(List<Column> columns, List<String> names) {
    List<Column> renamed = new ArrayList<>(columns);
    for (int i = 0; i < Math.min(names.size(), columns.size()); i++) {
      renamed.set(i, new Column(names.get(i), columns.get(i).value(), columns.get(i).whenUsed()));
    }
    return renamed;
  }
}
