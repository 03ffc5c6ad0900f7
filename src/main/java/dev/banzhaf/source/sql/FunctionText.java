package dev.banzhaf.source.sql;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;

/**
 * What the text of a function in SQL or PL/pgSQL could reach. It is not parsed: a function reaches
 * a table or another function only by naming it, unless it runs a statement that it has built. Each
 * list may hold too much, but never too little.
 */
record FunctionText(List<Token> tokens) {
  /** Statements that run other text, read a cursor, write, or change what names mean. */
  private static final String[] OPAQUE =
      "execute do fetch move insert update delete merge copy set reset".split(" ");

  /** The schema is empty if none is written. */
  record Call(String schema, String name) {}

  /**
   * Refuses a text that could do more than it shows.
   *
   * @param source its body; empty if that is in standard SQL, and is found only in the definition
   * @param arguments their names, types and defaults
   */
  static FunctionText of(String source, String definition, String arguments, String result) {
    List<Token> body =
        source.isEmpty()
            ? Lexer.functionTokens(definition).stream()
                .dropWhile(token -> !token.is("return", "begin"))
                .toList()
            : Lexer.functionTokens(source);
    for (Token token : body) {
      if (token.is(OPAQUE)) {
        throw QueryException.invalid(
            "it has " + token.text().toUpperCase(Locale.ROOT) + ", and so could read any row");
      }
    }
    return new FunctionText(
        Block.concat(Lexer.functionTokens(arguments + "; " + result + ";"), body));
  }

  List<String> names() {
    return names(tokens);
  }

  /** Every name after the first place where a table could stand. */
  List<String> possibleTables() {
    Cursor in = new Cursor(tokens);
    Deque<Boolean> fromIsSyntax = new ArrayDeque<>();
    for (int i = 0; i < tokens.size(); i++) {
      Token token = in.peek(i);
      if (token.is("(")) {
        fromIsSyntax.push(
            in.peek(i - 1).is("extract", "substring", "trim", "overlay")
                && !in.peek(i + 1).is("select", "with"));
      } else if (token.is(")")) {
        fromIsSyntax.poll();
      }
      boolean harmless =
          Boolean.TRUE.equals(fromIsSyntax.peek())
              || (in.peek(i - 1).is("distinct") && in.peek(i - 2).is("is", "not"));
      if (token.is("table") || (token.is("from") && !harmless)) {
        return names(tokens.subList(i, tokens.size()));
      }
    }
    return List.of();
  }

  /** Besides {@code f(x)}, PostgreSQL takes {@code x.f} for a call. */
  List<Call> calls() {
    Cursor in = new Cursor(tokens);
    List<Call> calls = new ArrayList<>();
    for (int i = 0; i < tokens.size(); i++) {
      boolean dotted = in.peek(i - 1).is(".");
      boolean applied = in.peek(i + 1).is("(");
      if (in.peek(i).isName() && (dotted || applied)) {
        boolean qualified = dotted && applied && in.peek(i - 2).isName();
        calls.add(new Call(qualified ? name(in.peek(i - 2)) : "", name(in.peek(i))));
      }
    }
    return calls;
  }

  List<String> operators() {
    return tokens.stream().flatMap(token -> token.operators().stream()).toList();
  }

  private static List<String> names(List<Token> tokens) {
    return tokens.stream().filter(Token::isName).map(FunctionText::name).toList();
  }

  private static String name(Token token) {
    return Dialect.POSTGRESQL.name(token);
  }
}
