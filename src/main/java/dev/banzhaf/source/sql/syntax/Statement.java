package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A query cut into its largest parts, which stay tokens. So a part that the database is to run as
 * it was written may hold any syntax.
 *
 * @param branches one, or the operands of its set operations
 * @param operators those between the branches
 * @param order what follows ORDER BY
 * @param limit its LIMIT, OFFSET or FETCH, from the keyword on
 */
public record Statement(
    boolean recursive,
    List<Definition> with,
    List<List<Token>> branches,
    List<SetOperator> operators,
    List<Token> order,
    List<Token> limit) {

  /**
   * One table of a WITH.
   *
   * @param tokens all of it, from its name on
   */
  public record Definition(
      String name, List<String> columns, List<Token> query, List<Token> tokens) {}

  /** UNION, INTERSECT or EXCEPT, in lower case. */
  public record SetOperator(String keyword, boolean all) {}

  public static Statement of(List<Token> tokens, Dialect dialect) {
    TokenReader in = new TokenReader(tokens);
    boolean recursive = in.accept("with", "recursive");
    List<Definition> with = new ArrayList<>();
    for (boolean more = recursive || in.accept("with"); more; more = in.accept(",")) {
      with.add(definition(in, dialect));
    }
    List<List<Token>> branches = new ArrayList<>(List.of(part(in, dialect)));
    List<SetOperator> operators = new ArrayList<>();
    while (in.peek().is("union", "intersect", "except")) {
      operators.add(new SetOperator(in.next().keyword(), in.accept("all")));
      in.accept("distinct");
      branches.add(part(in, dialect));
    }
    List<Token> order = in.accept("order", "by") ? part(in, dialect) : List.of();
    int start = in.position();
    while (!in.atEnd()) {
      if (in.peek().is("for")) {
        throw QueryException.refused("FOR UPDATE or FOR SHARE", "the database is only read");
      }
      in.skip();
    }
    return new Statement(recursive, with, branches, operators, order, in.since(start));
  }

  private static Definition definition(TokenReader in, Dialect dialect) {
    int start = in.position();
    String name = in.name().name(dialect);
    List<String> columns = in.peek().is("(") ? in.names(dialect) : List.of();
    in.expect("as");
    in.accept("not");
    in.accept("materialized");
    List<Token> query = in.parenthesized();
    if (!query.isEmpty() && query.get(0).is("insert", "update", "delete", "merge")) {
      throw Refusals.notAQuery(query.get(0).upperCase());
    }
    return new Definition(name, columns, query, in.since(start));
  }

  /** Up to the next keyword that ends a branch or an ORDER BY. */
  private static List<Token> part(TokenReader in, Dialect dialect) {
    int start = in.position();
    while (!in.atEnd() && (in.peek(-1).is(".", "as") || !atBoundary(in, dialect))) {
      in.skip();
    }
    if (in.position() == start) {
      throw in.unexpected();
    }
    return in.since(start);
  }

  private static boolean atBoundary(TokenReader in, Dialect dialect) {
    return in.peek().is("union", "intersect", "except", "order", "limit")
        || (dialect == Dialect.POSTGRESQL && in.peek().is("offset", "fetch", "for"));
  }

  /** The query inside, if it has one branch and that is in parentheses. */
  public @Nullable List<Token> inner() {
    TokenReader in = new TokenReader(branches.get(0));
    if (branches.size() > 1 || !in.peek().is("(")) {
      return null;
    }
    List<Token> inner = in.parenthesized();
    in.expectEnd();
    return inner;
  }

  /**
   * The aggregate, window or LIMIT of its own by which each of its rows depends on other rows, if
   * it has one. Those of its subqueries, and of the branches of a set operation, are not its own.
   */
  public @Nullable String wholeness(Dialect dialect, CallCheck calls) {
    List<Token> inner = inner();
    if (!limit.isEmpty()) {
      return limit.get(0).upperCase();
    } else if (branches.size() > 1) {
      return null;
    }
    String found =
        inner == null
            ? wholeness(branches.get(0), dialect, calls)
            : of(inner, dialect).wholeness(dialect, calls);
    return found == null ? wholeness(order, dialect, calls) : found;
  }

  private static @Nullable String wholeness(List<Token> tokens, Dialect dialect, CallCheck calls) {
    boolean grouped = false;
    int depth = 0;
    for (TokenReader in = new TokenReader(tokens); !in.atEnd(); ) {
      Token token = in.peek();
      if (in.atSubquery(0)) {
        in.skip();
        continue;
      } else if (token.is("from") && depth == 0 && !in.peek(-1).is(".", "as", "distinct")) {
        // No aggregate stands in FROM or WHERE, but an alias with columns looks like one.
        while (!in.atEnd() && !in.peek().is("group", "having", "window")) {
          in.skip();
        }
        continue;
      } else if (token.isName() && in.peek(1).is("(")) {
        if (in.atWindow(1)) {
          return "the window function " + token.text() + "()";
        } else if (calls.isAggregate(token.name(dialect), in.arguments(1))) {
          return "the aggregate " + token.name(dialect) + "()";
        }
      }
      depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
      grouped |= token.is("by") && in.peek(-1).is("group");
      if (token.is("distinct") && in.peek(1).is("on")) {
        return "DISTINCT ON";
      } else if (grouped && in.peek(-1).is("by", ",") && in.atGroupingSets()) {
        return "ROLLUP, CUBE or GROUPING SETS";
      } else if (token.is("having") && !grouped && !in.peek(-1).is(".", "as")) {
        return "HAVING without GROUP BY";
      }
      in.next();
    }
    return null;
  }
}
