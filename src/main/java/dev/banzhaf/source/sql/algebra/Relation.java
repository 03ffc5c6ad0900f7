package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.database.ValueType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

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

  /** Whether each of its rows is a row of the query, which its facts in their order tell apart. */
  default boolean isOneJoin() {
    return this instanceof Select select
        && select.mergedBy.isEmpty()
        && select.blocks.size() == 1
        && select.blocks.get(0).witnesses().isEmpty()
        && select.blocks.get(0).sources().stream()
            .allMatch(
                source ->
                    source instanceof Block.Stored
                        || (source instanceof Block.Derived derived
                            && derived.relation().isOneJoin()));
  }

  /** The same columns, and no row. */
  default Relation emptied() {
    Value never = Value.computed("1 = 0", ValueType.UNKNOWN, List.of());
    return map(
        one -> one.over(Block.and(one.blocks, Block.of(new Block.Condition(never, List.of())))));
  }

  /** The same with each of its SELECTs changed. */
  default Relation map(UnaryOperator<Select> change) {
    return this instanceof Union union
        ? new Union(union.left.map(change), union.right.map(change), union.types, union.merges)
        : change.apply((Select) this);
  }

  /**
   * The same items over each of several joins: one for each way to meet the conditions.
   *
   * @param mergedBy the values by which its DISTINCT or GROUP BY makes one row of many, if any
   */
  record Select(List<Block> blocks, List<Value> items, List<Value> mergedBy) implements Relation {
    public Select(List<Block> blocks, List<Value> items) {
      this(blocks, items, List.of());
    }

    public Select over(List<Block> others) {
      return new Select(others, items, mergedBy);
    }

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
  record Union(Relation left, Relation right, List<ValueType> types, boolean merges)
      implements Relation {
    public static Union of(Relation left, Relation right, boolean merges, Dialect dialect) {
      List<ValueType> first = left.types();
      List<ValueType> second = right.types();
      if (first.size() != second.size()) {
        throw QueryException.unclear(
            "the branches of a set operation differ in their number of columns");
      }
      List<ValueType> types = new ArrayList<>();
      for (int i = 0; i < first.size(); i++) {
        types.add(dialect == Dialect.SQLITE ? first.get(i).or(second.get(i)) : ValueType.UNKNOWN);
      }
      return new Union(left, right, types, merges);
    }

    @Override
    public List<Select> selects() {
      return Lists.concat(left.selects(), right.selects());
    }
  }
}
