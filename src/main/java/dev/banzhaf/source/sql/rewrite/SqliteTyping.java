package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.syntax.Category;
import dev.banzhaf.source.sql.syntax.Piece;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Works out the affinity and collation of an expression in SQLite, by the rules of its manual.
 *
 * @param columns the type of each column in scope
 */
record SqliteTyping(Function<Piece.Name, ValueType> columns) {
  private static final Set<String> TEXT_FUNCTIONS =
      Set.of(
          "char concat concat_ws date datetime format hex lower ltrim printf quote replace rtrim strftime substr substring time trim typeof upper"
              .split(" "));
  private static final Set<String> NUMBER_FUNCTIONS =
      Set.of("abs", "instr", "julianday", "length", "round", "unixepoch");
  private static final Set<String> ARITHMETIC = Set.of("+", "-", "*", "/", "%");
  private static final Set<String> TESTS =
      Set.of("is,is not,in,not in,between,not between,isnull,notnull,not null".split(","));

  /** The type of an expression. */
  ValueType of(List<Piece> expression) {
    ValueType type = implied(expression);
    for (Piece piece : Piece.all(expression)) {
      if (piece instanceof Piece.Collate collate) {
        type = type.collated(collate.name());
      } else if (piece instanceof Piece.Name name && columns.apply(name).explicit()) {
        type = type.collated(columns.apply(name).collation());
      }
    }
    return type;
  }

  private ValueType implied(List<Piece> expression) {
    List<Piece> pieces =
        Piece.bare(expression).stream().filter(piece -> !(piece instanceof Piece.Collate)).toList();
    if (pieces.size() > 1 && pieces.get(0).equals(new Piece.Operator("+"))) {
      ValueType rest = implied(pieces.subList(1, pieces.size())); // + keeps a collation
      return new ValueType("", rest.category(), rest.collation(), false);
    } else if (pieces.size() != 1) {
      return ValueType.plain(categoryOfOperators(pieces));
    } else if (pieces.get(0) instanceof Piece.Name name) {
      return columns.apply(name);
    } else if (pieces.get(0) instanceof Piece.Literal literal) {
      return ValueType.plain(literal.category());
    } else if (pieces.get(0) instanceof Piece.Subquery) {
      return ValueType.untold("binary");
    } else if (pieces.get(0) instanceof Piece.Group group) {
      if (group.name().equals("cast")) {
        return ValueType.declared(group.close(), implied(group.pieces()).collation());
      } else if (!Piece.bare(pieces).equals(pieces)) {
        return implied(pieces);
      } else if (TEXT_FUNCTIONS.contains(group.name())) {
        return ValueType.plain(Category.TEXT);
      } else if (NUMBER_FUNCTIONS.contains(group.name())) {
        return ValueType.plain(Category.NUMBER);
      }
    }
    return ValueType.plain(Category.ANY);
  }

  private static Category categoryOfOperators(List<Piece> pieces) {
    Category category = Category.NULL;
    for (Piece piece : pieces) {
      if (piece instanceof Piece.Operator operator && operator.sql().equals("||")) {
        category = category.or(Category.TEXT);
      } else if (piece instanceof Piece.Operator operator && ARITHMETIC.contains(operator.sql())) {
        category = category.or(Category.NUMBER);
      } else if (piece instanceof Piece.Operator || piece instanceof Piece.Connective) {
        category = Category.ANY;
      }
    }
    return category;
  }

  /** Whether an expression over columns of mixed type has one value, whichever type they take. */
  boolean isSure(List<Piece> expression) {
    List<Piece> pieces = Piece.bare(expression);
    List<List<Piece>> operands = Piece.split(pieces, Piece.Connective.class::isInstance);
    if (operands.size() > 1) {
      return operands.stream().allMatch(operand -> isSure(operand));
    } else if (pieces.size() > 1 && pieces.get(0).equals(new Piece.Operator("not"))) {
      return isSure(pieces.subList(1, pieces.size()));
    }
    Category category = Category.NULL;
    boolean mixed = false;
    boolean collations = false;
    boolean converts = false;
    int tests = 0;
    for (Piece piece : Piece.all(pieces)) {
      if (piece instanceof Piece.Name name) {
        ValueType type = columns.apply(name);
        mixed |= type.isMixed();
        collations |= type.hasMixedCollation();
        category = category.or(type.category());
      } else if (piece instanceof Piece.Literal literal) {
        category = category.or(literal.category());
      } else if (piece instanceof Piece.Operator operator) {
        if (operator.isComparison() || TESTS.contains(operator.sql())) {
          tests++;
        } else if (List.of("||", "like", "not like", "glob", "not glob").contains(operator.sql())) {
          category = category.or(Category.TEXT);
          tests += operator.sql().equals("||") ? 0 : 1;
        } else if (List.of("+", "-", "*").contains(operator.sql())) {
          category = category.or(Category.NUMBER);
        } else {
          converts |= !List.of(",", "and").contains(operator.sql());
        }
      } else if (piece instanceof Piece.Group group && TEXT_FUNCTIONS.contains(group.name())) {
        category = category.or(Category.TEXT);
      } else {
        converts |= !(piece instanceof Piece.Group group && group.name().isEmpty());
      }
    }
    // A number can come out as 1 or as 1.0, which only a comparison does not mind.
    boolean sameResult = tests == 1 || (tests == 0 && category == Category.TEXT);
    return !mixed
        || (pieces.size() == 1 && pieces.get(0) instanceof Piece.Name)
        || (!collations && !converts && category != Category.ANY && sameResult);
  }
}
