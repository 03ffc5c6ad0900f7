package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.DataChecks;
import dev.banzhaf.source.sql.algebra.KeyedTable;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.Catalog;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The tables that one query reads, and the key by which the rows of each become facts. */
final class QueryTables {
  private final Catalog catalog;
  private final DataChecks checks;
  private final TableFlags flags;
  private final Set<String> notes;
  private final Map<List<String>, Catalog.Entry> found = new HashMap<>();

  private final Map<String, List<BaseTable>> descendants = new HashMap<>();
  private final Map<String, KeyedTable> used = new LinkedHashMap<>();
  private final Set<String> views = new LinkedHashSet<>();

  QueryTables(Catalog catalog, TableFlags flags, DataChecks checks, Set<String> notes) {
    this.catalog = catalog;
    this.flags = flags;
    this.checks = checks;
    this.notes = notes;
  }

  Catalog.Entry find(List<String> path) {
    Catalog.Entry entry = found.computeIfAbsent(path, name -> catalog.find(name).orElse(null));
    if (entry == null) {
      throw QueryException.unclear("there is no table " + String.join(".", path));
    } else if (entry instanceof Catalog.View) {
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
    boolean byPartition = table.inheritance().partitioned() && declaredKey(table).isEmpty();
    List<BaseTable> holders = new ArrayList<>(byPartition ? List.of() : List.of(table));
    if (!only && (byPartition || table.inheritance().inherited())) {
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
    notes.add(
        lack
            + (others == 0 ? "" : " (nor have " + others + " more under " + named.label() + ")")
            + ", so its facts use the "
            + (keyless.inheritance().partitioned() ? "partition and its " : "")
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
      if (table.isPartitionOf(other.table()) || other.table().isPartitionOf(table)) {
        throw QueryException.refused(
            "a partition beside its parent (" + table.label() + ", " + other.table().label() + ")",
            "one row would be two facts");
      }
    }
    KeyedTable keyed =
        new KeyedTable(
            used.size(),
            table,
            checkedKey(table),
            flags.label(table),
            flags.chance(table),
            flags.isExogenous(table));
    used.put(table.sql(), keyed);
    return keyed;
  }

  private List<BaseTable.Field> checkedKey(BaseTable table) {
    List<BaseTable.Field> key = declaredKey(table);
    if (key.isEmpty()) {
      return table.rowIds().subList(0, 1);
    } else if (!flags.key(table).isEmpty()) {
      checks.keyIsUnique(table, key, false);
    } else if (table.keyMayBeNull()) {
      checks.keyIsUnique(table, key, true);
    }
    return key;
  }

  /** Empty if it has none. */
  private List<BaseTable.Field> declaredKey(BaseTable table) {
    List<BaseTable.Field> given = flags.key(table);
    return given.isEmpty() ? table.primaryKey() : given;
  }

  /** By their numbers. */
  List<KeyedTable> used() {
    return List.copyOf(used.values());
  }

  List<String> views() {
    return List.copyOf(views);
  }
}
