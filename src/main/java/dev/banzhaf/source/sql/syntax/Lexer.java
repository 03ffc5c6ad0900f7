package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts SQL into tokens exactly where its database would. Comments are dropped. */
public final class Lexer {
  private static final String LETTER = "A-Za-z_\\x{80}-\\x{10FFFF}";
  private static final Pattern WORD = Pattern.compile("[" + LETTER + "][" + LETTER + "0-9$]*");
  private static final Pattern NUMBER =
      Pattern.compile(
          "0[xXoObB][0-9A-Fa-f_]+|(\\d[\\d_]*\\.?[\\d_]*|\\.\\d[\\d_]*)([eE][+-]?\\d+)?");
  private static final Pattern PARAMETER = Pattern.compile("\\$\\d+");
  private static final Pattern DOLLAR_QUOTE =
      Pattern.compile("\\$([" + LETTER + "][" + LETTER + "0-9]*)?\\$");
  private static final Pattern SQLITE_OPERATOR =
      Pattern.compile("->>|->|\\|\\||<<|>>|<=|>=|<>|==|!=|[-+*/%&|~<>=]");
  private static final Pattern POSTGRESQL_OPERATOR = Pattern.compile("[-+*/<>=~!@#%^&|`?]+");
  private static final Pattern COMMENT_START = Pattern.compile("--|/\\*");
  private static final Pattern PUNCTUATION = Pattern.compile("::|[(),.;:\\[\\]]");

  private final String sql;
  private final boolean sqlite;
  private final boolean parameters;
  private int at;

  private Lexer(String sql, Dialect dialect, boolean parameters) {
    this.parameters = parameters;
    this.sql = sql;
    this.sqlite = dialect == Dialect.SQLITE;
  }

  public static List<Token> tokens(String sql, Dialect dialect) {
    return new Lexer(sql, dialect, false).all();
  }

  /** The text of a PostgreSQL function, in which {@code $1} stands for a value. */
  public static List<Token> functionTokens(String text) {
    return new Lexer(text, Dialect.POSTGRESQL, true).all();
  }

  private List<Token> all() {
    if (sql.indexOf('\0') >= 0) {
      throw fault("a NUL character", sql.indexOf('\0'));
    }
    List<Token> tokens = new ArrayList<>();
    while (skipBlanks()) {
      int start = at;
      Token.Kind kind = token();
      tokens.add(new Token(kind, sql.substring(start, at), start));
    }
    return tokens;
  }

  /** Returns whether a token follows. */
  private boolean skipBlanks() {
    while (at < sql.length()) {
      if (" \t\n\r\f".indexOf(sql.charAt(at)) >= 0) {
        at++;
      } else if (sql.startsWith("--", at)) {
        String ends = sqlite ? "\n" : "\n\r";
        while (at < sql.length() && ends.indexOf(sql.charAt(at)) < 0) {
          at++;
        }
      } else if (sql.startsWith("/*", at)) {
        skipBlockComment();
      } else {
        return true;
      }
    }
    return false;
  }

  private void skipBlockComment() {
    int start = at;
    at += 2;
    for (int depth = 1; depth > 0; at++) {
      if (at >= sql.length()) {
        throw fault("a comment that is never closed", start);
      } else if (sql.startsWith("*/", at)) {
        depth--;
        at++;
      } else if (!sqlite && sql.startsWith("/*", at)) {
        depth++;
        at++;
      }
    }
  }

  private Token.Kind token() {
    int start = at;
    char first = sql.charAt(at);
    if (first == '\'') {
      return quoted('\'', false, Token.Kind.STRING);
    } else if (first == '"' || (sqlite && (first == '`' || first == '['))) {
      return quoted(first == '[' ? ']' : first, false, Token.Kind.QUOTED_NAME);
    } else if (sql.startsWith("'", at + 1) && (sqlite ? "xX" : "xXbBnNeE").indexOf(first) >= 0) {
      at++;
      return quoted('\'', first == 'e' || first == 'E', Token.Kind.STRING);
    } else if (!sqlite && (first == 'u' || first == 'U') && sql.startsWith("&\"", at + 1)) {
      throw fault("a name with Unicode escapes", start);
    } else if (!sqlite && (first == 'u' || first == 'U') && sql.startsWith("&'", at + 1)) {
      at += 2;
      return quoted('\'', false, Token.Kind.STRING);
    } else if (take(WORD)) {
      return Token.Kind.WORD;
    } else if (take(NUMBER) || (parameters && take(PARAMETER))) {
      return Token.Kind.NUMBER;
    } else if (!sqlite && take(DOLLAR_QUOTE)) {
      int end = sql.indexOf(sql.substring(start, at), at);
      if (end < 0) {
        throw fault("a quote that is never closed", start);
      }
      at = end + (at - start);
      return Token.Kind.STRING;
    } else if ((sqlite ? "?:@$" : "$").indexOf(first) >= 0) {
      throw fault("a parameter, which has no value here,", start);
    } else if (take(PUNCTUATION)) {
      return Token.Kind.PUNCTUATION;
    } else if (take(sqlite ? SQLITE_OPERATOR : POSTGRESQL_OPERATOR)) {
      at = sqlite ? at : start + operatorLength(sql.substring(start, at));
      return Token.Kind.OPERATOR;
    }
    throw fault("an unexpected " + first, start);
  }

  /** In PostgreSQL a comment ends an operator, and only unusual operators may end in a sign. */
  private static int operatorLength(String run) {
    Matcher comment = COMMENT_START.matcher(run);
    int length = comment.find() ? comment.start() : run.length();
    if (run.substring(0, length).matches("[-+*/<>=]+")) {
      while (length > 1 && "+-".indexOf(run.charAt(length - 1)) >= 0) {
        length--;
      }
    }
    return length;
  }

  private Token.Kind quoted(char close, boolean backslashes, Token.Kind kind) {
    int start = at++;
    while (at < sql.length()) {
      char next = sql.charAt(at++);
      if (next == close && (close == ']' || at == sql.length() || sql.charAt(at) != close)) {
        return kind;
      } else if (next == close || (backslashes && next == '\\')) {
        at++;
      }
    }
    throw fault("a quote that is never closed", start);
  }

  private boolean take(Pattern pattern) {
    Matcher matcher = pattern.matcher(sql).region(at, sql.length());
    if (!matcher.lookingAt()) {
      return false;
    }
    at = matcher.end();
    return true;
  }

  private QueryException fault(String what, int index) {
    return QueryException.invalid("the SQL has " + what + " at character " + (index + 1));
  }
}
