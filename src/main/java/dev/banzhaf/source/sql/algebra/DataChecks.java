package dev.banzhaf.source.sql.algebra;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.ReadTransaction;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * What the rewriting assumes about the data, as queries that each look for a counterexample. They
 * run in the transaction that the lineage is read from.
 */
public final class DataChecks {
  private final Dialect dialect;
  private final SqlWriter writer;

  /** Each query, and the refusal that is made of the two values of a row that it finds. */
  private final Map<String, BiFunction<String, String, QueryException>> checks =
      new LinkedHashMap<>();

  public DataChecks(Dialect dialect) {
    this.dialect = dialect;
    this.writer = new SqlWriter(dialect);
  }

  public void run(ReadTransaction transaction) {
    checks.forEach(
        (sql, refusal) -> {
          for (ReadTransaction.Row row : transaction.rows(sql + " LIMIT 1")) {
            throw refusal.apply(Refusals.shortened(row.text(0)), Refusals.shortened(row.text(1)));
          }
        });
  }

  /** No two rows of a table may get one id. A primary key can fail that only through NULLs. */
  public void keyIsUnique(BaseTable table, List<BaseTable.Field> key, boolean whereNull) {
    List<String> columns = key.stream().map(field -> "t." + field.sql()).toList();
    String id = dialect.exact(columns.stream().map(dialect::cell).toList());
    String where = whereNull ? " WHERE " + String.join(" IS NULL OR ", columns) + " IS NULL" : "";
    String names = key.stream().map(BaseTable.Field::name).collect(joining(", "));
    String refusal =
        "%s rows of %s have the key (%s) = %s, so it cannot name them; give unique columns with --key %2$s=COLUMN,...";
    checks.put(
        "SELECT e, count(*) FROM (SELECT %s AS e FROM %s t%s) q GROUP BY e HAVING count(*) > 1"
            .formatted(id, (table.inheritance().inherited() ? "ONLY " : "") + table.sql(), where),
        (value, count) ->
            QueryException.invalid(refusal.formatted(count, table.label(), names, value)));
  }

  public void givesNoRow(String query, QueryException refusal) {
    checks.put("SELECT 0, 0 FROM (" + query + ") q", (one, other) -> refusal);
  }

  public void equalRowsAreIdentical(String construct, Relation relation) {
    List<String> columns = items(0, relation.types().size());
    agree(construct, relation, columns, columns);
  }

  /** The database takes these values from any one row of a group, so all must have the same. */
  public void groupsAgree(
      String construct, List<Block> blocks, List<Value> keys, List<Value> values) {
    if (!values.isEmpty()) {
      agree(
          construct,
          new Relation.Select(blocks, Lists.concat(keys, values)),
          items(0, keys.size()),
          items(keys.size(), keys.size() + values.size()));
    }
  }

  private void agree(String construct, Relation relation, List<String> keys, List<String> values) {
    String reason =
        "it merges %s with %s, and which of them it keeps depends on the other rows; select only what it groups by, in one spelling, as with lower() or CAST";
    checks.put(
        "SELECT min(%1$s), max(%1$s) FROM (%2$s) q GROUP BY %3$s HAVING min(%1$s) <> max(%1$s)"
            .formatted(
                dialect.exact(values),
                writer.write(uncorrelated(construct, relation)),
                String.join(", ", keys)),
        (one, other) -> QueryException.refused("this " + construct, reason.formatted(one, other)));
  }

  /** PostgreSQL takes a column of USING from either side, so both must have the same. */
  public void sidesAgree(String column, List<Block> blocks, Value left, Value right) {
    String construct = "the column " + column + " of USING or NATURAL";
    Relation pairs = uncorrelated(construct, new Relation.Select(blocks, List.of(left, right)));
    checks.put(
        "SELECT %1$s, %2$s FROM (%3$s) q WHERE %1$s <> %2$s"
            .formatted(dialect.exact(items(0, 1)), dialect.exact(items(1, 2)), writer.write(pairs)),
        (one, other) ->
            QueryException.refused(
                construct, "it could be " + one + " or " + other + "; qualify it with a table"));
  }

  private static List<String> items(int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> "q." + SqlWriter.item(i)).toList();
  }

  /** Drops the conditions on outer rows. That leaves every row that any outer row could see. */
  private static Relation uncorrelated(String construct, Relation relation) {
    return relation.map(select -> uncorrelated(construct, select));
  }

  private static Relation.Select uncorrelated(String construct, Relation.Select select) {
    List<Block> blocks = new ArrayList<>();
    for (Block block : select.blocks()) {
      Set<String> own = block.ownAliases();
      List<Block.Condition> conditions = new ArrayList<>(block.conditions());
      conditions.removeIf(condition -> !own.containsAll(condition.test().aliases()));
      blocks.add(new Block(block.sources(), conditions, block.witnesses()));
    }
    Relation.Select all = select.over(blocks);
    if (!all.outerAliases().isEmpty()) {
      throw QueryException.refused(
          construct + " over a column of an outer query",
          "the rows that it merges cannot be checked; name the outer column in WHERE only");
    }
    return all;
  }
}
