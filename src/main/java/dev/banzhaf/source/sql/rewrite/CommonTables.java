package dev.banzhaf.source.sql.rewrite;

import java.util.List;
import net.sf.jsqlparser.statement.select.Select;
import org.jspecify.annotations.Nullable;

/** The WITH clauses in scope, innermost first. */
record CommonTables(
    List<Definition> definitions,
    boolean seeEachOther,
    @Nullable Scope scope,
    @Nullable CommonTables outer) {

  static final CommonTables NONE = new CommonTables(List.of(), false, null, null);

  record Definition(String name, List<String> columns, Select query) {}

  /** A definition, with the WITH clauses and the enclosing queries that its own text can name. */
  record Found(Definition definition, CommonTables tables, @Nullable Scope scope) {}

  @Nullable Found find(String name) {
    for (int i = 0; i < definitions.size(); i++) {
      if (definitions.get(i).name.equals(name)) {
        CommonTables visible =
            seeEachOther ? this : new CommonTables(definitions.subList(0, i), false, scope, outer);
        return new Found(definitions.get(i), visible, scope);
      }
    }
    return outer == null ? null : outer.find(name);
  }
}
