package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.database.BaseTable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * An inner join: the rows of these sources that meet all these conditions.
 *
 * @param witnesses the aliases of the sources that come from IN and EXISTS. However many of their
 *     rows match, the row that they let pass counts once
 */
public record Block(List<Source> sources, List<Condition> conditions, Set<String> witnesses) {
  /** The most joins that the ORs over subqueries of one SELECT may be multiplied out into. */
  private static final int MAX_ALTERNATIVES = 256;

  /** The one way to meet no condition. */
  public static final List<Block> ALWAYS = List.of(new Block(List.of(), List.of(), Set.of()));

  public sealed interface Source {
    String alias();
  }

  /**
   * A table as FROM names it.
   *
   * @param only whether the rows of its children and partitions are left out
   * @param holders the tables that its rows are facts of: itself, its children or its partitions
   */
  public record Stored(String alias, BaseTable table, boolean only, List<KeyedTable> holders)
      implements Source {
    boolean isMixed() {
      return holders.size() != 1 || !holders.get(0).table().sql().equals(table.sql());
    }
  }

  public record Derived(String alias, Relation relation) implements Source {}

  /**
   * A query that is run as it was written, and whose rows are no facts.
   *
   * @param width how many columns it has
   * @param outerAliases the sources that it may name
   */
  public record Frozen(String alias, String sql, int width, Set<String> outerAliases)
      implements Source {}

  /**
   * A condition on single rows.
   *
   * @param sides both sides if it is an equality, else none
   */
  public record Condition(Value test, List<Value> sides) {}

  public static List<Block> of(Source source) {
    return List.of(new Block(List.of(source), List.of(), Set.of()));
  }

  public static List<Block> of(Condition condition) {
    return List.of(new Block(List.of(), List.of(condition), Set.of()));
  }

  /** Every alternative of the first joined with every alternative of the second. */
  public static List<Block> and(List<Block> first, List<Block> second) {
    requireFew(first.size() * second.size());
    List<Block> product = new ArrayList<>();
    for (Block left : first) {
      for (Block right : second) {
        Set<String> witnesses = new HashSet<>(left.witnesses);
        witnesses.addAll(right.witnesses);
        product.add(
            new Block(
                Lists.concat(left.sources, right.sources),
                Lists.concat(left.conditions, right.conditions),
                witnesses));
      }
    }
    return product;
  }

  public static List<Block> or(List<Block> first, List<Block> second) {
    requireFew(first.size() + second.size());
    return Lists.concat(first, second);
  }

  public static List<Block> asWitnesses(List<Block> blocks) {
    return blocks.stream().map(b -> new Block(b.sources, b.conditions, b.ownAliases())).toList();
  }

  private static void requireFew(int alternatives) {
    if (alternatives > MAX_ALTERNATIVES) {
      throw QueryException.refused(
          "so many subqueries under OR", "they make more than " + MAX_ALTERNATIVES + " joins");
    }
  }

  /** The aliases of its own sources. */
  Set<String> ownAliases() {
    return sources.stream().map(Source::alias).collect(Collectors.toSet());
  }

  /** The sources that its conditions and subqueries name, in a set that the caller may change. */
  Set<String> namedAliases() {
    Set<String> named = new HashSet<>();
    conditions.forEach(condition -> named.addAll(condition.test.aliases()));
    for (Source source : sources) {
      if (source instanceof Derived derived) {
        named.addAll(derived.relation.outerAliases());
      } else if (source instanceof Frozen frozen) {
        named.addAll(frozen.outerAliases);
      }
    }
    return named;
  }
}
