package dev.banzhaf.source.sql.syntax;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Finds where an expression ends, and which of its words are columns, functions and subqueries. It
 * knows only whether an operand or an operator is due, and takes nothing that it does not list.
 */
final class ExpressionReader {
  private static final Set<String> CLOCKS =
      Set.of("current_date", "current_time", "current_timestamp");
  private static final Set<String> POSTGRESQL_CONSTANTS =
      Set.of(
          "localtime localtimestamp user current_user current_role current_catalog current_schema session_user system_user"
              .split(" "));
  private static final Set<String> INTERVAL_FIELDS =
      Set.of("year", "month", "day", "hour", "minute", "second", "to");

  // Where one phrase begins another, the longer comes first.
  private static final List<String> INFIX =
      phrases("is not distinct from,is distinct from,not in,in,not like,like,escape");
  private static final List<String> SQLITE_INFIX = phrases("is not,is,not glob,glob");
  private static final List<String> POSTGRESQL_INFIX =
      phrases("not ilike,ilike,not similar to,similar to,similar,at time zone,overlaps");
  private static final List<String> SQLITE_POSTFIX = phrases("isnull,notnull,not null");
  private static final List<String> POSTGRESQL_POSTFIX =
      phrases(
          "isnull,notnull,is null,is not null,is true,is not true,is false,is not false,is unknown,is not unknown");
  private static final List<String> BETWEEN = phrases("between,not between");

  private static final Set<String> AGGREGATES = Set.of("count", "sum", "avg", "min", "max");

  private final TokenReader in;
  private final CallCheck calls;
  private final Dialect dialect;
  private final boolean postgres;
  private boolean choosing;

  ExpressionReader(TokenReader in, Dialect dialect, CallCheck calls) {
    this.in = in;
    this.calls = calls;
    this.dialect = dialect;
    this.postgres = dialect == Dialect.POSTGRESQL;
  }

  /** An expression that only the database evaluates, to order rows. It may have a window. */
  List<Piece> chooser() {
    choosing = true;
    List<Piece> pieces = expression();
    choosing = false;
    return pieces;
  }

  List<Piece> expression() {
    List<Piece> pieces = new ArrayList<>();
    int openBetweens = 0;
    while (true) {
      operand(pieces);
      suffixes(pieces);
      if (in.peek().is("and", "or")) {
        boolean and = in.next().is("and");
        if (openBetweens == 0) {
          pieces.add(and ? Piece.Connective.AND : Piece.Connective.OR);
        } else {
          pieces.add(new Piece.Operator(and ? "and" : "or"));
          openBetweens -= and ? 1 : 0;
        }
      } else if (phrase(BETWEEN, pieces)) {
        openBetweens++;
      } else if (!infix(pieces)) {
        return pieces;
      }
    }
  }

  private boolean infix(List<Piece> pieces) {
    if (in.peek().kind() == Token.Kind.OPERATOR) {
      pieces.add(new Piece.Operator(in.next().text()));
      return true;
    }
    if (!phrase(INFIX, pieces) && !phrase(postgres ? POSTGRESQL_INFIX : SQLITE_INFIX, pieces)) {
      return false;
    }
    if (!postgres && in.peek(-1).is("in") && !in.peek().is("(")) {
      throw QueryException.refused("IN with a table's name", "write IN (SELECT * FROM ...)");
    }
    return true;
  }

  private void suffixes(List<Piece> pieces) {
    while (true) {
      if (in.accept("collate")) {
        List<Token> path = in.path();
        pieces.add(new Piece.Collate("COLLATE " + text(path, "."), path.get(0).name(dialect)));
      } else if (postgres && in.accept("::")) {
        int length = typeLength();
        if (length == 0) {
          throw in.unexpected();
        }
        pieces.add(new Piece.Operator("::" + text(in.take(length), " ")));
      } else if (postgres && in.accept("[")) {
        pieces.add(new Piece.Group("[", "[", list("]", ",", ":"), "]"));
      } else if (!phrase(postgres ? POSTGRESQL_POSTFIX : SQLITE_POSTFIX, pieces)) {
        return;
      }
    }
  }

