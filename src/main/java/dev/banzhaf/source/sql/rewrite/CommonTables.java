package dev.banzhaf.source.sql.rewrite;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.syntax.Lexer;
import dev.banzhaf.source.sql.syntax.Statement;
import dev.banzhaf.source.sql.syntax.Statement.Definition;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The WITH clauses in scope, innermost first. */
record CommonTables(
    List<Definition> definitions,
    boolean seeEachOther,
    @Nullable Scope scope,
    @Nullable CommonTables outer) {

  static final CommonTables NONE = new CommonTables(List.of(), false, null, null);

  /** A definition, with the WITH clauses and the enclosing queries that its own text can name. */
  record Found(Definition definition, CommonTables tables, @Nullable Scope scope) {}

  /** These and the statement's own. */
  CommonTables and(Statement statement, @Nullable Scope enclosing, Dialect dialect) {
    // SQLite needs no RECURSIVE, and gives a WITH no outer columns where it is defined.
    return dialect == Dialect.SQLITE
        ? new CommonTables(statement.with(), true, null, this)
        : new CommonTables(statement.with(), statement.recursive(), enclosing, this);
  }

  @Nullable Found find(String name) {
    for (int i = 0; i < definitions.size(); i++) {
      if (definitions.get(i).name().equals(name)) {
        CommonTables visible =
            seeEachOther ? this : new CommonTables(definitions.subList(0, i), false, scope, outer);
        return new Found(definitions.get(i), visible, scope);
      }
    }
    return outer == null ? null : outer.find(name);
  }

  /** A query that can stand anywhere, since it brings the definitions that it may name. */
  List<Token> around(List<Token> query, Dialect dialect) {
    Set<String> names = names(query, dialect);
    List<Definition> needed = List.of();
    for (int known = -1; known < needed.size(); ) {
      known = needed.size();
      needed = definitions.stream().filter(one -> names.contains(one.name())).toList();
      needed.forEach(one -> names.addAll(names(one.query(), dialect)));
    }
    List<Token> whole = query;
    if (!needed.isEmpty()) {
      String with = needed.stream().map(one -> Token.sql(one.tokens())).collect(joining(", "));
      String sql = "WITH %s%s SELECT * FROM (%s) _q";
      whole =
          Lexer.tokens(
              sql.formatted(seeEachOther ? "RECURSIVE " : "", with, Token.sql(query)), dialect);
    }
    return outer == null ? whole : outer.around(whole, dialect);
  }

  private static Set<String> names(List<Token> tokens, Dialect dialect) {
    return new HashSet<>(
        tokens.stream().filter(Token::isName).map(token -> token.name(dialect)).toList());
  }
}
