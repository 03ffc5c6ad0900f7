package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.Relation;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.Translator.Result;
import dev.banzhaf.source.sql.rewrite.Translator.Use;
import dev.banzhaf.source.sql.syntax.Piece;
import dev.banzhaf.source.sql.syntax.Piece.Connective;
import dev.banzhaf.source.sql.syntax.Piece.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a WHERE or an ON as the ways in which it can be true. A subquery under IN, ANY or EXISTS
 * becomes a join, and an OR over subqueries becomes alternatives. NULL needs no care: with nothing
 * but AND and OR above a test, unknown acts as false.
 */
final class Conditions {
  private static final Set<String> TESTS_OF_ROWS =
      Set.of("exists", "in", "not in", "any", "some", "all");

  private final Translator translator;
  private final Scope scope;

  Conditions(Scope scope) {
    this.translator = scope.translator();
    this.scope = scope;
  }

  List<Block> read(List<Piece> condition) {
    List<Piece> pieces = Piece.bare(condition);
    if (pieces.contains(Connective.OR)) {
      return or(Piece.split(pieces, Connective.OR::equals));
    } else if (!pieces.contains(Connective.AND)) {
      return Piece.hasSubquery(pieces) ? subquery(pieces) : test(pieces);
    }
    List<Block> blocks = Block.ALWAYS;
    for (List<Piece> conjunct : Piece.split(pieces, Connective.AND::equals)) {
      blocks = Block.and(blocks, read(conjunct));
    }
    return blocks;
  }

  private List<Block> or(List<List<Piece>> disjuncts) {
    List<Block> blocks = List.of();
    List<Piece> plain = new ArrayList<>();
    for (List<Piece> disjunct : disjuncts) {
      if (Piece.hasSubquery(disjunct)) {
        blocks = Block.or(blocks, read(disjunct));
      } else {
        plain.add(Connective.OR);
        plain.addAll(disjunct);
      }
    }
    return plain.isEmpty() ? blocks : Block.or(test(plain.subList(1, plain.size())), blocks);
  }

  private List<Block> test(List<Piece> pieces) {
    List<List<Piece>> sides = Piece.split(pieces, Conditions::isEquals);
    boolean equality = sides.size() == 2 && sides.stream().allMatch(Conditions::isOperand);
    Value test = scope.bind(pieces);
    boolean plain = equality && sides.stream().noneMatch(this::isComputedFromColumns);
    return Block.of(
        new Block.Condition(test, plain ? sides.stream().map(scope::bind).toList() : List.of()));
  }

  private boolean isComputedFromColumns(List<Piece> side) {
    List<Piece> pieces = Piece.bare(side);
    return !(pieces.size() == 1 && pieces.get(0) instanceof Piece.Name)
        && Piece.all(pieces).stream().anyMatch(Piece.Name.class::isInstance);
  }

  private static boolean isEquals(Piece piece) {
    return piece instanceof Operator operator && List.of("=", "==").contains(operator.sql());
  }

  /** Whether a comparison next to these pieces takes all of them as one side. */
  private static boolean isOperand(List<Piece> pieces) {
    return !pieces.isEmpty()
        && pieces.stream()
            .allMatch(
                piece ->
                    piece instanceof Operator operator
                        ? operator.bindsTightly()
                        : !(piece instanceof Connective));
  }

  private List<Block> subquery(List<Piece> pieces) {
    requireNoNegation(pieces);
    int last = pieces.size() - 1;
    if (!(pieces.get(last) instanceof Piece.Subquery subquery)
        || !(testOfRows(pieces, last) instanceof Operator operator)) {
      return test(pieces);
    } else if (last == 1 && operator.sql().equals("exists")) {
      List<Block> blocks = List.of();
      for (Relation.Select select : translate(subquery, Use.EXISTENCE).relation().selects()) {
        blocks = Block.or(blocks, select.blocks());
      }
      return Block.asWitnesses(blocks);
    } else if (operator.sql().equals("in")) {
      return Block.asWitnesses(membership(pieces.subList(0, last - 1), "=", subquery));
    } else if (last > 2
        && List.of("any", "some").contains(operator.sql())
        && pieces.get(last - 2) instanceof Operator comparison
        && comparison.isComparison()) {
      return Block.asWitnesses(membership(pieces.subList(0, last - 2), comparison.sql(), subquery));
    }
    return test(pieces);
  }

