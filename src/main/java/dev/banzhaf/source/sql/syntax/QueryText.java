package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import java.util.List;

/**
 * The one query in what the user gave. Nothing else is ever sent to the database.
 *
 * @param sql as it was written, up to the end of its last token
 */
public record QueryText(String sql, List<Token> tokens) {

  public static QueryText of(String sql, Dialect dialect) {
    List<Token> all = Lexer.tokens(sql, dialect);
    int end = all.size();
    while (end > 0 && all.get(end - 1).is(";")) {
      end--;
    }
    List<Token> tokens = all.subList(0, end);
    if (tokens.isEmpty()) {
      throw QueryException.invalid("the SQL is empty; expected a SELECT");
    } else if (!tokens.get(0).is("select", "with", "values", "table", "(")) {
      throw Refusals.notAQuery(tokens.get(0).isName() ? tokens.get(0).text() : "this text");
    }
    int depth = 0;
    for (Token token : tokens) {
      depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
      if (token.is(";")) {
        throw QueryException.refused("several statements", "give one query");
      } else if (depth < 0) {
        throw QueryException.invalid(
            "the SQL has an unmatched ) at character " + (token.start() + 1));
      }
    }
    Token last = tokens.get(end - 1);
    return new QueryText(sql.substring(0, last.start() + last.text().length()), tokens);
  }
}