  private void operand(List<Piece> pieces) {
    while (in.peek().kind() == Token.Kind.OPERATOR || atPrefix()) {
      pieces.add(new Piece.Operator(in.next().keyword()));
    }
    Token token = in.peek();

    if (token.is("(")) {
      pieces.add(parentheses());
    } else if (postgres && (in.accept("array", "[") || in.accept("["))) {
      pieces.add(new Piece.Group("array", token.is("[") ? "[" : "ARRAY[", list("]", ","), "]"));
    } else if (token.kind() == Token.Kind.STRING) {
      pieces.add(
          new Piece.Literal(string(), token.text().startsWith("'") ? Category.TEXT : Category.ANY));
    } else if (token.kind() == Token.Kind.NUMBER || token.is("true", "false", "null")) {
      pieces.add(
          new Piece.Literal(in.next().text(), token.is("null") ? Category.NULL : Category.NUMBER));
    } else if (CLOCKS.contains(token.keyword())
        || (postgres && POSTGRESQL_CONSTANTS.contains(token.keyword()))) {
      int length = in.peek(1).is("(") ? in.closing(1) + 1 : 1;
      pieces.add(new Piece.Literal(text(in.take(length), " "), Category.TEXT));
    } else if (in.accept("case")) {
      List<Piece> inside = new ArrayList<>();
      phrase(List.of("when"), inside);
      inside.addAll(list("end", "when", "then", "else"));
      pieces.add(new Piece.Group("case", "CASE ", inside, " END"));
    } else if (in.accept("cast", "(")) {
      pieces.add(cast());
    } else if (postgres && atTypedLiteral()) {
      String sql = text(in.take(typeLength()), " ") + " " + string();
      int fields = token.is("interval") ? intervalFields(0) : 0;
      pieces.add(new Piece.Literal(sql + " " + text(in.take(fields), " "), Category.ANY));
    } else {
      List<Token> path = in.path();
      pieces.add(in.peek().is("(") ? call(path) : name(path));
    }
  }

  private boolean atPrefix() {
    Token token = in.peek();
    return token.is("not")
        || (token.is("exists") && in.peek(1).is("("))
        || (postgres && token.is("symmetric", "asymmetric"))
        || (postgres && token.is("any", "some", "all", "array") && in.peek(1).is("("));
  }

  private String string() {
    String text = in.next().text();
    if (in.peek().kind() == Token.Kind.STRING) {
      throw QueryException.refused("two strings in a row", "join them with ||, or write AS");
    }
    return text;
  }

  private Piece parentheses() {
    if (in.atSubquery(0)) {
      return new Piece.Subquery(in.parenthesized());
    }
    in.next();
    return new Piece.Group("", "(", list(")", ","), ")");
  }

  private Piece cast() {
    int close = in.position() + in.closing(-1);
    List<Piece> value = expression();
    in.expect("as");
    String type = text(in.take(close - in.position()), " ");
    in.next();
    return new Piece.Group("cast", "CAST(", value, " AS " + type + ")");
  }

  private Piece call(List<Token> path) {
    String spelling = text(path, ".");
    String name = path.get(path.size() - 1).name(dialect);
    if (in.atWindow(0)) {
      return window(spelling);
    }
    int arguments = in.arguments(0);
    boolean builtIn = path.size() == 1 || path.get(0).name(dialect).equals("pg_catalog");
    if (builtIn
        && arguments <= 1
        && (AGGREGATES.contains(name) || (!postgres && name.equals("total")))) {
      return aggregate(name);
    }
    calls.requireRowFunction(path, arguments);
    in.next();
    List<Piece> pieces = new ArrayList<>();
    if (postgres && path.get(0).is("extract")) {
      pieces.add(new Piece.Operator(in.next().text()));
      phrase(List.of("from"), pieces);
    } else if (postgres && path.get(0).is("trim")) {
      phrase(List.of("both", "leading", "trailing"), pieces);
      phrase(List.of("from"), pieces);
    }
    pieces.addAll(list(")", ",", "from", "for", "placing"));
    return new Piece.Group(name, spelling + "(", pieces, ")");
  }

