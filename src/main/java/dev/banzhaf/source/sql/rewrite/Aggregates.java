package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Selection.Aggregation;
import dev.banzhaf.source.sql.algebra.Selection.Kind;
import dev.banzhaf.source.sql.algebra.Value;
import dev.banzhaf.source.sql.syntax.Category;
import dev.banzhaf.source.sql.syntax.Piece;
import dev.banzhaf.source.sql.syntax.Select;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The aggregates of the outermost SELECT, each once, with the labels of their answers. */
final class Aggregates {
  private final Translator translator;
  private final List<Written> written = new ArrayList<>();

  /** An aggregate where it stands: in the select list, or else where it only chooses answers. */
  private record Written(Piece.Aggregate call, @Nullable String alias, boolean selected) {}

  private record Call(String name, boolean distinct, List<String> argument) {}

  Aggregates(Translator translator, Select select, List<Piece> order) {
    this.translator = translator;
    for (Select.Item item : select.items()) {
      if (item instanceof Select.Expression expression) {
        List<Piece> pieces = Piece.bare(expression.pieces());
        for (Piece.Aggregate call : Piece.all(pieces, Piece.Aggregate.class)) {
          boolean alone = pieces.equals(List.of(call));
          written.add(new Written(call, alone ? printed(expression.alias()) : null, true));
          if (!alone) {
            translator.differences.add("each aggregate in an expression is explained by itself");
          }
        }
      }
    }
    for (List<Piece> choice : List.of(select.distinctOn().pieces(), select.having(), order)) {
      Piece.all(choice, Piece.Aggregate.class)
          .forEach(call -> written.add(new Written(call, null, false)));
    }
  }

  /** SQLite keeps the case of a column's name. */
  private @Nullable String printed(@Nullable Token alias) {
    if (alias == null) {
      return null;
    }
    return translator.dialect == Dialect.SQLITE ? alias.unquoted() : alias.name(translator.dialect);
  }

  boolean isEmpty() {
    return written.isEmpty();
  }

  /** Whether any of them minds how often a row comes. */
  boolean count() {
    return written.stream()
        .anyMatch(one -> !one.call.distinct() && !List.of("min", "max").contains(one.call.name()));
  }

  /** In the order of the text. Their arguments are added to these items. */
  List<Aggregation> read(Scope scope, List<Value> items) {
    Map<Call, Integer> arguments = new LinkedHashMap<>();
    Map<Call, String> aliases = new HashMap<>();
    Map<List<String>, Integer> itemOfForm = new HashMap<>();
    for (Written one : written) {
      Value argument =
          one.selected
              ? argument(one.call, scope)
              : translator.freezer.allowing(() -> argument(one.call, scope));
      Call call = new Call(one.call.name(), one.call.distinct(), translator.form(argument));
      if (itemOfForm.putIfAbsent(call.argument, items.size()) == null) {
        items.add(argument);
      }
      if (arguments.putIfAbsent(call, itemOfForm.get(call.argument)) == null && !one.selected) {
        translator.differences.add(
            "an aggregate that is only in HAVING or ORDER BY has answers too");
      }
      if (one.alias != null) {
        aliases.putIfAbsent(call, one.alias);
      }
    }
    List<Aggregation> aggregations = new ArrayList<>();
    Set<Call> unnamed = new HashSet<>();
    Set<String> labels = new HashSet<>();
    arguments.forEach(
        (call, item) -> {
          String alias = aliases.get(call);
          List<String> parts = parts(call.name);
          for (String part : parts) {
            if (alias != null || unnamed.add(new Call(part, call.distinct, call.argument))) {
              String label = alias == null ? part : parts.size() == 1 ? alias : alias + "-" + part;
              aggregations.add(
                  new Aggregation(unique(label, labels), kind(part), call.distinct, item));
            }
          }
        });
    return aggregations;
  }

  private List<String> parts(String function) {
    if (!function.equals("avg")) {
      return List.of(function);
    }
    translator.differences.add("an AVG is explained as its sum and its count");
    return List.of("sum", "count");
  }

  private static Kind kind(String function) {
    return function.equals("total") ? Kind.SUM : Kind.valueOf(function.toUpperCase(Locale.ROOT));
  }

  private static String unique(String label, Set<String> taken) {
    String unique = label;
    for (int repeat = 2; !taken.add(unique); repeat++) {
      unique = label + "-" + repeat;
    }
    return unique;
  }

  /** NULL for a row that the aggregate skips. */
  private static Value argument(Piece.Aggregate call, Scope scope) {
    Value value =
        scope.bind(
            call.argument().isEmpty()
                ? List.of(new Piece.Literal("(1)", Category.NUMBER))
                : call.argument());
    boolean compares = call.distinct() || List.of("min", "max").contains(call.name());
    if (compares && value.type().hasMixedCollation()) {
      throw Refusals.mixedUnion("the argument of " + call.name() + "()");
    } else if (call.filter().isEmpty()) {
      return value;
    }
    Value filter = scope.bind(call.filter());
    String sql = "CASE WHEN " + filter.sql() + " THEN " + value.sql() + " END";
    return Value.computed(sql, value.type(), List.of(value, filter));
  }
}
