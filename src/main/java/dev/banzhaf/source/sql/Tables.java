package dev.banzhaf.source.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The tables that one query reads, with the keys and marks that the user gave them. */
final class Tables {
  private final Catalog catalog;
  private final Checks checks;
  private final Map<List<String>, Catalog.Entry> found = new HashMap<>();
  private final Map<String, GivenKey> keys = new HashMap<>();
  private final List<BaseTable> exogenous = new ArrayList<>();
  private final Map<String, List<BaseTable>> descendants = new HashMap<>();
  private final Map<String, KeyedTable> used = new LinkedHashMap<>();
  private final Set<String> views = new LinkedHashSet<>();
  private final Set<String> notes = new LinkedHashSet<>();

  private record GivenKey(BaseTable table, List<BaseTable.Field> columns) {}

  Tables(Catalog catalog, Checks checks, LineageQuery query) {
    this.catalog = catalog;
    this.checks = checks;
    query.keys().forEach(this::readKey);
    for (String list : query.exogenous()) {
      String flag = "--exogenous " + list;
      for (List<Token> path : names(list, flag)) {
        exogenous.add(table(path, flag));
      }
    }
  }

  private void readKey(String text) {
    String flag = "--key " + text;
    List<Token> tokens = Lexer.tokens(text, catalog.dialect());
    int equals =
        tokens.stream()
            .filter(token -> token.is("="))
            .mapToInt(Token::start)
            .findFirst()
            .orElse(-1);
    List<List<Token>> tables = equals < 0 ? List.of() : names(text.substring(0, equals), flag);
    if (tables.size() != 1) {
      throw QueryException.invalid(flag + ": expected TABLE=COLUMN or TABLE=COLUMN,COLUMN,...");
    }
    BaseTable table = table(tables.get(0), flag);
    List<BaseTable.Field> key = new ArrayList<>();
    for (List<Token> column : names(text.substring(equals + 1), flag)) {
      String name = String.join(".", path(column));
      key.add(
          table
              .field(name)
              .orElseThrow(
                  () ->
                      QueryException.invalid(
                          flag + ": " + table.label() + " has no column " + name)));
    }
    if (keys.put(table.sql(), new GivenKey(table, key)) != null) {
      throw QueryException.invalid(flag + ": " + table.label() + " was given a key already");
    }
  }

  private List<List<Token>> names(String text, String flag) {
    try {
      Cursor in = new Cursor(Lexer.tokens(text, catalog.dialect()));
      List<List<Token>> names = new ArrayList<>();
      do {
        names.add(in.path());
      } while (in.accept(","));
      if (!in.atEnd()) {
        throw in.unexpected();
      }
      return names;
    } catch (QueryException e) {
      throw QueryException.invalid(flag + ": expected names as in SQL, quoted where SQL needs it");
    }
  }

  private List<String> path(List<Token> tokens) {
    return tokens.stream().map(catalog.dialect()::name).toList();
  }

  private BaseTable table(List<Token> tokens, String flag) {
    String name = String.join(".", path(tokens));
    Catalog.Entry entry =
        catalog
            .find(path(tokens))
            .orElseThrow(() -> QueryException.invalid(flag + ": there is no table " + name));
    if (entry instanceof BaseTable table) {
      return table;
    }
    throw QueryException.invalid(flag + ": " + name + " is a view; name the tables under it");
  }

  Catalog.Entry find(List<String> path) {
    Catalog.Entry entry =
        found.computeIfAbsent(
            path,
            name ->
                catalog
                    .find(name)
                    .orElseThrow(
                        () ->
                            QueryException.unclear("there is no table " + String.join(".", name))));
    if (entry instanceof Catalog.View) {
      views.add(String.join(".", path));
    }
    return entry;
  }