  private Piece window(String function) {
    if (!choosing) {
      throw Refusals.window("the window function " + function + "()");
    }
    int start = in.position();
    while (!in.accept("over")) {
      in.skip();
    }
    in.skip();
    TokenReader inside = new TokenReader(in.since(start));
    return new Piece.Group(
        "over", "", new ExpressionReader(inside, dialect, calls).aggregates(), "");
  }

  /** Those of a window's arguments and definition, which is all that is needed of it. */
  private List<Piece> aggregates() {
    List<Piece> found = new ArrayList<>();
    while (!in.atEnd()) {
      if (in.atSubquery(0)) {
        in.skip();
      } else if (in.peek().isName()
          && in.peek(1).is("(")
          && calls.isAggregate(in.peek().name(dialect), in.arguments(1))) {
        found.add(call(in.path()));
      } else {
        in.next();
      }
    }
    return found;
  }

  private Piece aggregate(String name) {
    int close = in.position() + in.closing(0);
    in.next();
    boolean distinct = !in.accept("all") && in.accept("distinct");
    List<Piece> argument = in.accept("*") || in.peek().is(")") ? List.of() : expression();
    if (in.peek().is("order")) { // which changes none of these aggregates
      in.take(close - in.position());
    }
    in.expect(")");
    List<Piece> filter = in.accept("filter", "(", "where") ? list(")") : List.of();
    return new Piece.Aggregate(name, distinct, argument, filter);
  }

  /** Expressions and their separators, up to and past a closing token. */
  private List<Piece> list(String close, String... separators) {
    List<Piece> pieces = new ArrayList<>();
    if (in.accept(close)) {
      return pieces;
    }
    while (true) {
      if (in.peek(1).is("=>")) { // a named argument, not a column
        pieces.add(new Piece.Operator(text(in.take(2), " ")));
      }
      pieces.addAll(expression());
      if (!in.peek().is(separators)) {
        in.expect(close);
        return pieces;
      }
      pieces.add(new Piece.Operator(in.next().keyword()));
    }
  }

  private boolean atTypedLiteral() {
    int length = typeLength();
    return length > 0 && in.peek(length).kind() == Token.Kind.STRING;
  }

  /** How many of the next tokens could name a PostgreSQL type. */
  private int typeLength() {
    if (!in.peek().isName()) {
      return 0;
    }
    int end = in.peek(1).is(".") ? 3 : 1;
    end = modifiers(in.peek(end).is("precision", "varying") ? end + 1 : end);
    if (in.peek(end).is("with", "without") && in.peek(end + 1).is("time")) {
      end += 3;
    }
    end = in.peek().is("interval") ? intervalFields(end) : end;
    while (in.peek(end).is("[") && in.peek(end + 1).is("]")) {
      end += 2;
    }
    return end;
  }

  private int intervalFields(int from) {
    int end = from;
    while (INTERVAL_FIELDS.contains(in.peek(end).keyword())) {
      end = modifiers(end + 1);
    }
    return end;
  }

  private int modifiers(int open) {
    int end = open + 1;
    while (in.peek(end).kind() == Token.Kind.NUMBER || in.peek(end).is(",")) {
      end++;
    }
    return in.peek(open).is("(") && in.peek(end).is(")") ? end + 1 : open;
  }

  private boolean phrase(List<String> choices, List<Piece> pieces) {
    for (String choice : choices) {
      if (in.peek().kind() == Token.Kind.WORD && in.accept(choice.split(" ", -1))) {

        pieces.add(new Piece.Operator(choice));
        return true;
      }
    }
    return false;
  }

  private Piece name(List<Token> path) {
    boolean mayBeText = !postgres && path.size() == 1 && path.get(0).text().startsWith("\"");
    return new Piece.Name(
        path.stream().map(token -> token.name(dialect)).toList(),
        mayBeText ? path.get(0).unquoted() : null);
  }

  private static String text(List<Token> tokens, String between) {
    return tokens.stream().map(Token::text).collect(joining(between));
  }

  private static List<String> phrases(String list) {
    return List.of(list.split(",", -1));
  }
}
