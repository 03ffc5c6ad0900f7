package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import dev.banzhaf.source.sql.syntax.Piece;
import dev.banzhaf.source.sql.syntax.Select;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One SELECT before it is grouped: the rows of its FROM and WHERE, and its select list. */
final class SelectRows {
  /** Stands for an item of the outermost select list that holds an aggregate. */
  static final Value AGGREGATED = Value.computed("", ValueType.UNKNOWN, List.of());

  final List<Column> columns = new ArrayList<>();
  final List<Block> blocks;

  /** What WHERE and HAVING see. */
  final Scope scope;

  private final Translator translator;
  private final Scope aliased;

  SelectRows(Translator translator, Select select, CommonTables with, @Nullable Scope outer) {
    this.translator = translator;
    FromClause clause = new FromClause(translator, with, outer);
    From from = clause.read(select.from());
    Scope bare = new Scope(translator, with, from, List.of(), outer);
    List<Column> aliases = new ArrayList<>();
    for (Select.Item item : select.items()) {
      if (item instanceof Select.Expression expression) {
        columns.add(column(expression, bare));
      } else {
        columns.addAll(bare.star(((Select.Star) item).qualifier()));
      }
      if (translator.dialect == Dialect.POSTGRESQL
          || (item instanceof Select.Expression expression && expression.alias() != null)) {
        aliases.addAll(columns.subList(Math.max(0, columns.size() - 1), columns.size()));
      }
    }
    requireNoTruthName(Lists.concat(from.columns(), aliases));
    aliased = new Scope(translator, with, from, aliases, outer);
    scope = translator.dialect == Dialect.SQLITE ? aliased : bare;
    List<Block> rows = from.blocks();
    for (List<Piece> condition : Lists.concat(clause.deferred(), List.of(select.where()))) {
      rows = condition.isEmpty() ? rows : Block.and(rows, new Conditions(scope).read(condition));
    }
    blocks = rows;
  }

  private Column column(Select.Expression item, Scope bare) {
    List<Piece> pieces = item.pieces();
    String name = item.alias() == null ? ownName(pieces) : item.alias().name(translator.dialect);
    if (item.alias() == null) {
      translator.unnamed.add(Translator.words(item.tokens()));
    }
    if (Piece.all(pieces, Piece.Aggregate.class).isEmpty()) {
      return new Column(name, bare.bind(pieces));
    }
    Piece.all(pieces, Piece.Subquery.class)
        .forEach(subquery -> translator.freezer.text(subquery, bare));
    return new Column(
        name,
        AGGREGATED,
        () -> {
          throw Refusals.misplacedAggregate();
        });
  }

  private void requireNoTruthName(List<Column> all) {
    for (String word : List.of("true", "false")) {
      if (translator.dialect == Dialect.SQLITE && !From.named(all, word).isEmpty()) {
        throw QueryException.refused("a column named " + word, "SQLite takes the keyword for it");
      }
    }
  }

  Value groupKey(Select.Expression expression) {
    List<Piece> key = Piece.bare(expression.pieces());
    Value value = aliased.bind(key);
    // SQLite sees a position through signs and COLLATE too.
    List<Token> core =
        expression.tokens().stream()
            .takeWhile(token -> !token.is("collate"))
            .filter(token -> !token.is("(", ")", "+"))
            .toList();
    if (core.size() == 1
        && core.get(0).text().matches("\\d{1,4}")
        && (translator.dialect == Dialect.SQLITE || value.form() == Value.Form.LITERAL)) {
      int place = Integer.parseInt(core.get(0).text());
      if (place < 1 || place > columns.size() || value.type().explicit()) {
        throw QueryException.unclear(
            "GROUP BY " + Token.sql(expression.tokens()) + " is no plain place in the select list");
      }
      value = columns.get(place - 1).use();
    }
    if (value.type().hasMixedCollation()) {
      throw Refusals.mixedUnion("a column of GROUP BY");
    }
    return value;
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
    } else if (translator.dialect == Dialect.POSTGRESQL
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
}
