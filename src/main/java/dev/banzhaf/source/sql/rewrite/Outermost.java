package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.Relation;
import dev.banzhaf.source.sql.algebra.Selection;
import dev.banzhaf.source.sql.algebra.Selection.Choice;
import dev.banzhaf.source.sql.algebra.Selection.Name;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.rewrite.From.Column;
import dev.banzhaf.source.sql.rewrite.Translator.Result;
import dev.banzhaf.source.sql.syntax.Piece;
import dev.banzhaf.source.sql.syntax.Select;
import dev.banzhaf.source.sql.syntax.Statement;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the outermost query, whose groups and aggregates make the answers. Its HAVING, ORDER BY,
 * LIMIT and DISTINCT ON are not rewritten: the query runs as it was written, and its rows say which
 * groups are answers.
 */
final class Outermost {
  private final Translator translator;
  private final List<Token> text;
  private final List<Piece> order = new ArrayList<>();
  private final Set<Token> limit = new HashSet<>();
  private @Nullable Relation plain;
  private int printed;

  Outermost(Translator translator, List<Token> text) {
    this.translator = translator;
    this.text = text;
  }

  /** The rows of the query that has been read, unless it has aggregates. */
  @Nullable Relation plain() {
    return plain;
  }

  /** How many columns it prints. */
  int width() {
    return printed;
  }

  Selection read() {
    return read(text, CommonTables.NONE);
  }

  private Selection read(List<Token> query, CommonTables enclosing) {
    Statement statement = Statement.of(query, translator.dialect);
    CommonTables with = enclosing.and(statement, null, translator.dialect);
    order.addAll(0, translator.reader(statement.order()).order());
    limit.addAll(statement.limit());
    List<Token> inner = statement.inner();
    if (inner != null) {
      return read(inner, with);
    } else if (statement.branches().size() == 1) {
      return select(translator.reader(statement.branches().get(0)).select(), with);
    }
    Result rows =
        new SetOperations(translator, statement, with, null, Translator.Use.ANSWERS).read();
    return byRows(rows.relation(), rows.merges(), drops(false, false));
  }

  /** Whether the query prints only some of its groups or rows, which is then said. */
  private boolean drops(boolean having, boolean distinctOn) {
    StringJoiner clauses = new StringJoiner(" and ");
    if (having) {
      clauses.add("HAVING");
    }
    if (distinctOn) {
      clauses.add("DISTINCT ON");
    }
    if (!limit.isEmpty()) {
      clauses.add("LIMIT");
    }
    if (clauses.length() > 0) {
      translator.differences.add(
          "the answers are chosen by "
              + clauses
              + " on the whole database, and rows get no credit for that");
    }
    return clauses.length() > 0;
  }

  /** An answer for each row. */
  private Selection byRows(Relation rows, boolean merges, boolean drops) {
    plain = rows;
    if (merges) {
      Translator.requireOneCollation(rows);
    }
    List<ValueType> types = rows.types();
    printed = types.size();
    List<Integer> all = IntStream.range(0, types.size()).boxed().toList();
    List<Name> names = all.stream().map(i -> new Name(i, i, types.get(i))).toList();
    Choice choice =
        drops || !order.isEmpty()
            ? new Choice(Token.sql(text), all.size(), all, !order.isEmpty(), drops, null)
            : null;
    return new Selection(rows, all.size(), merges, merges, names, List.of(), choice);
  }

  private Selection select(Select select, CommonTables with) {
    Aggregates aggregates = new Aggregates(translator, select, order);
    translator.counting = aggregates.count();
    SelectRows rows = new SelectRows(translator, select, with, null);
    boolean drops = drops(!select.having().isEmpty(), !select.distinctOn().pieces().isEmpty());
    Map<List<String>, Key> keys = new LinkedHashMap<>();
    for (Select.Expression written : select.groupBy()) {
      Value value = rows.groupKey(written);
      keys.putIfAbsent(translator.form(value), new Key(keys.size(), value, written));
    }
    if (aggregates.isEmpty()) {
      if (keys.isEmpty() && !select.having().isEmpty()) {
        throw QueryException.refused("HAVING with no GROUP BY and no aggregate", "write WHERE");
      }
      List<Value> items = rows.columns.stream().map(Column::use).toList();
      plain = new Relation.Select(rows.blocks, items);
      if (keys.isEmpty() || keys.keySet().equals(translator.forms(items))) {
        return byRows(plain, select.distinct() || !keys.isEmpty(), drops);
      } else if (select.distinct()) {
        Translator.requireOneCollation(plain);
      }
    }
    return byGroups(select, rows, keys, aggregates, drops);
  }

