package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Block;
import dev.banzhaf.source.sql.algebra.Relation;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.Translator.Result;
import dev.banzhaf.source.sql.rewrite.Translator.Use;
import dev.banzhaf.source.sql.syntax.Category;
import dev.banzhaf.source.sql.syntax.Statement;
import dev.banzhaf.source.sql.syntax.Statement.SetOperator;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads the UNIONs and INTERSECTs of one statement. An INTERSECT becomes a join. */
final class SetOperations {
  private final Translator translator;
  private final Statement statement;
  private final CommonTables with;
  private final @Nullable Scope outer;
  private final boolean sqlite;
  private final Use use;
  private int next;

  SetOperations(
      Translator translator,
      Statement statement,
      CommonTables with,
      @Nullable Scope outer,
      Use use) {
    this.translator = translator;
    this.statement = statement;
    this.with = with;
    this.outer = outer;
    this.sqlite = translator.dialect == Dialect.SQLITE;
    // An intersection compares the values, even if nothing else asks for them.
    this.use = use == Use.EXISTENCE && has("intersect") ? Use.ROWS : use;
  }

  private boolean has(String keyword) {
    return statement.operators().stream().anyMatch(one -> one.keyword().equals(keyword));
  }

  Result read() {
    if (has("except")) {
      throw Refusals.negation("EXCEPT");
    }
    return chain(false);
  }

  /** PostgreSQL applies INTERSECT first, and SQLite goes from left to right. */
  private Result chain(boolean intersectionsOnly) {
    boolean first = next == 0;
    Result left = branch();
    while (nextOperator() != null) {
      SetOperator operator = Objects.requireNonNull(nextOperator());
      if (operator.keyword().equals("intersect")) {
        left = intersect(left, branch(), operator.all(), first);
      } else if (intersectionsOnly) {
        break;
      } else {
        left = union(left, sqlite ? branch() : chain(true), !operator.all());
      }
    }
    return left;
  }

  private @Nullable SetOperator nextOperator() {
    return next <= statement.operators().size() ? statement.operators().get(next - 1) : null;
  }

  private Result branch() {
    return translator.translate(
        statement.branches().get(next++), with, outer, use == Use.ANSWERS ? Use.ROWS : use);
  }

  private Result union(Result left, Result right, boolean merges) {
    Relation both =
        Relation.Union.of(left.relation(), right.relation(), merges, translator.dialect);
    if (merges && use != Use.EXISTENCE) {
      Translator.requireOneCollation(both);
      // SQLite converts nothing on the way, so the next UNION would merge the same rows.
      boolean subsumed =
          nextOperator() == null
              ? use == Use.ANSWERS
              : sqlite && new SetOperator("union", false).equals(nextOperator());
      if (!subsumed) {
        translator.checks.equalRowsAreIdentical("UNION", both);
      }
    }
    return new Result(both, left.columns(), merges);
  }

  private Result intersect(Result left, Result right, boolean all, boolean leading) {
    if (all && translator.counting) {
      throw QueryException.refused(
          "a count or sum over INTERSECT ALL", "no row decides which of the repeats are kept");
    }
    Relation both = Relation.Union.of(left.relation(), right.relation(), true, translator.dialect);
    Translator.requireOneCollation(both);
    if (use != Use.ANSWERS || !leading || nextOperator() != null) {
      translator.checks.equalRowsAreIdentical("INTERSECT", both);
    }
    Relation first = left.relation();
    Relation second = right.relation();
    if (!sqlite
        && (first.types().contains(ValueType.UNKNOWN) || !first.types().equals(second.types()))) {
      // PostgreSQL gives both sides one type, as it does in a union with none of the other's rows.
      translator.growBy(both);
      first = Relation.Union.of(first, second.emptied(), false, translator.dialect);
      second = Relation.Union.of(left.relation().emptied(), second, false, translator.dialect);
    }
    From one = source(first, left);
    From other = source(second, right);
    List<Block> blocks = one.cross(other).blocks();
    List<Value> items = one.columns().stream().map(From.Column::use).toList();
    List<From.Column> columns = new ArrayList<>();
    for (int i = 0; i < items.size(); i++) {
      blocks = Block.and(blocks, same(items.get(i), other.columns().get(i).use()));
      columns.add(new From.Column(left.columns().get(i).name(), items.get(i)));
    }
    return new Result(new Relation.Select(blocks, items, items), columns, true);
  }

  private From source(Relation rows, Result side) {
    return new FromItems(translator, with)
        .derived(new Result(rows, side.columns(), false), null, null, List.of());
  }

  /** NULL equals NULL here, and no affinity converts a value. */
  private List<Block> same(Value left, Value right) {
    ValueType both = left.type().or(right.type());
    boolean converts = both.hasMixedAffinity() && both.category() == Category.ANY;
    // PostgreSQL can hash or merge on the arrays, but not on IS NOT DISTINCT FROM.
    String form =
        sqlite
            ? (converts ? "+%s IS +%s" : "%s IS %s")
            : "ARRAY[%1$s] = ARRAY[%2$s] AND %1$s IS NOT DISTINCT FROM %2$s";
    List<Value> sides = List.of(left, right);
    Value test = Value.computed(form.formatted(left.operand(), right.operand()), both, sides);
    return Block.of(new Block.Condition(test, sides));
  }
}