  /**
   * The IN, EXISTS or the like before a subquery that has a lineage. A frozen one is a constant.
   */
  private @Nullable Piece testOfRows(List<Piece> pieces, int index) {
    return index > 0
            && pieces.get(index) instanceof Piece.Subquery subquery
            && pieces.get(index - 1) instanceof Operator operator
            && TESTS_OF_ROWS.contains(operator.sql())
            && translator.wholeness(subquery.tokens()) == null
        ? operator
        : null;
  }

  /**
   * Freezing would take these too, but the rows in them would go without the credit that is due.
   */
  private void requireNoNegation(List<Piece> pieces) {
    List<Piece> all = Piece.all(pieces);
    for (int i = 0; i < all.size(); i++) {
      if (testOfRows(all, i) instanceof Operator test) {
        if (List.of("not in", "all").contains(test.sql())) {
          throw Refusals.negation(test.sql().toUpperCase(Locale.ROOT) + " with a subquery");
        } else if (all.subList(0, i).contains(new Operator("not"))) {
          throw Refusals.negation(
              test.sql().equals("exists") ? "NOT EXISTS" : "NOT IN with a subquery");
        }
      }
    }
  }

  private List<Block> membership(List<Piece> left, String operator, Piece.Subquery subquery) {
    if (!isOperand(left)) {
      throw QueryException.refused("this left side of IN or ANY", "put it in parentheses");
    }
    List<Piece> bare = Piece.bare(left);
    List<List<Piece>> members =
        bare.size() == 1 && bare.get(0) instanceof Piece.Group row && row.name().isEmpty()
            ? Piece.split(row.pieces(), Piece.COMMA::equals)
            : List.of(bare);
    List<Value> values = members.stream().map(scope::bind).toList();
    Result result = translate(subquery, Use.ROWS);
    if (values.size() != result.columns().size() || (values.size() > 1 && !operator.equals("="))) {
      throw QueryException.unclear("a subquery is compared with a row in a way that is not IN");
    }
    if (translator.dialect == Dialect.POSTGRESQL) {
      From rows = new FromItems(translator, scope.with()).derived(result, null, null, List.of());
      List<Value> columns = rows.columns().stream().map(From.Column::value).toList();
      return matching(rows.blocks(), values, operator, columns);
    }
    // SQLite defines "x IN (SELECT y" as "x = y", with the affinity and collation of y itself.
    List<Block> blocks = List.of();
    List<ValueType> types = result.relation().types();
    for (Relation.Select select : result.relation().selects()) {
      for (int i = 0; i < values.size(); i++) {
        if (!values.get(i).type().comparesSurelyWith(types.get(i))
            || select.types().get(i).explicit() != types.get(i).explicit()) {
          throw Refusals.mixedUnion("a column that IN compares");
        }
      }
      blocks = Block.or(blocks, matching(select.blocks(), values, operator, select.items()));
    }
    return blocks;
  }

  private static List<Block> matching(
      List<Block> rows, List<Value> left, String operator, List<Value> right) {
    List<Block> blocks = rows;
    for (int i = 0; i < left.size(); i++) {
      blocks = Block.and(blocks, compare(left.get(i), operator, right.get(i)));
    }
    return blocks;
  }

  static List<Block> compare(Value left, String operator, Value right) {
    if (!left.type().comparesSurelyWith(right.type())) {
      throw Refusals.mixedUnion("a column that a join compares");
    }
    List<Value> sides = List.of(left, right);
    Value test =
        Value.computed(left.operand() + " " + operator + " " + right.operand(), left.type(), sides);
    return Block.of(new Block.Condition(test, operator.equals("=") ? sides : List.of()));
  }

  private Result translate(Piece.Subquery subquery, Use use) {
    return translator.translate(subquery.tokens(), scope.with(), scope, use);
  }
}
