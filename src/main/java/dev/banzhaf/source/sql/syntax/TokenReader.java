package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A place in a list of tokens. */
public final class TokenReader {
  /** Deeper brackets would overflow the stack of one parser or another. */
  private static final int MAX_DEPTH = 100;

  private static final Token END = new Token(Token.Kind.END, "", -1);

  private final List<Token> tokens;
  private int at;

  public TokenReader(List<Token> tokens) {
    this.tokens = tokens;
    int depth = 0;
    for (Token token : tokens) {
      depth += token.is("(", "[", "case") ? 1 : token.is(")", "]", "end") && depth > 0 ? -1 : 0;
      if (depth > MAX_DEPTH) {
        throw QueryException.invalid("the SQL nests more than " + MAX_DEPTH + " levels deep");
      }
    }
  }

  public Token peek() {
    return peek(0);
  }

  public Token peek(int ahead) {
    int index = at + ahead;
    return index >= 0 && index < tokens.size() ? tokens.get(index) : END;
  }

  public boolean atEnd() {
    return at >= tokens.size();
  }

  public Token next() {
    if (atEnd()) {
      throw unexpected();
    }
    return tokens.get(at++);
  }

  /** Moves past these keywords or symbols, if all of them come next. */
  public boolean accept(String... sequence) {
    for (int i = 0; i < sequence.length; i++) {
      if (!peek(i).is(sequence[i])) {
        return false;
      }
    }
    at += sequence.length;
    return true;
  }

  void expect(String keyword) {
    if (!accept(keyword)) {
      throw unexpected();
    }
  }

  void expectEnd() {
    if (!atEnd()) {
      throw unexpected();
    }
  }

  /** SQLite lets the name of a table or an alias stand in single quotes too. */
  boolean atName() {
    return peek().isName() || peek().text().startsWith("'");
  }

  Token name() {
    if (!atName()) {
      throw unexpected();
    }
    return next();
  }

  /** A list of names in parentheses. */
  List<String> names(Dialect dialect) {
    List<String> names = new ArrayList<>();
    expect("(");
    do {
      names.add(name().name(dialect));
    } while (accept(","));
    expect(")");
    return names;
  }

  /** Moves past a pair of parentheses, and gives what is inside. */
  List<Token> parenthesized() {
    expect("(");
    List<Token> inside = take(closing(-1));
    next();
    return inside;
  }

  /** Moves past one token, or a pair of parentheses. */
  void skip() {
    take(peek().is("(") ? closing(0) + 1 : 1);
  }

  /** Whether a parenthesis that is this far ahead opens a query. */
  boolean atSubquery(int open) {
    Token first = peek(open + 1);
    if (!peek(open).is("(") || !first.is("(")) {
      return peek(open).is("(") && first.is("select", "with", "values", "table");
    }
    Token after = peek(closing(open + 1) + 1);
    return after.is("union", "except", "intersect", "order", "limit", "offset", "fetch")
        && atSubquery(open + 1);
  }

  /** Whether OVER follows the arguments that open this far ahead. */
  boolean atWindow(int open) {
    int close = closing(open);
    boolean filter = peek(close + 1).is("filter") && peek(close + 2).is("(");
    return peek(filter ? closing(close + 2) + 1 : close + 1).is("over");
  }

  boolean atGroupingSets() {
    return (peek().is("rollup", "cube", "grouping") && peek(1).is("(", "sets"))
        || (peek().is("(") && peek(1).is(")"));
  }

  /** How many arguments open this far ahead. */
  int arguments(int open) {
    int close = closing(open);
    int arguments = close > open + 1 ? 1 : 0;
    for (int i = open + 1, depth = 0; i < close && !(depth == 0 && peek(i).is("order")); i++) {
      depth += peek(i).is("(", "[") ? 1 : peek(i).is(")", "]") ? -1 : 0;
      arguments += depth == 0 && peek(i).is(",") ? 1 : 0;
    }
    return arguments;
  }

  /** A name with its qualifiers. */
  public List<Token> path() {
    List<Token> path = new ArrayList<>();
    do {
      if (!peek().isName()) {
        throw unexpected();
      }
      path.add(next());
    } while (accept("."));
    return path;
  }

  /**
   * All that could be a column in the rest of a text that is not parsed, each with its qualifiers.
   * Keywords and tables are among them, but functions are not.
   */
  public Set<List<String>> possibleColumns(Dialect dialect) {
    Set<List<String>> names = new LinkedHashSet<>();
    while (!atEnd()) {
      List<String> path = new ArrayList<>();
      do {
        Token token = next();
        if (token.isName()) {
          path.add(token.name(dialect));
        }
      } while (peek(1).isName() && accept("."));
      if (!path.isEmpty() && !peek().is("(")) {
        names.add(path);
      }
    }
    return names;
  }

  /** How far ahead the parenthesis is that closes the one {@code open} tokens ahead. */
  int closing(int open) {
    int depth = 0;
    for (int ahead = open; at + ahead < tokens.size(); ahead++) {
      depth += peek(ahead).is("(") ? 1 : peek(ahead).is(")") ? -1 : 0;
      if (depth == 0) {
        return ahead;
      }
    }
    throw QueryException.unclear("a parenthesis is never closed");
  }

  List<Token> take(int count) {
    int start = at;
    while (at < start + count) {
      next();
    }
    return since(start);
  }

  public int position() {
    return at;
  }

  /** The tokens that have been passed since this position. */
  List<Token> since(int position) {
    return tokens.subList(position, at);
  }

  public QueryException unexpected() {
    return QueryException.unclear(
        atEnd()
            ? "it ends too soon"
            : peek().text() + " at character " + (peek().start() + 1) + " is not understood");
  }
}
