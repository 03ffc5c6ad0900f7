package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.database.ValueType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A query with no duplicates removed: each of its rows is one clause of one answer. */
public sealed interface Relation {
  List<ValueType> types();

  /** From left to right. */
  List<Select> selects();

  /** The sources of enclosing queries that it names. */
  default Set<String> outerAliases() {
    Set<String> outer = new HashSet<>();
    for (Select select : selects()) {
      for (Block block : select.blocks()) {
        Set<String> named = block.namedAliases();
        select.items().forEach(item -> named.addAll(item.aliases()));
        named.removeAll(block.ownAliases());
        outer.addAll(named);
      }
    }
    return outer;
  }

  /** The same items over each of several joins: one for each way to meet the conditions. */
  record Select(List<Block> blocks, List<Value> items) implements Relation {
    @Override
    public List<ValueType> types() {
      return items.stream().map(Value::type).toList();
    }

    @Override
    public List<Select> selects() {
      return List.of(this);
    }
  }

  /** Kept as a tree, because PostgreSQL converts the types of a UNION pair by pair. */
  record Union(Relation left, Relation right, List<ValueType> types) implements Relation {
    public static Union of(Relation left, Relation right, Dialect dialect) {
      List<ValueType> first = left.types();
      List<ValueType> second = right.types();
      if (first.size() != second.size()) {
        throw QueryException.unclear("the branches of a UNION differ in their number of columns");
      }
      List<ValueType> types = new ArrayList<>();
      for (int i = 0; i < first.size(); i++) {
        types.add(dialect == Dialect.SQLITE ? first.get(i).or(second.get(i)) : ValueType.UNKNOWN);
      }
      return new Union(left, right, types);
    }

    @Override
    public List<Select> selects() {
      return Lists.concat(left.selects(), right.selects());
    }
  }
}
