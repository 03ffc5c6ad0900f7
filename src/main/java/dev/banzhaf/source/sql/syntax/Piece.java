package dev.banzhaf.source.sql.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A piece of an expression. An expression is a list of pieces in the order written, nested only by
 * its brackets, so that the precedence of operators stays the database's business.
 */
public sealed interface Piece {
  Operator COMMA = new Operator(",");

  /** What names nothing, and so is written again as it is. */
  sealed interface Verbatim extends Piece {
    String sql();
  }

  /** An AND or an OR between conditions. */
  enum Connective implements Piece {
    AND,
    OR
  }

  /** Any other operator or separator, with its keywords in lower case. */
  record Operator(String sql) implements Verbatim {
    public boolean isComparison() {
      return List.of("=", "==", "<>", "!=", "<", "<=", ">", ">=").contains(sql);
    }

    /** Whether both databases apply it before any comparison. */
    public boolean bindsTightly() {
      return sql.startsWith("::")
          || List.of("+", "-", "*", "/", "%", "||", "->", "->>").contains(sql);
    }
  }

  record Collate(String sql, String name) implements Verbatim {}

  /** A constant, or a keyword that stands for one. */
  record Literal(String sql, Category category) implements Verbatim {}

  /**
   * A column, perhaps qualified.
   *
   * @param text what SQLite takes it for if no column has this name, as it does in double quotes
   */
  record Name(List<String> path, @Nullable String text) implements Piece {}

  /**
   * Parentheses, a call, a CAST, a CASE or a subscript.
   *
   * @param name the function or keyword; empty for plain parentheses
   */
  record Group(String name, String open, List<Piece> pieces, String close) implements Piece {}

  record Subquery(List<Token> tokens) implements Piece {}

  /**
   * A call of COUNT, SUM, AVG, MIN or MAX, or of SQLite's TOTAL.
   *
   * @param name in lower case
   * @param argument empty for a star
   */
  record Aggregate(String name, boolean distinct, List<Piece> argument, List<Piece> filter)
      implements Piece {}

  /** The runs between the separators at this level. */
  static List<List<Piece>> split(List<Piece> pieces, Predicate<Piece> separator) {
    List<List<Piece>> runs = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= pieces.size(); i++) {
      if (i == pieces.size() || separator.test(pieces.get(i))) {
        runs.add(pieces.subList(start, i));
        start = i + 1;
      }
    }
    return runs;
  }

  /** An expression without the parentheses around all of it. A row keeps its own. */
  static List<Piece> bare(List<Piece> pieces) {
    return pieces.size() == 1
            && pieces.get(0) instanceof Group group
            && group.name().isEmpty()
            && !group.pieces().contains(COMMA)
        ? bare(group.pieces())
        : pieces;
  }

  /** These pieces and all those inside them, but not those of subqueries and aggregates. */
  static List<Piece> all(List<Piece> pieces) {
    List<Piece> all = new ArrayList<>();
    for (Piece piece : pieces) {
      all.add(piece);
      if (piece instanceof Group group) {
        all.addAll(all(group.pieces()));
      }
    }
    return all;
  }

  /** All those of one kind, in the order written. */
  static <T extends Piece> List<T> all(List<Piece> pieces, Class<T> kind) {
    return all(pieces).stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  static boolean hasSubquery(List<Piece> pieces) {
    return !all(pieces, Subquery.class).isEmpty();
  }
}
