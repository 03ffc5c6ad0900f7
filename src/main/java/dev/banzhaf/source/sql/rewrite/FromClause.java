package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import dev.banzhaf.source.sql.syntax.Piece;
import dev.banzhaf.source.sql.syntax.Select;
import dev.banzhaf.source.sql.syntax.Select.Join;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads the joins of one FROM clause. In SQLite a comma is a join like any other, and ON sees all
 * that WHERE sees. In PostgreSQL a comma binds less tightly, and ON sees its own join only.
 */
final class FromClause {
  private final Translator translator;
  private final CommonTables with;
  private final @Nullable Scope outer;
  private final FromItems items;
  private final boolean sqlite;
  private final List<List<Piece>> deferred = new ArrayList<>();

  FromClause(Translator translator, CommonTables with, @Nullable Scope outer) {
    this.translator = translator;
    this.with = with;
    this.outer = outer;
    this.items = new FromItems(translator, with);
    this.sqlite = translator.dialect == Dialect.SQLITE;
  }

  From read(List<Join> joins) {
    return joins.isEmpty() ? From.NOTHING : read(joins, From.NOTHING);
  }

  /** The ON conditions that are to be read as WHERE is. */
  List<List<Piece>> deferred() {
    return deferred;
  }

  private From read(List<Join> all, From before) {
    List<Join> joins = all.subList(1, all.size());
    requireFlat(joins);
    From done = From.NOTHING;
    From current = item(all.get(0), before, true);
    for (Join join : joins) {
      From right = item(join, before.cross(done).cross(current), false);
      if (join.kind() == Join.Kind.COMMA && !sqlite) {
        done = done.cross(current);
        current = right;
      } else {
        current = join(current, join, right);
      }
      if (sqlite) {
        deferred.addAll(join.on());
      } else {
        current = on(current, join.on());
      }
    }
    return done.cross(current);
  }

  /** {@code a JOIN b JOIN c ON .. ON ..} nests to the right, which could change what names mean. */
  private void requireFlat(List<Join> joins) {
    boolean nests = !sqlite && joins.stream().anyMatch(FromClause::lacksCondition);
    if (nests && (outer != null || joins.stream().anyMatch(Join::matchesNames))) {
      throw QueryException.unclear("joins are nested without parentheses; add them");
    }
  }

  private static boolean lacksCondition(Join join) {
    return join.kind() == Join.Kind.INNER && join.using().isEmpty() && join.on().isEmpty();
  }

  private From on(From from, List<List<Piece>> tests) {
    Conditions conditions = new Conditions(scope(from));
    From result = from;
    for (List<Piece> test : tests) {
      result = result.where(conditions.read(test));
    }
    return result;
  }

  private Scope scope(From from) {
    return new Scope(translator, with, from, List.of(), outer);
  }

  private From item(Join item, From before, boolean leading) {
    if (!(item.source() instanceof Select.Nested group)) {
      return items.read(item, outer, scope(before));
    } else if (sqlite && item.alias() != null) {
      throw QueryException.refused("an alias on a parenthesized join", "write a subquery");
    } else if (item.alias() != null) {
      From inside = read(group.joins(), before);
      return items.aliased(inside.blocks(), inside.columns(), item.alias());
    } else if (leading || !sqlite) {
      return read(group.joins(), before);
    }
    // SQLite makes a subquery of it, and moves the columns of USING by rules of its own.
    FromClause nested = new FromClause(translator, with, outer);
    From inside = nested.read(group.joins());
    inside = on(inside, nested.deferred);
    int all = inside.ranges().stream().mapToInt(range -> range.columns().size()).sum();
    return new From(
        inside.blocks(), inside.ranges(), inside.columns(), all == inside.columns().size());
  }

  private From join(From left, Join join, From right) {
    From joined = left.cross(right);
    boolean ordered = joined.ordered();
    List<Column> merged = new ArrayList<>();
    List<Column> rest = new ArrayList<>(joined.columns());
    for (String name : commonNames(left, join, right)) {
      List<Column> lefts = From.named(left.columns(), name);
      List<Column> rights = From.named(right.columns(), name);
      if (lefts.isEmpty() || rights.isEmpty()) {
        throw QueryException.unclear("USING needs a column " + name + " on each side");
      }
      // PostgreSQL allows one of each, and SQLite takes the leftmost.
      Column first = lefts.get(0);
      joined = joined.where(Conditions.compare(first.use(), "=", rights.get(0).use()));
      rest.removeAll(rights);
      ordered &= rights.size() == 1;
      if (!sqlite) {
        rest.remove(first);
        merged.add(merge(name, first.value(), rights.get(0).value(), joined.blocks()));
      }
    }
    return new From(joined.blocks(), joined.ranges(), Lists.concat(merged, rest), ordered);
  }

  private List<String> commonNames(From left, Join join, From right) {
    if (join.kind() != Join.Kind.NATURAL) {
      return join.using().stream().distinct().toList();
    }
    From.requireNames(Lists.concat(left.columns(), right.columns()), "NATURAL JOIN");
    return left.columns().stream()
        .map(column -> Objects.requireNonNull(column.name()))
        .filter(name -> !From.named(right.columns(), name).isEmpty())
        .distinct()
        .toList();
  }

  /** PostgreSQL converts both sides to one type, and picks the side that needs less converting. */
  private Column merge(String name, Value left, Value right, List<Block> blocks) {
    if (left.type().equals(right.type()) && !left.type().name().isEmpty()) {
      return new Column(name, left);
    }
    Value value = coalesce(left, right);
    return new Column(
        name,
        value,
        () -> translator.checks.sidesAgree(name, blocks, value, coalesce(right, left)));
  }

  private static Value coalesce(Value first, Value second) {
    String sql = "COALESCE(" + first.sql() + ", " + second.sql() + ")";
    Value both = Value.computed(sql, ValueType.UNKNOWN, List.of(first, second));
    return new Value(
        sql, both.form(), both.type(), both.aliases(), first.variables(), first.variable());
  }
}
