package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.syntax.Lexer;
import dev.banzhaf.source.sql.syntax.Token;
import dev.banzhaf.source.sql.syntax.TokenReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;

/**
 * What the text of a function in SQL or PL/pgSQL could reach. It is not parsed: a function reaches
 * a table or another function only by naming it, unless it runs a statement that it has built. Each
 * list may hold too much, but never too little.
 */
record FunctionText(List<Token> tokens) {
  /** Words that run other text, read a cursor or write, wherever they stand. */
  private static final String[] OPAQUE = "execute do fetch insert update delete merge".split(" ");

  /** These do such things, or change what names mean, only as the first word of a statement. */
  private static final String[] OPAQUE_FIRST = {"move", "copy", "set", "reset"};

  /** Of a table or a function. The schema is empty if none is written. */
  record Name(String schema, String name) {}

  /** What the text is in the middle of, between one pair of brackets. */
  private enum Context {
    /** A FROM clause, in which a table can follow a comma. */
    TABLES,
    /** The arguments of a function such as SUBSTRING, among which FROM is just a separator. */
    ARGUMENTS,
    OTHER
  }

  /**
   * Refuses a text that could do more than it shows.
   *
   * @param source its body; empty if that is in standard SQL, and is found only in the definition
   * @param signature its arguments' names, types and defaults, and its result
   */
  static FunctionText of(String source, String definition, String signature, boolean plpgsql) {
    List<Token> body =
        source.isEmpty()
            ? Lexer.functionTokens(definition).stream()
                .dropWhile(token -> !token.is("return", "begin"))
                .toList()
            : Lexer.functionTokens(source);
    TokenReader in = new TokenReader(body);
    boolean declaring = false;
    for (int i = 0; i < body.size(); i++) {
      Token token = in.peek(i);
      boolean first = startsStatement(in, i);
      declaring = !token.is("begin") && (declaring || (plpgsql && first && token.is("declare")));
      if (token.is(OPAQUE) || (token.is(OPAQUE_FIRST) && first && !declaring)) {
        throw QueryException.invalid(
            "it has " + token.text().toUpperCase(Locale.ROOT) + ", and so could read any row");
      }
    }
    return new FunctionText(Lists.concat(Lexer.functionTokens(signature), body));
  }

  /** A variable can stand first too, but then an assignment or the rest of a CASE follows. */
  private static boolean startsStatement(TokenReader in, int i) {
    Token next = in.peek(i + 1);
    return (i == 0 || in.peek(i - 1).is(";", ">>", "begin", "atomic", "then", "else", "loop"))
        && (next.isName() || next.is("(") || in.peek(i).is("move"))
        && !next.is("when", "else", "end", ":", "=");
  }

  boolean catchesErrors() {
    return Collections.indexOfSubList(Token.keywords(tokens), List.of("exception", "when")) >= 0;
  }

  List<String> names() {
    return tokens.stream().filter(Token::isName).map(FunctionText::name).toList();
  }

  /** The names that stand where a table can: after FROM, JOIN or TABLE, or a comma of FROM. */
  List<Name> possibleTables() {
    TokenReader in = new TokenReader(tokens);
    List<Name> tables = new ArrayList<>();
    Deque<Context> enclosing = new ArrayDeque<>();
    Context context = Context.OTHER;
    boolean tableIsDue = false;
    while (!in.atEnd()) {
      Token before = in.peek(-1);
      boolean comparison = before.is("distinct") && in.peek(-2).is("is", "not");
      Token token = in.next();
      if (tableIsDue && token.is("into")) { // which PL/pgSQL takes out wherever it stands
        throw QueryException.invalid("it has INTO before a table's name");
      } else if (tableIsDue && token.isName() && before.is(".") && !in.peek().is(".")) {
        // After a dot, even a keyword is a name.
        if (!in.peek().is("(")) {
          tables.add(new Name(name(in.peek(-3)), name(token)));
        }
        tableIsDue = false;
      } else if (token.is("(", "[")) {
        enclosing.push(context);
        boolean separates =
            before.is("extract", "substring", "trim", "overlay") && !in.peek().is("select", "with");
        context = tableIsDue ? Context.TABLES : separates ? Context.ARGUMENTS : Context.OTHER;
      } else if (token.is(")", "]")) {
        context = enclosing.isEmpty() ? context : enclosing.pop();
        tableIsDue = false;
      } else if (token.is("join")
          || (token.is("from") && context != Context.ARGUMENTS && !comparison)) {
        context = Context.TABLES;
        tableIsDue = true;
      } else if (token.is("table") || (token.is(",") && context == Context.TABLES)) {
        tableIsDue = true;
      } else if (!before.is(".")
          && (token.is(";", "select", "where")
              || (token.is("by") && before.is("group", "order")))) {
        context = Context.OTHER;
        tableIsDue = false;
      } else if (!token.is("only", "lateral", ".") && !in.peek().is(".")) {
        if (tableIsDue && token.isName() && !in.peek().is("(")) {
          tables.add(new Name("", name(token)));
        }
        tableIsDue = false;
      }
    }
    return tables;
  }

  /** Besides {@code f(x)}, PostgreSQL takes {@code x.f} for a call. */
  List<Name> calls() {
    TokenReader in = new TokenReader(tokens);
    List<Name> calls = new ArrayList<>();
    for (int i = 0; i < tokens.size(); i++) {
      boolean dotted = in.peek(i - 1).is(".");
      boolean applied = in.peek(i + 1).is("(");
      if (in.peek(i).isName() && (dotted || applied)) {
        boolean qualified = dotted && applied && in.peek(i - 2).isName();
        calls.add(new Name(qualified ? name(in.peek(i - 2)) : "", name(in.peek(i))));
      }
    }
    return calls;
  }

  List<String> operators() {
    return tokens.stream().flatMap(token -> operators(token).stream()).toList();
  }

  /** The operators that PostgreSQL may look up by name for this symbol or keyword. */
  private static List<String> operators(Token token) {
    return switch (token.keyword()) {
      case "like" -> List.of("~~", "!~~");
      case "ilike" -> List.of("~~*", "!~~*");
      case "similar" -> List.of("~", "!~");
      case "between" -> List.of("<", "<=", ">", ">=");
      case "!=" -> List.of("<>");
      case "in" -> List.of("=", "<>");
      case "case", "distinct", "natural", "nullif", "using" -> List.of("=");
      default -> token.kind() == Token.Kind.OPERATOR ? List.of(token.text()) : List.of();
    };
  }

  private static String name(Token token) {
    return token.name(Dialect.POSTGRESQL);
  }
}