  /** A value of GROUP BY, and its place among them. */
  private record Key(int index, Value value, Select.Expression written) {}

  /** Answers for each group. With no aggregate, groups that print the same row are one answer. */
  private Selection byGroups(
      Select select,
      SelectRows rows,
      Map<List<String>, Key> keys,
      Aggregates aggregates,
      boolean drops) {
    List<Name> names = new ArrayList<>();
    Map<Integer, Integer> columnOfKey = new TreeMap<>();
    for (int i = 0; i < rows.columns.size(); i++) {
      if (!rows.columns.get(i).value().equals(SelectRows.AGGREGATED)) {
        Value value = rows.columns.get(i).use();
        Key key = keys.get(translator.form(value));
        names.add(new Name(i, key == null ? Name.NO_KEY : key.index, value.type()));
        if (key != null) {
          columnOfKey.putIfAbsent(key.index, i);
        } else {
          noteBare(value, keys.values());
        }
      }
    }
    printed = rows.columns.size();
    int width = printed;
    StringBuilder unselected = new StringBuilder();
    for (Key key : keys.values()) {
      if (columnOfKey.putIfAbsent(key.index, width) == null) {
        if (!aggregates.isEmpty()) {
          names.add(new Name(width, key.index, key.value.type()));
        }
        unselected.append(", " + asItem(key.written, select, rows) + " AS _g" + width++);
      }
    }
    if (select.distinct() && !aggregates.isEmpty() && !unselected.isEmpty()) {
      translator.differences.add("groups that DISTINCT merges keep their own answers");
    }
    Choice choice = null;
    if (drops
        || aggregates.isEmpty()
        || (!order.isEmpty() && !keys.isEmpty())
        || !names.stream().allMatch(Name::isKey)) {
      // LIMIT and DISTINCT ON pick printed rows, and here one of those can stand for several
      // groups.
      Set<Token> picking = new HashSet<>(limit);
      picking.addAll(select.distinctOn().tokens());
      boolean shared =
          !picking.isEmpty()
              && !unselected.isEmpty()
              && (select.distinct() || aggregates.isEmpty());
      List<Token> groups = new ArrayList<>(text);
      groups.removeIf(token -> shared && picking.contains(token));
      Token end = select.listEnd();
      groups.set(groups.indexOf(end), end.rewritten(end.text() + unselected));
      choice =
          new Choice(
              Token.sql(groups),
              width,
              List.copyOf(columnOfKey.values()),
              !order.isEmpty(),
              drops,
              shared ? Token.sql(text) : null);
    }
    List<Value> items = new ArrayList<>(keys.values().stream().map(Key::value).toList());
    List<Selection.Aggregation> aggregations = aggregates.read(rows.scope, items);
    Relation relation = new Relation.Select(rows.blocks, items);
    return new Selection(
        relation, keys.size(), true, select.distinct(), names, aggregations, choice);
  }

  /** PostgreSQL takes only columns that the group fixes. */
  private void noteBare(Value value, Iterable<Key> keys) {
    Set<Value.Variable> loose = new HashSet<>(value.variables());
    keys.forEach(key -> loose.remove(key.value.variable()));
    if (translator.dialect == Dialect.SQLITE && !loose.isEmpty()) {
      translator.differences.add(
          "a column that is not grouped by only names the answer, by its value on the whole database");
    }
  }

  /** A value of GROUP BY as an item of the select list, where SQLite knows no aliases. */
  private String asItem(Select.Expression key, Select select, SelectRows rows) {
    List<Token> tokens = new ArrayList<>(key.tokens());
    for (int i = 0; i < tokens.size() && translator.dialect == Dialect.SQLITE; i++) {
      Token token = tokens.get(i);
      boolean bare =
          token.isName()
              && (i == 0 || !tokens.get(i - 1).is(".", "as", "collate"))
              && (i + 1 == tokens.size() || !tokens.get(i + 1).is(".", "("));
      String name = bare ? token.name(Dialect.SQLITE) : "";
      if (bare && From.named(rows.scope.from().columns(), name).isEmpty()) {
        for (Select.Item item : select.items()) {
          if (item instanceof Select.Expression named
              && named.alias() != null
              && named.alias().name(Dialect.SQLITE).equals(name)) {
            tokens.set(i, token.rewritten("(" + Token.sql(named.tokens()) + ")"));
            break;
          }
        }
      }
    }
    return Token.sql(tokens);
  }
}