  /**
   * The tables that this one's rows are facts of. A child's row is the same fact through its parent
   * as by itself, since a parent's key does not bind its children. A partitioned table's key does
   * bind its partitions, so its rows go by their partitions only if it has none.
   */
  List<KeyedTable> holders(BaseTable table, boolean only) {
    boolean byPartition = table.family().partitioned() && declaredKey(table).isEmpty();
    List<BaseTable> holders = new ArrayList<>(byPartition ? List.of() : List.of(table));
    if (!only && (byPartition || table.family().inherited())) {
      holders.addAll(descendants.computeIfAbsent(table.sql(), sql -> catalog.descendants(table)));
    }
    List<BaseTable> keyless = holders.stream().filter(one -> declaredKey(one).isEmpty()).toList();
    if (!keyless.isEmpty()) {
      noteRowIds(table, byPartition ? table : keyless.get(0), byPartition ? 0 : keyless.size() - 1);
    }
    return holders.stream().map(this::keyed).toList();
  }

  private void noteRowIds(BaseTable named, BaseTable keyless, int others) {
    String lack = keyless.label() + " has no primary key";
    String advice = "name its rows with --key " + named.label() + "=COLUMN,...";
    if (keyless.rowIds().isEmpty()) {
      throw QueryException.invalid(lack + "; " + advice);
    }
    note(
        lack
            + (others == 0 ? "" : " (nor have " + others + " more under " + named.label() + ")")
            + ", so its facts use the "
            + (keyless.family().partitioned() ? "partition and its " : "")
            + keyless.rowIds().get(0).name()
            + ", which can change; "
            + advice);
  }

  private KeyedTable keyed(BaseTable table) {
    KeyedTable known = used.get(table.sql());
    if (known != null) {
      return known;
    }
    for (KeyedTable other : used.values()) {
      if (isPartition(table, other.table()) || isPartition(other.table(), table)) {
        throw QueryException.refused(
            "a partition beside its parent (" + table.label() + ", " + other.table().label() + ")",
            "one row would be two facts");
      }
    }
    KeyedTable keyed = new KeyedTable(used.size(), table, checkedKey(table), isExogenous(table));
    used.put(table.sql(), keyed);
    return keyed;
  }

  private static boolean isPartition(BaseTable part, BaseTable whole) {
    return whole.family().partitioned() && part.isUnder(whole);
  }

  private boolean isExogenous(BaseTable table) {
    if (exogenous.stream().anyMatch(one -> one.sql().equals(table.sql()) || table.isUnder(one))) {
      return true;
    }
    for (BaseTable part : exogenous) {
      if (isPartition(part, table)) {
        throw QueryException.invalid(
            "--exogenous %s: the query reads its rows as facts of %s, which is exogenous as a whole or not at all"
                .formatted(part.label(), table.label()));
      }
    }
    return false;
  }

  private List<BaseTable.Field> checkedKey(BaseTable table) {
    List<BaseTable.Field> key = declaredKey(table);
    if (key.isEmpty()) {
      return table.rowIds().subList(0, 1);
    } else if (!givenKey(table).isEmpty()) {
      checks.keyIsUnique(table, key, false);
    } else if (table.keyMayBeNull()) {
      checks.keyIsUnique(table, key, true);
    }
    return key;
  }

  /** Empty if it has none. */
  private List<BaseTable.Field> declaredKey(BaseTable table) {
    List<BaseTable.Field> given = givenKey(table);
    return given.isEmpty() ? table.primaryKey() : given;
  }

  /** The key that was given for this table, or else for the nearest that it inherits from. */
  private List<BaseTable.Field> givenKey(BaseTable table) {
    for (String sql : Block.concat(List.of(table.sql()), table.family().ancestors())) {
      GivenKey given = keys.get(sql);
      if (given != null && !isPartition(table, given.table())) {
        return given.columns();
      }
    }
    return List.of();
  }

  /** By their numbers. */
  List<KeyedTable> used() {
    return List.copyOf(used.values());
  }

  List<String> views() {
    return List.copyOf(views);
  }

  /** Keeps something that the user should know, once. */
  void note(String note) {
    notes.add(note);
  }

  List<String> notes() {
    return List.copyOf(notes);
  }
}
