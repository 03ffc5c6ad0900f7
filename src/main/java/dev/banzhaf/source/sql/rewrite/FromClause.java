package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.statement.select.FromItem;
import net.sf.jsqlparser.statement.select.Join;
import net.sf.jsqlparser.statement.select.ParenthesedFromItem;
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
  private final List<Expression> deferred = new ArrayList<>();

  FromClause(Translator translator, CommonTables with, @Nullable Scope outer) {
    this.translator = translator;
    this.with = with;
    this.outer = outer;
    this.items = new FromItems(translator, with);
    this.sqlite = translator.dialect == Dialect.SQLITE;
  }

  From read(@Nullable FromItem first, @Nullable List<Join> joins) {
    return first == null ? From.NOTHING : read(first, joins, From.NOTHING);
  }

  /** The ON conditions that are to be read as WHERE is. */
  List<Expression> deferred() {
    return deferred;
  }

  private From read(FromItem first, @Nullable List<Join> rest, From before) {
    List<Join> joins = Objects.requireNonNullElse(rest, List.of());
    requireFlat(joins);
    From done = From.NOTHING;
    From current = item(first, before, true);
    for (Join join : joins) {
      From right = item(join.getFromItem(), before.cross(done).cross(current), false);
      if (join.isSimple() && !sqlite) {
        done = done.cross(current);
        current = right;
      } else {
        current = join(current, join, right);
      }
      if (sqlite) {
        deferred.addAll(join.getOnExpressions());
      } else {
        current = on(current, List.copyOf(join.getOnExpressions()));
      }
    }
    return done.cross(current);
  }

  /** {@code a JOIN b JOIN c ON .. ON ..} nests to the right, which could change what names mean. */
  private void requireFlat(List<Join> joins) {
    boolean nests = !sqlite && joins.stream().anyMatch(FromClause::lacksCondition);
    if (nests && (outer != null || joins.stream().anyMatch(FromClause::matchesNames))) {
      throw QueryException.unclear("joins are nested without parentheses; add them");
    }
  }

  private static boolean lacksCondition(Join join) {
    return !(join.isSimple() || join.isCross() || matchesNames(join))
        && join.getOnExpressions().isEmpty();
  }

  private static boolean matchesNames(Join join) {
    return join.isNatural() || !join.getUsingColumns().isEmpty();
  }

  private From on(From from, List<Expression> tests) {
    Conditions conditions = new Conditions(translator, with, scope(from));
    From result = from;
    for (Expression test : tests) {
      result = result.where(conditions.read(translator.outline.expression(test)));
    }
    return result;
  }

  private Scope scope(From from) {
    return new Scope(translator, from, List.of(), outer);
  }

  private From item(FromItem item, From before, boolean leading) {
    if (!(item instanceof ParenthesedFromItem group)) {
      return items.read(item, outer, scope(before));
    } else if (sqlite && group.getAlias() != null) {
      throw QueryException.refused("an alias on a parenthesized join", "write a subquery");
    } else if (group.getAlias() != null) {
      From inside = read(group.getFromItem(), group.getJoins(), before);
      return items.aliased(inside.blocks(), inside.columns(), group.getAlias());
    } else if (leading || !sqlite) {
      return read(group.getFromItem(), group.getJoins(), before);
    }
    // SQLite makes a subquery of it, and moves the columns of USING by rules of its own.
    FromClause nested = new FromClause(translator, with, outer);
    From inside = nested.read(group.getFromItem(), group.getJoins());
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
    if (!join.isNatural()) {
      return join.getUsingColumns().stream()
          .map(column -> translator.outline.name(column.toString()))
          .distinct()
          .toList();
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
