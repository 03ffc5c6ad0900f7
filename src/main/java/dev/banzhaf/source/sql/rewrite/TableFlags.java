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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --key}, {@code --label}, {@code --chance-column} and {@code --exogenous} say of
 * tables, and so of those under them.
 */
final class TableFlags {
  private static final String CHANCE = "chance-column";

  private final Catalog catalog;
  private final Dialect dialect;
  private final Map<String, Given> keys = new HashMap<>();
  private final Map<String, Given> labels = new HashMap<>();
  private final Map<String, Given> chances = new LinkedHashMap<>();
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
    options.chances().forEach(this::readChance);
  }

  private void readChance(String text) {
    Given given = readColumns(CHANCE, text, chances);
    String fault = "--" + CHANCE + " " + text + ": " + given.table().label();
    if (given.columns().size() > 1) {
      throw invalid(fault + " can have only one column of chances");
    } else if (isMarked(given.table())) {
      throw invalid(fault + " is exogenous, so its rows are always present");
    }
  }

  private Given readColumns(String kind, String text, Map<String, Given> given) {
    String flag = "--" + kind + " " + text;
    List<Token> tokens = Lexer.tokens(text, dialect);
    int index = Token.keywords(tokens).indexOf("=");
    int equals = index < 0 ? -1 : tokens.get(index).start();
    List<List<String>> tables = equals < 0 ? List.of() : names(text.substring(0, equals), flag);
    if (tables.size() != 1) {
      String several = kind.equals(CHANCE) ? "" : " or TABLE=COLUMN,COLUMN,...";
      throw invalid(flag + ": expected TABLE=COLUMN" + several);
    }
    BaseTable table = table(tables.get(0), flag);
    String fault = flag + ": " + table.label();
    List<BaseTable.Field> columns = new ArrayList<>();
    for (List<String> column : names(text.substring(equals + 1), flag)) {
      String name = String.join(".", column);
      columns.add(table.field(name).orElseThrow(() -> invalid(fault + " has no column " + name)));
    }
    Given read = new Given(table, columns);
    if (given.put(table.sql(), read) != null) {
      throw invalid(fault + " was given a " + kind.replace('-', ' ') + " already");
    }
    return read;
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

  private boolean isMarked(BaseTable table) {
    return exogenous.stream().anyMatch(one -> one.sql().equals(table.sql()) || table.isUnder(one));
  }

  boolean isExogenous(BaseTable table) {
    if (isMarked(table)) {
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

  /** As for a label. An exogenous child takes none from its parent. */
  BaseTable.@Nullable Field chance(BaseTable table) {
    for (Given part : chances.values()) {
      if (part.table().isPartitionOf(table)) {
        throw invalid(
            "--%s: the query reads the rows of %s as facts of %s, so name that table"
                .formatted(CHANCE, part.table().label(), table.label()));
      }
    }
    return isMarked(table)
        ? null
        : nearest(table, chances).findFirst().map(given -> given.columns().get(0)).orElse(null);
  }

  private static Stream<Given> nearest(BaseTable table, Map<String, Given> given) {
    return Lists.concat(List.of(table.sql()), table.inheritance().ancestors()).stream()
        .map(given::get)
        .filter(Objects::nonNull);
  }
}
