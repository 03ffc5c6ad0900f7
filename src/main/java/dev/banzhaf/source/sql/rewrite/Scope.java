package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import dev.banzhaf.source.sql.rewrite.From.Range;
import dev.banzhaf.source.sql.syntax.Category;
import dev.banzhaf.source.sql.syntax.Piece;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * What the names in an expression mean: columns first, then the select list's aliases where the
 * database allows them, then the enclosing query.
 *
 * @param fence whether a name that the enclosing query has is refused, instead of resolved
 */
record Scope(
    Translator translator,
    CommonTables with,
    From from,
    List<Column> aliases,
    @Nullable Scope outer,
    boolean fence) {
  /** Whether a view or subquery has these depends on how SQLite was built. */
  private static final Set<String> ROW_IDS = Set.of("rowid", "_rowid_", "oid");

  Scope(
      Translator translator,
      CommonTables with,
      From from,
      List<Column> aliases,
      @Nullable Scope outer) {
    this(translator, with, from, aliases, outer, false);
  }

  /** A scope in which this one's names can be neither used, nor mistaken for text. */
  Scope fenced() {
    return new Scope(translator, with, From.NOTHING, List.of(), this, true);
  }

  /** Resolves an expression. A subquery in it is a value, and must be frozen. */
  Value bind(List<Piece> expression) {
    List<Piece> pieces = Piece.bare(expression);
    if (pieces.size() == 1 && pieces.get(0) instanceof Piece.Name name) {
      return resolve(name);
    }
    List<Value> inputs = new ArrayList<>();
    List<Token> frozen = new ArrayList<>();
    String sql = write(pieces, inputs, frozen);
    ValueType type = ValueType.UNKNOWN;
    if (translator.dialect == Dialect.SQLITE) {
      SqliteTyping typing = new SqliteTyping(name -> resolve(name).type());
      if (!typing.isSure(pieces)) {
        throw Refusals.mixedUnion("this use of " + mixedColumn(pieces));
      }
      type = typing.of(pieces);
    }
    Value value = Value.computed(sql, type, inputs);
    if (!frozen.isEmpty()) {
      return translator.freezer.value(value, frozen, this);
    }
    return pieces.size() == 1 && pieces.get(0) instanceof Piece.Literal
        ? new Value(sql, Value.Form.LITERAL, type, value.aliases(), value.variables(), null)
        : value;
  }

  private String mixedColumn(List<Piece> pieces) {
    for (Piece piece : Piece.all(pieces)) {
      if (piece instanceof Piece.Name name && resolve(name).type().isMixed()) {
        return String.join(".", name.path());
      }
    }
    return "a column";
  }

  private String write(List<Piece> pieces, List<Value> inputs, List<Token> frozen) {
    StringJoiner sql = new StringJoiner(" ");
    for (Piece piece : pieces) {
      if (piece instanceof Piece.Name name) {
        Value value = resolve(name);
        inputs.add(value);
        sql.add(value.operand());
      } else if (piece instanceof Piece.Group group) {
        sql.add(group.open() + write(group.pieces(), inputs, frozen) + group.close());
      } else if (piece instanceof Piece.Verbatim verbatim) {
        sql.add(verbatim.sql());
      } else if (piece instanceof Piece.Connective connective) {
        sql.add(connective.name());
      } else if (piece instanceof Piece.Subquery subquery) {
        List<Token> text = translator.freezer.text(subquery, this);
        frozen.addAll(text);
        sql.add("(" + Token.sql(text) + ")");
      } else {
        throw Refusals.misplacedAggregate();
      }
    }
    return sql.toString();
  }

  private Value resolve(Piece.Name name) {
    Value column = column(name);
    String text = name.text();
    if (column != null) {
      return column;
    } else if (text == null || ROW_IDS.contains(name.path().get(0))) {
      throw QueryException.unclear(
          String.join(".", name.path()) + " is not a column (text goes in single quotes)");
    }
    // A misspelt column would otherwise go unnoticed.
    String quoted = Dialect.quote(Refusals.shortened(text));
    translator.notes.add("no column is named " + quoted + ", so SQLite reads it as text");
    return bind(List.of(new Piece.Literal("'" + text.replace("'", "''") + "'", Category.TEXT)));
  }

  /** What a name in a frozen subquery means here, should the subquery's own tables lack it. */
  @Nullable Value offer(List<String> path) {
    try {
      return column(new Piece.Name(path, path.get(path.size() - 1)));
    } catch (QueryException e) {
      return null; // then the subquery must have it, or the database will say so
    }
  }

  /** The qualified columns, in order, of the nearest table with this name. */
  List<List<String>> row(String table) {
    for (Range range : ranges(List.of(table))) {
      From.requireNames(range.columns(), "a frozen subquery that names " + table);
      return range.columns().stream()
          .map(column -> List.of(table, Objects.requireNonNull(column.name())))
          .toList();
    }
    return outer == null ? List.of() : outer.row(table);
  }

  private @Nullable Value column(Piece.Name wanted) {
    List<String> path = wanted.path();
    String name = path.get(path.size() - 1);
    String spelling = String.join(".", path);
    List<Range> ranges = from.ranges();
    List<Column> columns = from.columns();
    if (path.size() > 1) {
      ranges = ranges(path.subList(0, path.size() - 1));
      columns = ranges.stream().flatMap(range -> range.columns().stream()).toList();
    }
    List<Column> found = From.named(columns, name);
    if (found.isEmpty()) {
      found = From.named(ranges.stream().flatMap(range -> range.hidden().stream()).toList(), name);
    }
    if (found.size() > 1) {
      throw QueryException.unclear("the column " + spelling + " is ambiguous");
    } else if (found.size() == 1) {
      return found.get(0).use();
    }
    // It could be the name that the database made up for an expression.
    if (wanted.text() == null || mayBeMadeUp(name, columns)) {
      From.requireNames(columns, "looking up " + spelling);
    }
    if (path.size() == 1 && !From.named(aliases, name).isEmpty()) {
      return From.named(aliases, name).get(0).use();
    }
    // PostgreSQL stops at the nearest table of that name, and would try the name as a function.
    if (outer != null
        && (path.size() == 1 || ranges.isEmpty() || translator.dialect == Dialect.SQLITE)) {
      Value value = outer.column(wanted);
      if (value != null && fence) {
        throw QueryException.unclear("a WITH names " + spelling + ", a column of an outer query");
      }
      return value;
    }
    return null;
  }

  /** SQLite names a column by its text or as column1, and tells equal names apart by :1. */
  private boolean mayBeMadeUp(String name, List<Column> columns) {
    String stem = stem(name);
    return stem.matches("column\\d+")
        || translator.isUnnamedItem(stem)
        || columns.stream()
            .anyMatch(other -> other.name() != null && stem.equals(stem(other.name())));
  }

  private static String stem(String name) {
    return name.replaceFirst(":\\d*$", "");
  }

  /** What {@code *} stands for, after this qualifier if it is not empty. */
  List<Column> star(List<String> qualifier) {
    if (!from.ordered()) {
      throw QueryException.refused(
          "* over USING or NATURAL in a parenthesized join", "name the columns");
    } else if (qualifier.isEmpty()) {
      return from.columns();
    }
    List<Range> ranges = ranges(qualifier);
    if (ranges.size() != 1) {
      throw QueryException.unclear(String.join(".", qualifier) + ".* must name one table in FROM");
    }
    return ranges.get(0).columns();
  }

  private List<Range> ranges(List<String> qualifier) {
    return from.ranges().stream().filter(range -> range.isNamed(qualifier)).toList();
  }
}
