package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import java.util.List;
import java.util.Locale;

/** One token of SQL, as it was written, and the index of its first character. */
public record Token(Kind kind, String text, int start) {
  public enum Kind {
    WORD,
    QUOTED_NAME,
    STRING,
    NUMBER,
    OPERATOR,
    PUNCTUATION,
    END
  }

  /** Whether this is one of these symbols or lower-case keywords. */
  public boolean is(String... choices) {
    String keyword = keyword();
    for (String choice : choices) {
      if (choice.equals(keyword)) {
        return true;
      }
    }
    return false;
  }

  /** The text in lower case. Quoted tokens keep their quotes, and so never equal a keyword. */
  public String keyword() {
    return kind == Kind.WORD ? Dialect.lower(text) : text;
  }

  public boolean isName() {
    return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
  }

  /** What it names in this dialect. */
  public String name(Dialect dialect) {
    return dialect.name(unquoted(), kind != Kind.WORD);
  }

  public static List<String> keywords(List<Token> tokens) {
    return tokens.stream().map(Token::keyword).toList();
  }

  /** A keyword, as a message shows it. */
  public String upperCase() {
    return text.toUpperCase(Locale.ROOT);
  }

  /** These tokens as they were written, but for comments and the width of blanks. */
  public static String sql(List<Token> tokens) {
    StringBuilder sql = new StringBuilder();
    int end = 0;
    for (Token token : tokens) {
      sql.append(sql.isEmpty() || token.start == end ? "" : " ").append(token.text);
      end = token.start + token.text.length();
    }
    return sql.toString();
  }

  /** A token in this one's place that is written as any other SQL. */
  public Token rewritten(String sql) {
    return new Token(kind, " " + sql + " ", start);
  }

  public String unquoted() {
    if (kind == Kind.WORD) {
      return text;
    }
    String quote = text.substring(0, 1);
    String inside = text.substring(1, text.length() - 1);
    return quote.equals("[") ? inside : inside.replace(quote + quote, quote);
  }
}
