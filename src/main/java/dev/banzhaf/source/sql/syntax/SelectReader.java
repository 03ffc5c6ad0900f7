package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.syntax.Select.Join;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses the clauses of one SELECT, and takes nothing that it does not list. */
public final class SelectReader {
  private static final Set<String> AFTER_ITEM =
      Set.of("from where group having window into".split(" "));
  private static final Set<String> AFTER_TABLE =
      Set.of(
          "where group having window into join inner cross natural left right full outer on using indexed not tablesample"
              .split(" "));

  private final TokenReader in;
  private final ExpressionReader reader;
  private final Dialect dialect;
  private final boolean postgres;

  public SelectReader(List<Token> tokens, Dialect dialect, CallCheck calls) {
    this.in = new TokenReader(tokens);
    this.reader = new ExpressionReader(in, dialect, calls);
    this.dialect = dialect;
    this.postgres = dialect == Dialect.POSTGRESQL;
  }

  /** Reads a branch of a {@link Statement}. */
  public Select select() {
    if (!in.accept("select")) {
      throw unexpected();
    }
    int start = in.position();
    List<Piece> on = List.of();
    if (in.accept("distinct", "on", "(")) {
      on = choosers();
      in.expect(")");
    }
    Select.Expression distinctOn = new Select.Expression(on, in.since(start), null);
    boolean distinct = !in.accept("all") && in.accept("distinct");
    if (in.peek().is("from")) {
      throw QueryException.unclear("a SELECT has no columns; write SELECT 1");
    }
    List<Select.Item> items = new ArrayList<>();
    do {
      items.add(item());
    } while (in.accept(","));
    Token listEnd = in.peek(-1);
    List<Join> from = in.accept("from") ? joins() : List.of();
    List<Piece> where = in.accept("where") ? reader.expression() : List.of();
    List<Select.Expression> groupBy = new ArrayList<>();
    for (boolean more = in.accept("group", "by"); more; more = in.accept(",")) {
      groupKey(groupBy);
    }
    List<Piece> having = in.accept("having") ? reader.expression() : List.of();
    if (!in.atEnd()) {
      throw unexpected();
    }
    return new Select(distinct, distinctOn, items, listEnd, from, where, groupBy, having);
  }

  /** Reads the ORDER BY of a {@link Statement}, and gives the pieces of all its expressions. */
  public List<Piece> order() {
    List<Piece> pieces = in.atEnd() ? List.of() : choosers();
    in.expectEnd();
    return pieces;
  }

  private List<Piece> choosers() {
    List<Piece> pieces = new ArrayList<>();
    do {
      pieces.addAll(reader.chooser());
      in.take(in.peek().is("asc", "desc") ? 1 : in.peek().is("using") ? 2 : 0);
      in.take(in.peek().is("nulls") ? 2 : 0);
    } while (in.accept(","));
    return pieces;
  }

  private Select.Item item() {
    int ahead = 0;
    while (in.peek(ahead).isName() && in.peek(ahead + 1).is(".")) {
      ahead += 2;
    }
    if (in.peek(ahead).is("*")) {
      return new Select.Star(
          in.take(ahead + 1).stream().filter(Token::isName).map(t -> t.name(dialect)).toList());
    }
    int start = in.position();
    List<Piece> pieces = reader.expression();
    List<Token> tokens = in.since(start);
    return new Select.Expression(pieces, tokens, aliasName(AFTER_ITEM));
  }

  private @Nullable Token aliasName(Set<String> keywords) {
    boolean bare = in.atName() && !keywords.contains(in.peek().keyword());
    return in.accept("as") || bare ? in.name() : null;
  }

  private void groupKey(List<Select.Expression> keys) {
    if (in.atGroupingSets()) {
      throw QueryException.refused(
          "ROLLUP, CUBE, GROUPING SETS or GROUP BY ()", "ask for each grouping by itself");
    } else if (postgres && in.peek().is("(") && !in.atSubquery(0)) {
      Token after = in.peek(in.closing(0) + 1);
      if (after.kind() == Token.Kind.END || after.is(",", ")", "having")) { // a list, not a row
        do {
          in.next();
          groupKey(keys);
        } while (in.peek().is(","));
        in.expect(")");
        return;
      }
    }
    int start = in.position();
    List<Piece> pieces = reader.expression();
    keys.add(new Select.Expression(pieces, in.since(start), null));
  }

  private List<Join> joins() {
    List<Join> joins = new ArrayList<>();
    for (Join.Kind kind = Join.Kind.CROSS; kind != null; kind = joinKind()) {
      Select.Source source = source();
      Select.Alias alias = alias();
      if (in.accept("indexed", "by")) {
        in.next();
      }
      in.accept("not", "indexed");
      List<String> using = new ArrayList<>();
      List<List<Piece>> on = new ArrayList<>();
      while (!joins.isEmpty() && in.peek().is("on", "using")) {
        if (in.next().is("on")) {
          on.add(reader.expression());
        } else {
          using.addAll(in.names(dialect));
        }
      }
      joins.add(new Join(kind, source, alias, using, on));
    }
    return joins;
  }

  private Join.@Nullable Kind joinKind() {
    if (in.accept(",")) {
      return Join.Kind.COMMA;
    } else if (!in.peek().is("join", "inner", "cross", "natural", "left", "right", "full")) {
      return null;
    }
    boolean natural = in.accept("natural");
    boolean cross = !in.accept("inner") && in.accept("cross");
    if (!in.accept("join")) {
      throw unexpected();
    }
    return natural ? Join.Kind.NATURAL : cross ? Join.Kind.CROSS : Join.Kind.INNER;
  }

  private Select.Source source() {
    boolean lateral = postgres && in.accept("lateral");
    int wrappers = 0;
    while (in.peek(wrappers).is("(")
        && in.peek(wrappers + 1).is("(")
        && in.closing(wrappers + 1) + 1 == in.closing(wrappers)) {
      wrappers++;
    }
    if (in.atSubquery(wrappers)) {
      return new Select.Subquery(in.parenthesized(), lateral);
    } else if (in.accept("(")) {
      List<Join> joins = joins();
      if (!in.accept(")")) {
        throw unexpected();
      }
      return new Select.Nested(joins);
    }
    boolean only = postgres && in.accept("only");
    boolean parentheses = only && in.accept("(");
    List<String> path = new ArrayList<>();
    do {
      path.add(in.name().name(dialect));
    } while (in.accept("."));
    if (parentheses) {
      in.expect(")");
    } else if (in.peek().is("(")) {
      throw Refusals.tableFunction(in.peek(-1).text());
    }
    in.accept("*"); // "parent *" spells out that children are included
    return new Select.Table(path, only);
  }

  private Select.@Nullable Alias alias() {
    Token name = aliasName(AFTER_TABLE);
    return name == null
        ? null
        : new Select.Alias(name.name(dialect), in.peek().is("(") ? in.names(dialect) : List.of());
  }

  private QueryException unexpected() {
    QueryException refusal = Refusals.of(in.peek().keyword());
    return refusal == null ? in.unexpected() : refusal;
  }
}
