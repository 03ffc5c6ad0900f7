package dev.banzhaf.source.sql.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One SELECT, up to its HAVING. A clause that it lacks is empty.
 *
 * @param distinctOn with its keywords among its tokens
 * @param listEnd the last token of its select list
 * @param from its items in order; the first has no join of its own
 */
public record Select(
    boolean distinct,
    Expression distinctOn,
    List<Item> items,
    Token listEnd,
    List<Join> from,
    List<Piece> where,
    List<Expression> groupBy,
    List<Piece> having) {

  /** An item of a select list. */
  public sealed interface Item {}

  /** A star, after this qualifier if it is not empty. */
  public record Star(List<String> qualifier) implements Item {}

  /** An expression both as it is understood and as it was written. */
  public record Expression(List<Piece> pieces, List<Token> tokens, @Nullable Token alias)
      implements Item {}

  /** An item of FROM, and how it is joined to those before it. */
  public record Join(
      Kind kind, Source source, @Nullable Alias alias, List<String> using, List<List<Piece>> on) {
    public enum Kind {
      COMMA,
      CROSS,
      NATURAL,
      INNER
    }

    public boolean matchesNames() {
      return kind == Kind.NATURAL || !using.isEmpty();
    }
  }

  public record Alias(String name, List<String> columns) {}

  public sealed interface Source {}

  /** A table, a view or a name from WITH. */
  public record Table(List<String> path, boolean only) implements Source {}

  public record Subquery(List<Token> tokens, boolean lateral) implements Source {}

  /** Joins in parentheses. */
  public record Nested(List<Join> joins) implements Source {}
}
