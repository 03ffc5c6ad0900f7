package dev.banzhaf.source.sql.rewrite;

import static dev.banzhaf.source.sql.QueryException.invalid;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.Catalog;
import dev.banzhaf.source.sql.syntax.Lexer;
import dev.banzhaf.source.sql.syntax.Token;
import dev.banzhaf.source.sql.syntax.TokenReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What {@code --key}, {@code --label} and {@code --exogenous} say of tables, and so of those under
 * them.
 */
final class TableFlags {
  private final Catalog catalog;
  private final Dialect dialect;
  private final Map<String, Given> keys = new HashMap<>();
  private final Map<String, Given> labels = new HashMap<>();
  private final List<BaseTable> exogenous = new ArrayList<>();

  private record Given(BaseTable table, List<BaseTable.Field> columns) {}

  TableFlags(Catalog catalog, Dialect dialect, Options options) {
    this.catalog = catalog;
    this.dialect = dialect;
    options.keys().forEach(text -> readColumns("key", text, keys));
    options.labels().forEach(text -> readColumns("label", text, labels));
    for (String list : options.exogenous()) {
      String flag = "--exogenous " + list;
      names(list, flag).forEach(path -> exogenous.add(table(path, flag)));
    }
  }

  private void readColumns(String kind, String text, Map<String, Given> given) {
    String flag = "--" + kind + " " + text;
    List<Token> tokens = Lexer.tokens(text, dialect);
    int index = Token.keywords(tokens).indexOf("=");
    int equals = index < 0 ? -1 : tokens.get(index).start();
    List<List<String>> tables = equals < 0 ? List.of() : names(text.substring(0, equals), flag);
    if (tables.size() != 1) {
      throw invalid(flag + ": expected TABLE=COLUMN or TABLE=COLUMN,COLUMN,...");
    }
    BaseTable table = table(tables.get(0), flag);
    String fault = flag + ": " + table.label();
    List<BaseTable.Field> columns = new ArrayList<>();
    for (List<String> column : names(text.substring(equals + 1), flag)) {
      String name = String.join(".", column);
      columns.add(table.field(name).orElseThrow(() -> invalid(fault + " has no column " + name)));
    }
    if (given.put(table.sql(), new Given(table, columns)) != null) {
      throw invalid(fault + " was given a " + kind + " already");
    }
  }

  /** Names with commas between them, each with its qualifiers. */
  private List<List<String>> names(String text, String flag) {
    try {
      TokenReader in = new TokenReader(Lexer.tokens(text, dialect));
      List<List<String>> names = new ArrayList<>();
      do {
        names.add(in.path().stream().map(token -> token.name(dialect)).toList());
      } while (in.accept(","));
      if (!in.atEnd()) {
        throw in.unexpected();
      }
      return names;
    } catch (QueryException e) {
      throw invalid(flag + ": expected names as in SQL, quoted where SQL needs it");
    }
  }

  private BaseTable table(List<String> path, String flag) {
    String name = String.join(".", path);
    Catalog.Entry entry =
        catalog.find(path).orElseThrow(() -> invalid(flag + ": there is no table " + name));
    if (entry instanceof BaseTable table) {
      return table;
    }
    throw invalid(flag + ": " + name + " is a view; name the tables under it");
  }

  boolean isExogenous(BaseTable table) {
    if (exogenous.stream().anyMatch(one -> one.sql().equals(table.sql()) || table.isUnder(one))) {
      return true;
    }
    for (BaseTable part : exogenous) {
      if (part.isPartitionOf(table)) {
        throw invalid(
            "--exogenous %s: the query reads its rows as facts of %s, which is exogenous as a whole or not at all"
                .formatted(part.label(), table.label()));
      }
    }
    return false;
  }

  /**
   * The key that was given for this table, or else for the nearest that it inherits from; or none.
   */
  List<BaseTable.Field> key(BaseTable table) {
    return nearest(table, keys)
        .filter(given -> !table.isPartitionOf(given.table()))
        .findFirst()
        .map(Given::columns)
        .orElse(List.of());
  }

  /** Likewise, but a partition has its parent's too. */
  List<BaseTable.Field> label(BaseTable table) {
    return nearest(table, labels).findFirst().map(Given::columns).orElse(List.of());
  }

  private static Stream<Given> nearest(BaseTable table, Map<String, Given> given) {
    return Lists.concat(List.of(table.sql()), table.inheritance().ancestors()).stream()
        .map(given::get)
        .filter(Objects::nonNull);
  }
}
