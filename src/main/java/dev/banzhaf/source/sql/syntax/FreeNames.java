package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names that could be an outer query's columns, in a text that is not parsed. */
public record FreeNames(List<Token> text, Dialect dialect) {

  /** Each with its qualifiers. Keywords and tables are among them, but functions are not. */
  public Set<List<String>> all() {
    Set<List<String>> names = new LinkedHashSet<>();
    for (TokenReader in = new TokenReader(text); !in.atEnd(); ) {
      List<String> path = new ArrayList<>();
      do {
        Token token = in.next();
        if (token.isName()) {
          path.add(token.name(dialect));
        }
      } while (in.peek(1).isName() && in.accept("."));
      if (!path.isEmpty() && !in.peek().is("(")) {
        names.add(path);
      }
    }
    return names;
  }

  /** An aggregate whose argument surely names only these outer columns, if there is one. */
  public @Nullable String aggregateOver(Set<List<String>> outer, CallCheck calls) {
    Set<List<String>> all = all();
    boolean hasTables = text.stream().anyMatch(token -> token.is("from"));
    for (TokenReader in = new TokenReader(text); !in.atEnd() && !outer.isEmpty(); ) {
      Token token = in.next();
      if (token.isName()
          && in.peek().is("(")
          && !in.atWindow(0)
          && calls.isAggregate(token.name(dialect), in.arguments(0))) {
        Set<List<String>> names = new FreeNames(in.parenthesized(), dialect).all();
        names.remove(List.of("distinct"));
        // A qualifier that the text never names by itself is none of its own tables.
        if (!names.isEmpty()
            && outer.containsAll(names)
            && names.stream()
                .allMatch(path -> !hasTables || (path.size() > 1 && !declares(all, path.get(0))))) {
          return token.name(dialect);
        }
      }
    }
    return null;
  }

  private static boolean declares(Set<List<String>> names, String table) {
    return names.stream().anyMatch(path -> path.get(path.size() - 1).equals(table));
  }
}
